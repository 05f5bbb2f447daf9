"""One HTML file that needs nothing else: for a phone, and for paper."""

from __future__ import annotations

from html import escape

from toplanner import config
from toplanner.exports.background import round_tours
from toplanner.exports.map import drawing_script, leaflet, map_data, map_options, script_json
from toplanner.exports.markup import as_html
from toplanner.exports.scripts import source
from toplanner.exports.timetable_html import STYLE_FILE, DayView
from toplanner.trips.explanation.timetable import plan_summary
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved

_STYLE = """
body { font: 16px/1.4 system-ui, sans-serif; color: #1b1f24; max-width: 46rem; margin: auto; padding: 1rem; }
h1 { margin: 0; font-size: 1.6rem; overflow-wrap: anywhere; }
header p, footer { color: #59616b; margin: .2rem 0 1rem; overflow-wrap: anywhere; }
footer { font-size: .8rem; }
.map { height: min(22rem, 85vw); margin-bottom: .8rem; }
section { margin-bottom: 2rem; }
@media print {
  body { padding: 0; font-size: 11px; }
  html { font-size: 13px; }
  section + section { break-before: page; }
  section { margin: 0; }
  tr { break-inside: avoid; }
  .map { height: 7cm; }
  .tp-name small { display: inline; margin-left: .6em; }
  .leaflet-control-zoom, .leaflet-tooltip, .tp-links { display: none; }
}
"""
_SCRIPT = """
document.querySelectorAll(".map").forEach((box, index) => {
  const plan = days[index], crs = plan.planar ? L.CRS.Simple : L.CRS.EPSG3857;
  const map = L.map(box, { ...options, crs });
  map.setView([0, 0], 2);
  if (tiles) L.tileLayer(tiles[0], { attribution: tiles[1], maxZoom: 19 }).addTo(map);
  // Stops keep their numbers, as paper has no zoom.
  draw(map, L.featureGroup().addTo(map), { ...plan, scenery, mayShrink: false });
});
"""


def to_html(solved: Solved) -> bytes:
    trip, itinerary = solved.trip, solved.itinerary
    tiles = config.tiles()
    # OpenStreetMap's own tiles need a Referer, which a page opened from disk does not send.
    if trip.planar or (tiles and tiles[0] == config.OPENSTREETMAP):
        tiles = None
    days = [map_data(trip, itinerary, only_tour=number) for number in range(len(itinerary.tours))]
    sections = "".join(
        f'<section><div class="map"></div>{as_html(DayView(solved, number).whole())}</section>'
        for number in range(len(itinerary.tours))
    )
    notes = "".join(f"<p>{escape(note)}</p>" for note in itinerary.warnings)
    if text := credit.of(trip, itinerary.tours):
        notes += f"<p>{text}</p>"
    scenery = round_tours(trip, itinerary.tours)
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(trip.name)}</title>
<style>{leaflet("css")}{source(STYLE_FILE)}{_STYLE}</style></head>
<body><header><h1>{escape(trip.name)}</h1>
<p>{escape(plan_summary(solved))}. {itinerary.verdict}.
<b>{escape(" ".join(itinerary.breaches))}</b></p></header>
{sections}<footer>{notes}</footer>
<script>{leaflet("js")}</script>
<script>
const days = {script_json(days)}, tiles = {script_json(tiles)};
const scenery = {script_json(scenery)};
const options = {script_json(map_options(trip.planar))};
const draw = (
{drawing_script()});
{_SCRIPT}</script></body></html>
""".encode()
