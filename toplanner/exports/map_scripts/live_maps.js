// Lays a map that can be zoomed over each day's picture on the exported page.
import { drawPlan } from "./draw.js";

export function showLiveMaps({ days, tiles, scenery, options }) {
  for (const route of document.querySelectorAll(".route")) {
    const plan = days[route.closest("[data-day]").dataset.day];
    const box = route.appendChild(document.createElement("div"));
    // Only tiles make it better on paper than the picture is.
    box.className = tiles ? "map tiled" : "map";
    const map = L.map(box, { ...options, crs: plan.planar ? L.CRS.Simple : L.CRS.EPSG3857 });
    map.setView([0, 0], 2);
    if (tiles) L.tileLayer(tiles[0], { attribution: tiles[1], maxZoom: 19 }).addTo(map);
    // Stops keep their numbers, as the timetable refers to them.
    drawPlan(map, L.featureGroup().addTo(map), { ...plan, scenery, mayShrink: false });
  }
}
