// Draws one plan into a layer group.
import { arrange } from "./arrange.js";
import { showBackground } from "./background.js";
import { handOverOnClick, keepInView } from "./view.js";
import { element } from "./parts.js";
import { followPointer } from "./pointing.js";

const PIN_RADIUS = 12;

export function drawPlan(map, group, plan) {
  if (map.tpSubject !== String(plan.subject)) Object.assign(map, { tpMoved: false, tpOnly: null });
  map.tpSubject = String(plan.subject);
  if (!plan.tours.some((tour) => tour.number === map.tpOnly)) map.tpOnly = null;
  const marks = L.layerGroup().addTo(group);
  const names = L.layerGroup().addTo(group);
  const drawing = {
    pins: [],
    arrange: () => arrange(map, names, drawing.pins, plan.mayShrink),
    replace: (other) => drawPlan(map, group.clearLayers(), other),
    showAlone(number) {
      Object.assign(map, { tpOnly: number === map.tpOnly ? null : number, tpMoved: false });
      draw();
    },
  };
  const draw = () => {
    const tours = plan.tours.filter((tour) => [null, tour.number].includes(map.tpOnly));
    drawing.pins = [];
    marks.clearLayers();
    drawLegend(map, plan, drawing);
    keepInView(map, plan, map.tpOnly === null ? plan.view : tours[0].path);
    drawing.pins = drawMarks(map, marks, plan, tours);
    drawing.arrange();
    if (plan.linked) followPointer(map);
  };
  if (!map.tpDrawing) {
    handOverOnClick(map);
    map.on("moveend", () => map.tpDrawing.arrange());
  }
  map.tpDrawing = drawing;
  drawScale(map, plan);
  if (map.tpCredit) map.attributionControl.removeAttribution(map.tpCredit);
  map.attributionControl.addAttribution((map.tpCredit = plan.credit));
  draw();
  showBackground(map, plan.scenery);
}

// Returns the pins, those with the best right to their spot first.
function drawMarks(map, marks, plan, tours) {
  const add = (layer, pin) => {
    layer.bindTooltip(() => element("div", "tp-tip", pin.tip), { direction: "top", offset: [0, -8] });
    // A click on a pin counts as a click on the map at exactly its place. The time, as its
    // altitude, tells a second click from the first.
    layer.on("click", () => map.fire("click", { latlng: L.latLng(...pin.at, Date.now()) }));
    marks.addLayer(layer);
    return { radius: PIN_RADIUS, ...pin, layer };
  };
  const badge = (pin, className, label, style, zIndexOffset) => {
    const html = element("div", className, label, style);
    const icon = L.divIcon({ html, className: "", iconSize: [2 * PIN_RADIUS, 2 * PIN_RADIUS] });
    // The keyboard has the timetable for this, and would have to pass every pin on its way there.
    return add(L.marker(pin.at, { icon, zIndexOffset, riseOnHover: true, keyboard: false }), pin);
  };
  const grey = { color: "#5f6670", weight: 1, fillColor: "#9aa1ab", fillOpacity: 0.6 };
  const dots = (map.tpOnly === null ? plan.others : []).map(([at, radius, tip, index, name]) => {
    const style = { ...grey, ...plan.dotStyle, radius, className: "tp-other", bubblingMouseEvents: false };
    return add(L.circleMarker(at, style), { at, radius, tip, index, name, isDot: true });
  });
  const stops = tours.flatMap((tour) => {
    const line = { color: tour.colour, weight: 4, opacity: 0.9, dashArray: tour.dashes || null };
    marks.addLayer(L.polyline(tour.path, { ...line, className: "tp-tour" }));
    for (const [first, end, tip, ...names] of tour.rides) {
      const part = tour.path.slice(first, end);
      const ride = L.polyline(part, { color: tour.colour, weight: 8, className: "tp-ridden" });
      marks.addLayer(ride.bindTooltip(() => element("div", "tp-tip", tip), { sticky: true }));
      marks.addLayer(L.polyline(part, { color: "#fff", weight: 2, interactive: false }));
      [part[0], part.at(-1)].forEach((at, k) => {
        const look = { radius: 5, color: tour.colour, weight: 3, fillColor: "#fff", fillOpacity: 1 };
        const halt = L.circleMarker(at, { ...look, className: "tp-halt" });
        const text = `Get ${k ? "off" : "on"} at ${names[k]}`;
        marks.addLayer(halt.bindTooltip(() => element("div", "tp-tip", text)));
      });
    }
    return tour.stops.map((stop, order) => {
      const className = stop.broken ? "tp-stop tp-broken" : "tp-stop";
      const style = { background: tour.colour, color: tour.ink };
      return badge(stop, order < 99 ? className : `${className} tp-long`, order + 1, style, 0);
    });
  });
  const ends = plan.ends.map(([at, label, tip]) => badge({ at, tip }, "tp-end", label, {}, -500));
  const beds = plan.beds ?? [];
  const nights = beds
    .filter(([, name]) => name)
    .map(([at, name, tip]) => badge({ at, name, tip }, "tp-end tp-bed", "☾", {}, 100));
  const free = beds
    .filter(([, name]) => !name && map.tpOnly === null)
    .map(([at, , tip]) => {
      const icon = L.divIcon({ className: "tp-free-bed", iconSize: [10, 10] });
      return add(L.marker(at, { icon, zIndexOffset: -800, keyboard: false }), { at, tip, radius: 5, isDot: true });
    });
  return [...nights, ...stops.sort((a, b) => b.worth - a.worth), ...ends, ...free, ...dots];
}

function drawLegend(map, plan, drawing) {
  const legend = L.control({ position: "topright" });
  legend.onAdd = () => {
    const box = element("div", "tp-legend");
    for (const [className, label, colour, text, number] of plan.legend) {
      const isChoice = number !== undefined && plan.tours.length > 1;
      const row = box.appendChild(element(isChoice ? "button" : "div", ""));
      row.append(element("span", className, label, colour ? { background: colour } : {}), text);
      if (!isChoice) continue;
      row.title = number === map.tpOnly ? "Show all" : "Show alone";
      row.ariaPressed = number === map.tpOnly;
      row.onclick = () => {
        drawing.showAlone(number);
        map.tpLegend.getContainer().children[number].focus({ preventScroll: true });
      };
    }
    L.DomEvent.disableScrollPropagation(box);
    box.addEventListener("click", (event) => event.stopPropagation());
    return box;
  };
  map.tpLegend?.remove();
  map.tpLegend = legend.addTo(map);
}

function drawScale(map, { planar, miles }) {
  const imperial = Boolean(miles) && !planar;
  if (map.tpScale?.options.imperial === imperial) return;
  map.tpScale?.remove();
  const scale = (map.tpScale = L.control.scale({ imperial, metric: !imperial, maxWidth: planar ? 150 : 100 }));
  if (planar) {
    scale._updateMetric = function (most) {
      const power = 10 ** Math.floor(Math.log10(most));
      const length = +(power * [5, 2, 1].find((step) => step * power <= most)).toPrecision(1);
      this._updateScale(this._mScale, `${length} units`, length / most);
    };
  }
  scale.addTo(map);
}
