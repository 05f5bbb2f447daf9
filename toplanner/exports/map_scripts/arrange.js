// Parts pins that cover each other, and writes names where there is room. Both depend on the zoom.
import { element } from "./parts.js";

// Beyond this many in view, the rest stay where they are, with no name.
const MOST_ARRANGED = 250;
const NAME_HEIGHT = 14;
// So many stops, with fewer square pixels each than this, hide the tours' lines.
const MANY_STOPS = 40;
const ROOM_FOR_A_STOP = 7500;

export function arrange(map, layer, pins, mayShrink) {
  layer.clearLayers();
  const view = L.bounds([0, 0], map.getSize());
  const shrinks = mayShrink && isCrowded(map, pins, view);
  map.getContainer().classList.toggle("tp-shrunk", shrinks);
  const placed = [];
  for (const pin of pins) {
    const home = map.latLngToContainerPoint(pin.at);
    const takesPart = !shrinks && placed.length < MOST_ARRANGED && view.contains(home);
    const point = takesPart ? freeSpot(home, pin, placed) : home;
    const at = point === home ? L.latLng(pin.at) : map.containerPointToLatLng(point);
    if (!at.equals(pin.layer.getLatLng(), 0)) pin.layer.setLatLng(at);
    if (point !== home) {
      const style = { color: "#1b1f24", weight: 1.5, interactive: false, className: "tp-leader" };
      layer.addLayer(L.polyline([pin.at, at], style));
    }
    Object.assign(pin, { point, isNamed: false });
    if (takesPart) placed.push(pin);
  }
  writeNames(map, layer, placed, view);
}

// Stops on one spot count once, as no zoom would part them.
function isCrowded(map, pins, view) {
  const stops = pins.filter((pin) => !pin.isDot && view.contains(map.latLngToContainerPoint(pin.at)));
  const spots = new Set(stops.map((pin) => String(pin.at))).size;
  return spots > Math.max(MANY_STOPS, (view.max.x * view.max.y) / ROOM_FOR_A_STOP);
}

// The nearest on rings around `home`. A dot need only show, so it may lie partly under another pin.
function freeSpot(home, pin, placed) {
  const near = placed.filter((other) => other.point.distanceTo(home) < 100);
  const room = (other) => (pin.isDot ? Math.max(other.radius, pin.radius) : other.radius + pin.radius);
  const isFree = (point) => near.every((other) => other.point.distanceTo(point) >= room(other));
  if (isFree(home)) return home;
  for (let distance = 5; distance <= (pin.isDot ? 20 : 75); distance += 5) {
    for (let step = 0; step < 12; step++) {
      const angle = (step * Math.PI) / 6;
      const point = home.add(L.point(Math.cos(angle), Math.sin(angle)).multiplyBy(distance)).round();
      if (isFree(point)) return point;
    }
  }
  return home;
}

function writeNames(map, layer, placed, view) {
  const pen = document.createElement("canvas").getContext("2d");
  const around = ({ point, radius }) => L.bounds(point.subtract([radius, radius]), point.add([radius, radius]));
  const taken = [...controlsOf(map), ...placed.filter((pin) => !pin.isDot).map(around)];
  // A name that touches another pin might be taken for that one's.
  const surroundings = placed.map(({ point, radius, isDot }) => around({ point, radius: radius + (isDot ? 0 : 7) }));
  const crowding = (box) => surroundings.reduce((sum, s, k) => sum + s.overlaps(box) * (placed[k].isDot ? 1 : 5), 0);
  for (const pin of placed.filter(({ name }) => name)) {
    const font = (pen.font = `${pin.isDot ? 400 : 600} 11px system-ui, sans-serif`);
    const size = L.point(Math.ceil(pen.measureText(pin.name).width) + 4, NAME_HEIGHT);
    const free = sides(pin, size).filter((box) => view.contains(box) && !taken.some((t) => t.overlaps(box)));
    const box = free.sort((a, b) => crowding(a) - crowding(b))[0];
    if (!box) continue;
    pin.isNamed = true;
    taken.push(box);
    const html = element("div", pin.isDot ? "tp-label tp-faint" : "tp-label", pin.name, { font });
    const icon = L.divIcon({ html, className: "", iconSize: size, iconAnchor: pin.point.subtract(box.min) });
    const options = { icon, interactive: false, keyboard: false, zIndexOffset: -1000 };
    layer.addLayer(L.marker(pin.layer.getLatLng(), options));
  }
}

function sides({ point, radius }, size) {
  const [right, left, middle] = [radius + 1, -radius - 1 - size.x, -size.x / 2];
  const [below, above, level] = [radius, -radius - size.y, -size.y / 2];
  const corners = [
    [right, level], [left, level], [middle, above], [middle, below],
    [right, above], [right, below], [left, above], [left, below],
  ];
  return corners.map((corner) => L.bounds(point.add(corner), point.add(corner).add(size)));
}

function controlsOf(map) {
  const origin = map.getContainer().getBoundingClientRect();
  return [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => {
    const { left, top, right, bottom } = control.getBoundingClientRect();
    return L.bounds([left - origin.x, top - origin.y], [right - origin.x, bottom - origin.y]);
  });
}
