// The map's half of the talk with the timetables, which are in the page around its frame.

export function followPointer(map) {
  const tell = (detail) => window.parent.dispatchEvent(new CustomEvent("tp-from-map", { detail }));
  for (const { layer, index } of map.tpDrawing.pins) {
    layer.on("mouseover", () => tell({ pointed: index ?? null }));
    layer.on("mouseout", () => tell({ pointed: null }));
  }
  tell({ alone: map.tpOnly });
  if (!map.tpListens) {
    map.tpListens = true;
    window.addEventListener("tp-to-map", ({ detail: news }) => {
      if ("plan" in news) map.tpDrawing.replace({ ...news.plan, linked: true });
      else if ("alone" in news) map.tpDrawing.showAlone(news.alone);
      else markPin(map, news.pointed);
    });
  }
  markPin(map, map.tpPointed ?? null);
}

function markPin(map, pointed) {
  map.tpPointed = pointed;
  for (const { layer, index, isNamed } of map.tpDrawing.pins) {
    const node = layer.getElement();
    if (node.classList.contains("tp-pointed") === (index === pointed)) continue;
    if (node.classList.toggle("tp-pointed") && !isNamed) layer.openTooltip();
    else layer.closeTooltip();
  }
}
