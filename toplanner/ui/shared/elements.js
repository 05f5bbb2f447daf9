// Builds a page's parts from the server's elements. A string among them only ever becomes text.

function build(node) {
  if (typeof node === "string") return node;
  const [tag, attributes, children] = node;
  const built = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) built.setAttribute(name, value);
  built.append(...children.map(build));
  return built;
}

// Builds anew only the children that differ, as styling a whole timetable takes a noticeable time.
export function update(parent, nodes) {
  const old = [...parent.children];
  nodes.forEach((node, k) => {
    const text = JSON.stringify(node);
    if (old[k]?.tpText === text) return;
    const built = Object.assign(build(node), { tpText: text });
    if (old[k]) old[k].replaceWith(built);
    else parent.append(built);
  });
  for (const child of old.slice(nodes.length)) child.remove();
}
