// Streets, parks and water from the trip's own map, for as long as no tile has arrived.
import { element } from "./parts.js";

// From the bottom up: colour, width at zoom 15 (none for an area), and the least zoom to show it at.
const LOOKS = {
  green: ["#cde3c1", 0, 0],
  water: ["#b9d8ea", 0, 0],
  river: ["#b9d8ea", 3, 0],
  rail: ["#c3c6cc", 1, 0],
  path: ["#ffffff", 1, 14.5],
  street: ["#ffffff", 2.6, 11.5],
  road: ["#fdefc3", 4, 0],
};
const NAMES_FROM_ZOOM = 15;
const TILES_PATIENCE_MS = 400;

// `scenery` is the data, or its address. Undefined leaves it as it is.
export function showBackground(map, scenery) {
  if (scenery === undefined || map.tpScenery === scenery) return;
  map.tpScenery = scenery;
  map.tpBackground?.remove();
  if (!scenery) return;
  const group = (map.tpBackground = L.layerGroup().addTo(map));
  const tiles = [...map.getPane("tilePane").querySelectorAll("img")];
  const hasTiles = () => map.getPane("tilePane").querySelector(".leaflet-tile-loaded");
  const fill = async () => {
    if (hasTiles()) return;
    const data = typeof scenery === "string" ? await (await fetch(scenery)).json() : scenery;
    if (map.hasLayer(group)) drawScenery(map, group, data);
  };
  map.eachLayer((layer) => layer instanceof L.TileLayer && layer.once("tileload", () => group.remove()));
  const patience = new Promise((done) => setTimeout(done, TILES_PATIENCE_MS));
  const answers = Promise.allSettled(tiles.map((tile) => tile.decode()));
  // Without its background the map still serves.
  Promise.race([patience, answers]).then(fill).catch(() => {});
}

function drawScenery(map, group, { units, layers }) {
  const pane = map.getPane("scenery") ?? map.createPane("scenery");
  Object.assign(pane.style, { zIndex: 190, pointerEvents: "none" });
  pane.classList.add("tp-scenery");
  // It stays, as Leaflet fails on a canvas that goes before its shapes.
  const renderer = (map.tpCanvas ??= L.canvas({ pane: "scenery", padding: 0.3 }));
  map.getContainer().classList.add("tp-land");
  const shapes = [];
  const streets = [];
  for (const [kind, [color, width, leastZoom]] of Object.entries(LOOKS)) {
    const lines = layers[kind].lines.map((steps) => pointsOf(steps, units));
    const style = { renderer, color, interactive: false, stroke: width > 0, fillOpacity: 1, fillRule: "nonzero" };
    if (lines.length) shapes.push({ shape: (width ? L.polyline : L.polygon)(lines, style).addTo(group), width, leastZoom });
    layers[kind].names.forEach((name, k) => name && streets.push({ name, points: lines[k] }));
  }
  const labels = L.layerGroup().addTo(group);
  const restyle = () => {
    const zoom = map.getZoom();
    for (const { shape, width, leastZoom } of shapes) {
      if (width) shape.setStyle({ stroke: zoom >= leastZoom, weight: Math.max(width * 1.5 ** (zoom - 15), 0.6) });
    }
    labels.clearLayers();
    if (zoom >= NAMES_FROM_ZOOM) nameStreets(map, labels, streets);
  };
  map.on("moveend", restyle);
  group.on("remove", () => map.off("moveend", restyle).getContainer().classList.remove("tp-land"));
  restyle();
}

function pointsOf(steps, units) {
  const points = [];
  for (let k = 0, lon = 0, lat = 0; k < steps.length; k += 2) {
    points.push(L.latLng((lat += steps[k + 1]) / units, (lon += steps[k]) / units));
  }
  return points;
}

// Each name once, along a stretch that is long enough for it, and clear of the others.
function nameStreets(map, labels, streets) {
  const view = map.getBounds();
  const placed = new Map();
  for (const { name, points } of streets) {
    for (let k = 1; k < points.length && !placed.has(name); k++) {
      if (!view.contains(points[k])) continue;
      const [from, to] = [points[k - 1], points[k]].map((point) => map.latLngToContainerPoint(point));
      const [middle, length] = [from.add(to).divideBy(2), 5.5 * name.length];
      if (from.distanceTo(to) < 0.7 * length) continue;
      if ([...placed.values()].some((other) => other.middle.distanceTo(middle) < (length + other.length) / 2)) continue;
      placed.set(name, { middle, length });
      const transform = `translate(-50%, -50%) rotate(${Math.atan((to.y - from.y) / (to.x - from.x))}rad)`;
      const icon = L.divIcon({ html: element("div", "tp-street", name, { transform }), className: "", iconSize: [0, 0] });
      labels.addLayer(L.marker(map.containerPointToLatLng(middle), { icon, pane: "scenery", interactive: false, keyboard: false, zIndexOffset: 5000 }));
    }
  }
}
