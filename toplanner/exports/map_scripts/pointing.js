// The map's half of the talk with the timetables, which are in the page around its frame.

export function followPointer(map) {
  const tell = (news) => window.parent.postMessage({ toplanner: news }, window.origin);
  for (const { layer, index } of map.tpDrawing.pins) {
    layer.on("mouseover", () => tell({ pointed: index ?? null }));
    layer.on("mouseout", () => tell({ pointed: null }));
  }
  tell({ alone: map.tpOnly });
  if (!map.tpListens) {
    map.tpListens = true;
    window.addEventListener("message", ({ source, data }) => {
      if (source !== window.parent || !data?.toplanner) return;
      if ("alone" in data.toplanner) map.tpDrawing.showAlone(data.toplanner.alone);
      else markPin(map, data.toplanner.pointed);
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
