"""A tour's timeline and timetable as elements, for the dashboard and the printed plan alike."""

from __future__ import annotations

from collections.abc import Iterator
from urllib.parse import urlsplit

from toplanner import wording
from toplanner.exports import palette
from toplanner.exports.links import directions
from toplanner.exports.markup import Element, element, link
from toplanner.maps.transit import Ride
from toplanner.trips.evaluation.violations import tour_sentences
from toplanner.trips.explanation.free_days import free_day
from toplanner.trips.explanation.timetable import (
    Line,
    lines_of,
    ride_name,
    ride_span,
    time_span,
    tour_facts,
    tour_summary,
    tour_title,
    weekdays_note,
)
from toplanner.trips.model.duplicates import bare
from toplanner.trips.model.itinerary import Solved, Stop, Tour
from toplanner.trips.model.places import is_web_address
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.hours_notes import hours_that_day

STYLE_FILE = "exports/timetable.css"


class DayView:
    """The dashboard adds its controls by overriding the parts."""

    longest_note = 600

    def __init__(self, solved: Solved, number: int) -> None:
        self.solved, self.trip, self.number = solved, solved.trip, number
        self.tour = solved.itinerary.tours[number]

    def whole(self) -> Element:
        trip, tour, number = self.trip, self.tour, self.number
        text, lines = "" if tour.stops else free_day(self.solved, number), lines_of(tour)
        if is_made := bool(tour.stops or tour.travel):
            facts = tour_facts(trip, tour), weekdays_note(trip, number, tour)
            text = " ".join([f"{tour_summary(trip, tour)}.", *facts, text])
        return element(
            "div.tp-day",
            self.heading(),
            element("p", text),
            self.breaches() if tour.breaches else None,
            *(_timeline(trip, number, lines) if is_made else ()),
            element("table", element("tbody", *self._rows(lines if is_made else []))),
            _directions(trip, tour),
            style=f"--tour:{palette.colour(number)};--ink:{palette.ink(number)}",
            data_day=number,
        )

    def heading(self) -> Element:
        return element("h3", tour_title(self.trip, self.number))

    def breaches(self) -> Element:
        return element("p.tp-breach", " ".join(tour_sentences(self.trip, self.number, self.tour)))

    def _rows(self, lines: list[Line]) -> Iterator[Element]:
        for line in lines:
            yield from map(self.ride_row, line.rides)
            yield self.row(line)

    def ride_row(self, ride: Ride) -> Element:
        return element(
            "tr.tp-ride",
            element("td.tp-time", ride_span(self.trip, self.number, ride)),
            element("td.tp-mark", element("i")),
            element(
                "td.tp-name",
                element("span", ride_name(ride)),
                element("small", f"From {ride.board} to {ride.alight}"),
            ),
            element("td"),
        )

    def row(self, line: Line) -> Element:
        trip, stop = self.trip, line.stop
        hour = (trip.departure(self.number) + line.begin) / 60 % 24
        name = "Lunch break" if line.kind == "break" and 11 <= hour < 15 else line.name
        if stop:
            name = trip.places.labels[stop.index]
        return element(
            "tr",
            element("td.tp-time", time_span(trip, self.number, line)),
            element("td.tp-mark", element("b", str(line.number)) if line.number else None),
            element(
                "td.tp-name",
                element("span", name),
                self.mark(stop) if stop else None,
                element("small", " · ".join(self.details(line))),
                _small("tp-breach", wording.sentences(line.breaches)),
                _small("tp-note", wording.sentences(self.notes(line))),
                self._own_words(stop) if stop and (stop.note or stop.link) else None,
            ),
            element("td.tp-score", wording.number(stop.score) if stop else None),
            data_place=stop and stop.index,
            data_kind=line.kind,
        )

    def mark(self, stop: Stop) -> Element | None:
        """Return a control to stand beside the stop's name. A printed plan has none."""
        return None

    def notes(self, line: Line) -> list[str]:
        return list(line.stop.notes) if line.stop else []

    def details(self, line: Line) -> Iterator[str]:
        trip = self.trip
        if line.kind in ("start", "end"):
            yield line.kind.capitalize()
        if line.stop and (matched := trip.places[line.stop.index].matched):
            # Signs and passers-by know it by the map's name, and a wrong match shows by it.
            yield from [matched] if bare(matched) not in bare(line.stop.name) else []
        for time, what in ((line.travel, "travel"), (line.in_hand, "in hand"), (line.wait, "wait")):
            if time >= (0.005 if trip.planar else 0.5):
                yield f"{wording.duration(time, trip.planar)} {what}"
        if line.stop is None:
            return
        place = trip.places[line.stop.index]
        if place.required:
            yield "booked" if trip.booked_at(line.stop.index) else "must see"
        if place.cost is not None:
            yield wording.money(place.cost, trip.places.currency) if place.cost else "free"
        if hours := hours_that_day(trip, self.number, line.stop.index):
            yield wording.excerpt(hours, 60)

    def _own_words(self, stop: Stop) -> Element:
        note = wording.excerpt(stop.note, self.longest_note)
        address = link(stop.link, link_text(stop.link))
        return element("small.tp-own", note, " " * bool(note and stop.link), address)


def link_text(address: str) -> str:
    """Where a live link leads, or else the text as it is."""
    try:
        host = urlsplit(address).hostname if is_web_address(address) else None
    except ValueError:
        host = None
    return host.removeprefix("www.") if host else wording.excerpt(address, 120)


def _small(kind: str, text: str) -> Element | None:
    return element(f"small.{kind}", text) if text else None


def _directions(trip: Trip, tour: Tour) -> Element | None:
    links = [part for label, url in directions(trip, tour) for part in (" · ", link(url, label))]
    return element("p.tp-links", "In Google Maps: ", *links[1:]) if links else None


def _timeline(trip: Trip, number: int, lines: list[Line]) -> tuple[Element, Element]:
    parts = [
        (kind, time, line.name)
        for line in lines
        for kind, time in (
            ("travel", line.travel),
            ("in hand", line.in_hand),
            ("waiting", line.wait),
            ("break" if line.kind == "break" else "visits", line.leave - line.begin),
        )
        if time > 1e-6
    ]
    limit = trip.settings.limit(number) or 1
    bars = (
        element(
            f"i.tp-{kind.split()[-1]}",
            style=f"width:{100 * time / limit:.2f}%",
            title=f"{name}: {kind} {wording.duration(time, trip.planar)}",
        )
        for kind, time, name in parts
    )
    keys = (
        element(
            "span",
            element(f"i.tp-{kind.split()[-1]}"),
            f"{wording.duration(total, trip.planar)} {kind} ",
        )
        for kind in ("visits", "travel", "in hand", "waiting", "break")
        if (total := sum(time for part, time, _ in parts if part == kind))
    )
    return element("div.tp-line", *bars), element("div.tp-keys", *keys)
