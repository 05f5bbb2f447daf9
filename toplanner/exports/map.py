"""The folium map. It needs no network, except for its background.

Everything on it is drawn from one JSON object by map_scripts/. A folium object for each marker would
take seconds for thousands of places, and would paste names into templates and scripts.
"""

from __future__ import annotations

import base64
import json
import math
import re
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from itertools import islice
from typing import Any

import folium
from folium.template import Template

from toplanner import config, wording
from toplanner.errors import InputError
from toplanner.exports import palette
from toplanner.exports.scripts import bundled, source
from toplanner.travel.position import Position
from toplanner.travel.straight import far_outliers
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.explanation.stays import stays_of
from toplanner.trips.explanation.timetable import ride_span, ride_text, time_of_day
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Itinerary, Solved, Stop, Tour
from toplanner.trips.model.nights import label_of_site
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.units import METRIC, Units

#: Of places that are in no tour. A browser gets slow with many more.
MOST_DOTS = 5_000
#: The best of them get their names, where there is room.
NAMED_DOTS = 12
LONGEST_NAME = 26
LEAFLET_FOLDER = files("xstatic.pkg.leaflet") / "data"
OWN_STYLES = "exports/map_scripts/map.css"


@cache
def leaflet(kind: str) -> str:
    """Leaflet's own `js` or `css`, the latter with our styles."""
    text = (LEAFLET_FOLDER / f"leaflet.{kind}").read_text("utf-8")
    if kind == "css":
        return text + source(OWN_STYLES)
    return re.sub(r"//# sourceMappingURL=.*", "", text)


@cache
def drawing_script() -> str:
    """An expression for the function that draws."""
    return f"(() => {{\n{bundled('exports/map_scripts/draw.js')}\nreturn drawPlan;\n}})()"


def script_json(data: Any) -> str:
    """JSON whose strings mean nothing to HTML, Jinja or streamlit-folium's replacements."""

    def escape(string: re.Match[str]) -> str:
        text = re.sub(r"[<>&{}%$#`'_(]", lambda char: f"\\u{ord(char[0]):04x}", string[0])
        return text.replace("drawnItems", "drawn\\u0049tems")

    return re.sub(r'"(?:[^"\\]|\\.)*"', escape, json.dumps(data, separators=(", ", ": ")))


def map_options(planar: bool) -> dict[str, Any]:
    zooms = {"minZoom": -50, "maxZoom": 30} if planar else {"minZoom": 1, "maxZoom": 19}
    return {"zoomSnap": 0.25, **zooms}


def base_map(planar: bool, leaflet_url: str) -> folium.Map:
    """`leaflet_url` is where `LEAFLET_FOLDER` is served."""
    styles = base64.b64encode(source(OWN_STYLES).encode()).decode()
    result = folium.Map((0, 0), zoom_start=2, tiles=None, crs="Simple" if planar else "EPSG3857")
    result.options.update(map_options(planar))
    result.default_js = [("leaflet", f"{leaflet_url}/leaflet.js")]
    result.default_css = [
        ("leaflet_css", f"{leaflet_url}/leaflet.css"),
        ("own_css", f"data:text/css;charset=utf-8;base64,{styles}"),
    ]
    if not planar and (tiles := config.tiles()):
        folium.TileLayer(tiles[0], attr=tiles[1], max_zoom=19, opacity=0.75).add_to(result)
    return result


class _Drawing(folium.MacroElement):
    _template = Template(
        """{% macro script(this, kwargs) %}
        {{ this._parent.get_name() }}.once("add", (event) =>
            ({{ this.script }})(event.target._map, event.target, {{ this.data }}));
        {% endmacro %}"""
    )

    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__()
        self.script, self.data = drawing_script(), script_json(data)


def plan_layer(data: dict[str, Any]) -> folium.FeatureGroup:
    """A layer that can be swapped on a live map without moving the user's view."""
    group = folium.FeatureGroup(show=False)
    _Drawing(data).add_to(group)
    return group


def from_map(trip: Trip, lat: float, lng: float) -> Position:
    """The position that Leaflet calls (lat, lng)."""
    return (lng, lat) if trip.planar else (lat, lng - 360 * round(lng / 360))


def map_data(
    trip: Trip,
    itinerary: Itinerary | None = None,
    view: Sequence[Position] = (),
    only_tour: int | None = None,
    units: Units = METRIC,
    with_reasons: bool = True,
) -> dict[str, Any]:
    """Return what the scripts draw. The first view shows `view`, else the tours, else the usual places."""
    meridian = trip.places[0].position[1] if trip.places else 0.0

    def at(position: Position) -> Position:
        if trip.planar:
            return position[1], position[0]
        # Keeps both sides of the date line on one copy of the world.
        return position[0], position[1] - 360 * round((position[1] - meridian) / 360)

    tours = {
        number: tour
        for number, tour in enumerate(itinerary.tours if itinerary else ())
        if only_tour in (None, number)
    }
    noun = tour_noun(trip).capitalize()
    if itinerary and tours and with_reasons:
        others = left_out(trip, itinerary)
    else:
        visited = itinerary.visited if itinerary and tours else ()
        others = {index: "" for index in _sights(trip) if index not in visited}
    others = dict(islice(others.items(), MOST_DOTS if only_tour is None else 0))
    top = max((trip.score(index) for index in others), default=0)
    pairs = {k: (t.start, t.end) for k, t in tours.items()} or dict(enumerate(_known_ends(trip)))
    ends = _ends(trip, pairs)
    beds = _beds(trip, itinerary, only_tour) if pairs else {}
    legend: list[tuple[object, ...]] = [
        ("tp-key-line", "", palette.colour(k), f"{noun} {k + 1}", k) for k in tours
    ]
    legend += [("tp-key-end", label, "", text) for label, text in dict(ends.values()).items()]
    if any(beds.values()):
        legend.append(("tp-key-end tp-bed", "☾", "", "Night"))
    if not all(beds.values()):
        legend.append(
            ("tp-key-free", "", "", "Other places to sleep" if tours else "Places to sleep")
        )
    if any(tour.rides for tour in tours.values()):
        legend.append(("tp-key-ride", "", "", "Public transport"))
    if others:
        legend.append(("tp-key-dot", "", "", "Not in the plan" if tours else "Places"))
    shared = bool(view)
    if not view and any(tour.stops or (trip.moves_on and tour.travel) for tour in tours.values()):
        # A stop may lie far from the street that the way follows.
        view = [point for tour in tours.values() for point in (*tour.shape, *tour.points)]
    lats, lngs = zip(*map(at, view or _usual_positions(trip)), strict=True)
    margin = 1 if trip.planar and (min(lats), min(lngs)) == (max(lats), max(lngs)) else 0
    return {
        "planar": trip.planar,
        "miles": units.miles,
        "mayShrink": trip.planar,  # There the tours' shape matters more than the stops' numbers.
        "subject": [len(trip.places), *trip.places.positions[:1].flat],
        "view": [
            (min(lats) - margin, min(lngs) - margin),
            (max(lats) + margin, max(lngs) + margin),
        ],
        "shared": shared,
        "legend": legend,
        # In the words of OpenStreetMap's tiles, as Leaflet shows equal credits once.
        "credit": config.OPENSTREETMAP_CREDIT if credit.of(trip, tours.values()) else None,
        "ends": [(at(s.position), label, f"{text}: {s.name}") for s, (label, text) in ends.items()],
        "beds": [
            (at(site.position), *_bed_texts(trip, site, nights)) for site, nights in beds.items()
        ],
        "others": [
            (
                at(trip.places[index].position),
                round(3 + 6 * math.sqrt(max(trip.score(index), 0) / top), 1) if top > 0 else 3,
                f"{trip.places.labels[index]}\nScore {wording.number(trip.score(index))}"
                + (f", left out: {reason}" if reason else ""),
                index,
                wording.excerpt(trip.places.labels[index], LONGEST_NAME) * (rank < NAMED_DOTS),
            )
            for rank, (index, reason) in enumerate(others.items())
        ],
        "tours": [
            {
                "number": number,
                "colour": palette.colour(number),
                "ink": palette.ink(number),
                "dashes": palette.dashes(number),
                "path": [at(point) for point in tour.shape],
                "rides": [
                    (
                        *ride.span,
                        f"{units.times(ride_span(trip, number, ride))}\n{ride_text(ride)}",
                        ride.board,
                        ride.alight,
                    )
                    for ride in tour.rides
                ],
                "stops": [
                    {"at": at(stop.position), **_pin(trip, number, tour, stop, units)}
                    for stop in tour.stops
                ],
            }
            for number, tour in tours.items()
        ],
    }


def _pin(trip: Trip, number: int, tour: Tour, stop: Stop, units: Units) -> dict[str, Any]:
    when = f"{tour_noun(trip).capitalize()} {number + 1}, {time_of_day(trip, number, stop.begin)}"
    breach = wording.sentences(b.text for b in tour.breaches if b.index == stop.index)
    label = trip.places.labels[stop.index]
    return {
        "index": stop.index,
        "name": wording.excerpt(label, LONGEST_NAME),
        "tip": f"{label}\n"
        + units.times(f"{when}, score {wording.number(stop.score)}\n{breach}").rstrip("\n"),
        "worth": stop.score,
        "broken": bool(breach),
    }


def _known_ends(trip: Trip) -> Sequence[tuple[Site, Site]]:
    try:
        return trip.ends
    except InputError:  # The map is where the user picks a better start.
        return ()


def _sights(trip: Trip) -> Sequence[int]:
    """The best first."""
    sights = trip.sights if _known_ends(trip) else range(len(trip.places))
    return sorted(sights, key=lambda index: -trip.score(index))


def _beds(trip: Trip, itinerary: Itinerary | None, only_tour: int | None) -> dict[Site, str]:
    """Return a road trip's places to sleep, each with words for the nights that are spent there."""
    found = dict.fromkeys(trip.hotels if only_tour is None else (), "")
    for stay in stays_of(Solved(trip, itinerary)) if itinerary else ():
        if only_tour is None or {only_tour - 1, only_tour}.intersection(stay.nights):
            found[stay.site] = ", ".join(filter(None, [found.get(stay.site), stay.title]))
    return found


def _bed_texts(trip: Trip, site: Site, nights: str) -> tuple[str, str]:
    """Return the name to write beside a place to sleep, which only one in use has, and its tip."""
    name = label_of_site(trip, site)
    return wording.excerpt(
        name, LONGEST_NAME
    ) if nights else "", f"{nights or 'A place to sleep'}: {name}"


def _ends(trip: Trip, pairs: Mapping[int, tuple[Site, Site]]) -> dict[Site, tuple[str, str]]:
    """Return the mark and the words for each start and end, apart from the nights of a road trip."""
    first, last = min(trip.today or 0, len(trip.nights)), len(trip.nights)
    starts = {s.position: s for k, (s, _) in pairs.items() if not trip.nights or k == first}
    ends = {e.position: e for k, (_, e) in pairs.items() if not trip.nights or k == last}
    marks = {
        site: ("⌂", "Start and end") if position in ends else ("S", "Start")
        for position, site in starts.items()
    }
    return marks | {site: ("E", "End") for position, site in ends.items() if position not in starts}


def _usual_positions(trip: Trip) -> list[Position]:
    far = set(far_outliers(trip.places.positions, trip.planar))
    return [place.position for i, place in enumerate(trip.places) if i not in far] or [(0.0, 0.0)]
