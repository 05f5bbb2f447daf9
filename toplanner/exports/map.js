// Draws one plan into a layer group. All text goes in through textContent, so names stay text.
function (map, group, plan) {
  const element = (tag, className, text, style) => {
    const node = L.DomUtil.create(tag, className);
    if (text !== undefined) node.textContent = text;
    Object.assign(node.style, style);
    return node;
  };
  const add = (layer, text) => {
    layer.bindTooltip(() => element("div", "tp-tip", text), { direction: "top", offset: [0, -8] });
    // A click on a marker counts as a click on the map at exactly that place. The time, as its
    // altitude, tells a second click from the first.
    layer.on("click", () => {
      const { lat, lng } = layer.getLatLng();
      map.fire("click", { latlng: L.latLng(lat, lng, Date.now()) });
    });
    group.addLayer(layer);
  };
  const badge = (at, className, label, text, style, zIndexOffset) => {
    const html = element("div", className, label, style);
    const icon = L.divIcon({ html, className: "", iconSize: [24, 24] });
    add(L.marker(at, { icon, zIndexOffset, riseOnHover: true }), text);
  };

  for (const [at, radius, text] of plan.others) {
    const style = { color: "#5f6670", weight: 1, fillColor: "#9aa1ab", fillOpacity: 0.6 };
    add(L.circleMarker(at, { ...style, radius, className: "tp-other", bubblingMouseEvents: false }), text);
  }
  for (const tour of plan.tours) {
    const line = { color: tour.colour, weight: 4, opacity: 0.9, dashArray: tour.dashes || null };
    group.addLayer(L.polyline(tour.path, { ...line, className: "tp-tour", attribution: plan.credit }));
    tour.stops.forEach(([at, text], index) =>
      badge(at, "tp-stop", index + 1, text, { background: tour.colour, color: tour.ink }, 0));
  }
  for (const [at, label, text] of plan.ends) {
    const covered = plan.tours.some((tour) => tour.stops.some(([stop]) => String(stop) === String(at)));
    badge(at, "tp-end", label, text, covered ? { transform: "translate(-15px, -15px)" } : {}, -500);
  }

  const legend = L.control({ position: "topright" });
  legend.onAdd = () => {
    const box = element("div", "tp-legend");
    for (const [className, label, colour, text] of plan.legend) {
      const row = box.appendChild(element("div", ""));
      row.append(element("span", className, label, colour ? { background: colour } : {}), text);
    }
    L.DomEvent.disableScrollPropagation(box);
    return box;
  };
  if (map.tpLegend) map.tpLegend.remove();
  map.tpLegend = legend.addTo(map);

  // The view follows the plan until the user takes over, and survives being drawn while hidden.
  if (map.tpSubject !== String(plan.subject)) map.tpMoved = false;
  map.tpSubject = String(plan.subject);
  map.tpView = L.latLngBounds(plan.view);
  const fit = () => {
    map.invalidateSize({ animate: false });
    if (map.tpMoved || map.getSize().x === 0) return;
    // Maps that share a view must not differ by the height of their legends.
    const top = 28 + (plan.shared ? 44 : map.tpLegend.getContainer().offsetHeight);
    const padding = { paddingTopLeft: [44, top], paddingBottomRight: [24, 32] };
    map.fitBounds(map.tpView, { ...padding, animate: false, maxZoom: plan.planar ? 30 : 17 });
  };
  if (!map.tpReady) {
    map.tpReady = true;
    const scale = L.control.scale({ imperial: false, maxWidth: plan.planar ? 150 : 100 });
    if (plan.planar) {
      scale._updateMetric = function (most) {
        const power = 10 ** Math.floor(Math.log10(most));
        const length = +(power * [5, 2, 1].find((step) => step * power <= most)).toPrecision(1);
        this._updateScale(this._mScale, `${length} units`, length / most);
      };
    }
    scale.addTo(map);
    for (const event of ["pointerdown", "wheel", "keydown"]) {
      map.getContainer().addEventListener(event, () => { map.tpMoved = true; }, true);
    }
    new ResizeObserver(fit).observe(map.getContainer());
    window.addEventListener("beforeprint", fit);
  }
  fit();
}
