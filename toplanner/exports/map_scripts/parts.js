// All text goes in through textContent, so names stay text.
export function element(tag, className, text, style) {
  const node = L.DomUtil.create(tag, className);
  if (text !== undefined) node.textContent = text;
  Object.assign(node.style, style);
  return node;
}
