// What the map shows, and who may move it.

// The view follows the plan until the user takes over, and survives being drawn while hidden.
export function keepInView(map, plan, points) {
  const isFirst = !map.tpFit;
  map.tpFit = () => {
    map.invalidateSize({ animate: false });
    if (map.tpMoved || map.getSize().x === 0) return;
    // Maps that share a view must not differ by the height of their legends.
    const top = 28 + (plan.shared ? 44 : map.tpLegend.getContainer().offsetHeight);
    const padding = { paddingTopLeft: [44, top], paddingBottomRight: [24, 32] };
    map.fitBounds(points, { ...padding, animate: false, maxZoom: plan.planar ? 30 : 17 });
  };
  if (isFirst) {
    const box = map.getContainer();
    const takeOver = () => { map.tpMoved = true; };
    for (const event of ["pointerdown", "keydown"]) box.addEventListener(event, takeOver, true);
    new ResizeObserver(() => map.tpFit()).observe(box);
    // Unlike "beforeprint", this comes once the page has its size on paper, where nobody can pan.
    matchMedia("print").addEventListener("change", () => {
      map.tpMoved = false;
      map.tpFit();
    });
  }
  map.tpFit();
}

// The wheel, and one finger, scroll the page until the map is clicked, and again once it is left.
export function handOverOnClick(map) {
  const box = map.getContainer();
  const handlers = [map.scrollWheelZoom, ...(matchMedia("(pointer: coarse)").matches ? [map.dragging] : [])];
  const release = () => handlers.forEach((handler) => handler.disable());
  box.addEventListener("click", () => handlers.forEach((handler) => handler.enable()), true);
  box.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && release());
  document.addEventListener("pointerdown", (event) => box.contains(event.target) || release());
  window.addEventListener("blur", release);
  release();
}
