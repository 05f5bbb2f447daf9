"""The plan as one HTML file for a traveller or a client. It needs no network and no scripts."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from typing import Any

from toplanner import config, wording
from toplanner.exports.background import round_tours
from toplanner.exports.formats import ExportOptions
from toplanner.exports.links import place_link
from toplanner.exports.map import leaflet, map_data, map_options, script_json
from toplanner.exports.markup import Element, as_html, element, link
from toplanner.exports.route_picture import route_picture
from toplanner.exports.scripts import bundled, source
from toplanner.exports.tickets import nights_table, tickets_table
from toplanner.exports.timetable_html import STYLE_FILE, DayView
from toplanner.messages.message import Topic, is_about
from toplanner.messages.rules import CHECK_HOURS
from toplanner.trips.explanation.summary import distance_text
from toplanner.trips.explanation.timetable import Line, date_text, tour_title
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved, Stop
from toplanner.trips.model.trip import tour_noun
from toplanner.trips.rules.hours_notes import hours_that_day
from toplanner.units import Units

#: How many of a day's places the overview names.
NAMED_IN_OVERVIEW = 3
_SHOWN_ABOVE: tuple[Topic, ...] = ("advice", "stops", "violation")


class PrintedDay(DayView):
    """A day with the picture of its route, and a link to a map app on each row."""

    def __init__(
        self, solved: Solved, number: int, units: Units, scenery: dict[str, Any] | None
    ) -> None:
        super().__init__(solved, number, units)
        self._scenery = scenery

    def pictures(self, lines: list[Line]) -> Iterable[Element]:
        if lines:
            picture = route_picture(self.solved, self.number, self._scenery, self.units)
            yield element("div.route", picture)

    def actions(self, line: Line) -> Iterable[Element | str]:
        if not self.trip.planar and line.kind != "break":
            yield link(place_link(line.position), "Map", f"Open {line.name} in a map app")

    def hours(self, line: Line, stop: Stop) -> str:
        """With a date, all that day's hours are given, as plans change when the planner is not at hand."""
        if not self.trip.settings.date:
            return super().hours(line, stop)
        return hours_that_day(self.trip, self.number, stop.index)

    def notes(self, line: Line) -> list[str]:
        """Hours that need a check are given as they were written, so that they can be checked."""
        notes = super().notes(line)
        if line.stop and (check := CHECK_HOURS.find_in(notes)):
            written = wording.excerpt(self.trip.places[line.stop.index].hours, self.longest_note)
            notes[notes.index(check)] = f"{check}, which the list gives as “{written}”"
        return notes


def to_html(solved: Solved, options: ExportOptions) -> bytes:
    trip, tours, units = solved.trip, solved.itinerary.tours, options.units
    scenery = round_tours(trip, tours)
    days = [PrintedDay(solved, number, units, scenery) for number in range(len(tours))]
    tickets, nights = tickets_table(solved, units), nights_table(solved)
    advice = [element("li", n) for n in solved.itinerary.warnings if is_about(n, "advice")]
    main = element(
        "main",
        _overview(solved) if len(tours) > 1 else None,
        element("section", element("h2", "Where you sleep"), nights) if nights else None,
        element("section", element("h2", "Tickets and costs"), tickets) if tickets else None,
        element("section", element("h2", "Before you go"), element("ul.notes", *advice))
        if advice
        else None,
        *(element("section.day", day.whole(), id=f"day-{day.number + 1}") for day in days),
    )
    body = "".join(map(as_html, (_header(solved, units), main, _footnote(solved, units))))
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(trip.name)}</title>
<style>{leaflet("css")}{source(STYLE_FILE)}{source("exports/page.css")}</style></head>
<body>{body}
<script>{leaflet("js")}</script>
<script>{bundled("exports/map_scripts/live_maps.js")}
showLiveMaps({script_json(_map_settings(solved, scenery, units))});</script></body></html>
""".encode()


def _map_settings(solved: Solved, scenery: dict[str, Any] | None, units: Units) -> dict[str, Any]:
    trip, itinerary, tiles = solved.trip, solved.itinerary, config.tiles()
    # OpenStreetMap's own tiles need a Referer, which a page opened from disk does not send.
    if trip.planar or (tiles and tiles[0] == config.OPENSTREETMAP):
        tiles = None
    numbers = range(len(itinerary.tours))
    days = [map_data(trip, itinerary, only_tour=number, units=units) for number in numbers]
    return {"days": days, "tiles": tiles, "scenery": scenery, "options": map_options(trip.planar)}


def _header(solved: Solved, units: Units) -> Element:
    trip, itinerary = solved.trip, solved.itinerary
    count = len(itinerary.tours)
    dates = (trip.settings.date_of(day) for day in (0, count - 1))
    facts = [
        " to ".join(dict.fromkeys(date_text(date) for date in dates if date)),
        wording.count(count, tour_noun(trip)),
        wording.count(len(itinerary.visited), "place"),
        distance_text(trip, itinerary.tours, units),
    ]
    return element(
        "header",
        element("h1", trip.name),
        element("p", " · ".join(filter(None, facts))),
        element("p.tp-breach", " ".join(itinerary.breaches)) if itinerary.breaches else None,
    )


def _overview(solved: Solved) -> Element:
    trip, rows = solved.trip, []
    for day, tour in enumerate(solved.itinerary.tours):
        best = sorted(tour.stops, key=lambda stop: -trip.objective_score(stop.index))
        in_order = [
            *sorted(best[:NAMED_IN_OVERVIEW], key=tour.stops.index),
            *best[NAMED_IN_OVERVIEW:],
        ]
        names = wording.listing(
            (wording.excerpt(stop.name) for stop in in_order), NAMED_IN_OVERVIEW
        )
        title = element("a", tour_title(trip, day, with_year=False), href=f"#day-{day + 1}")
        empty = "A day on the road." if trip.moves_on and tour.travel else "Nothing is planned."
        empty = "This day is over." if trip.is_over(day) else empty
        cells = element("th", title, scope="row"), element("td", names or empty)
        rows.append(element("tr", *cells))
    return element("table.overview", element("tbody", *rows))


def _footnote(solved: Solved, units: Units) -> Element:
    trip, itinerary = solved.trip, solved.itinerary
    of_reading = {*trip.places.warnings}  # How the list was read is of no use on the road.
    others = (
        note
        for note in itinerary.warnings
        if note not in of_reading and not any(is_about(note, topic) for topic in _SHOWN_ABOVE)
    )
    top, score = (
        len(trip.top_places),
        f"{wording.measure(itinerary.favour)} of {wording.number(itinerary.score)}",
    )
    texts = [
        f"★ marks the top {top} places of the list." if trip.top_places & itinerary.visited else "",
        f"Planned with toplanner, with a {score}. {itinerary.verdict_on_score}.",
        *(units.times(note, trip.places.labels) for note in others),
        credit.of(trip, itinerary.tours),
    ]
    return element("footer", *(element("p", text) for text in texts if text))
