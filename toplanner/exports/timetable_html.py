"""A day's timetable as elements, for the dashboard and the exported page alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from urllib.parse import urlsplit

from toplanner import wording
from toplanner.exports import palette
from toplanner.exports.links import directions, place_link
from toplanner.exports.markup import Element, element, link
from toplanner.exports.timeline import timeline
from toplanner.maps.tags import TO_WIKIPEDIA
from toplanner.maps.transit import Ride
from toplanner.trips.evaluation.violations import tour_sentences
from toplanner.trips.explanation.free_days import free_day
from toplanner.trips.explanation.passing import passed_on
from toplanner.trips.explanation.places_to_eat import places_to_eat
from toplanner.trips.explanation.stays import PlannedStay, night_facts, stay_after
from toplanner.trips.explanation.summary import tour_facts, tour_summary, way_of_travel
from toplanner.trips.explanation.timetable import (
    Line,
    done_lines,
    lines_of,
    meal_label,
    ride_directions,
    ride_name,
    ride_span,
    time_span,
    tour_title,
    weekdays_note,
)
from toplanner.trips.model.duplicates import bare
from toplanner.trips.model.itinerary import Solved, Stop
from toplanner.trips.model.places import is_web_address
from toplanner.trips.model.visit_times import kind_label
from toplanner.trips.rules.hours_notes import hours_that_bind
from toplanner.units import Units

STYLE_FILE = "exports/timetable.css"
#: Less spare time, or a shorter wait, is not worth a traveller's attention. In minutes.
NOTABLE_SPARE, NOTABLE_WAIT = 10, 5


class DayView:
    """One day of a plan. The dashboard and the exported page add their own parts by overriding."""

    longest_note = 600

    def __init__(self, solved: Solved, number: int, units: Units) -> None:
        self.solved, self.trip, self.number, self.units = solved, solved.trip, number, units
        self.tour = solved.itinerary.tours[number]

    def whole(self) -> Element:
        trip, tour, number = self.trip, self.tour, self.number
        text, lines = "" if tour.stops else free_day(self.solved, number), lines_of(tour)
        if is_made := bool(tour.stops or tour.travel):
            facts = " · ".join([tour_summary(trip, tour), *tour_facts(trip, tour, self.units)])
            text = " ".join(filter(None, [f"{facts}.", weekdays_note(trip, number, tour), text]))
        done = map(self._done_row, done_lines(trip, number))
        return element(
            "div.tp-day",
            self.heading(),
            element("p", text),
            self.breaches() if tour.breaches else None,
            *self.pictures(lines if is_made else []),
            element("table", element("tbody", *done, *self._rows(lines if is_made else []))),
            self.footer(),
            self.night(stay) if (stay := stay_after(self.solved, number)) else None,
            style=f"--tour:{palette.colour(number)};--ink:{palette.ink(number)}",
            data_day=number,
        )

    def heading(self) -> Element:
        return element("h2", tour_title(self.trip, self.number))

    def pictures(self, lines: list[Line]) -> Iterable[Element]:
        """Return what stands between the day's summary and its timetable."""
        return timeline(self.trip, self.number, lines) if lines else ()

    def footer(self) -> Element | None:
        links = [
            part
            for label, url in directions(self.trip, self.tour)
            for part in (" · ", link(url, label))
        ]
        return element("p.tp-links", "Directions in Google Maps: ", *links[1:]) if links else None

    def night(self, stay: PlannedStay) -> Element:
        """Return the strip that says where the night after this day is spent."""
        return element(
            "div.tp-night",
            element("i", "☾", aria_hidden="true"),
            element(
                "div",
                f"Night {self.number + 1}: ",
                element("b", stay.name),
                element("small", " · ".join(night_facts(self.solved, stay, self.number))),
            ),
            *self.night_actions(stay),
        )

    def night_actions(self, stay: PlannedStay) -> Iterable[Element]:
        """Return the controls at the end of a night's strip."""
        return ()

    def breaches(self) -> Element:
        sentences = " ".join(tour_sentences(self.trip, self.number, self.tour))
        return element(
            "p.tp-breach", self.units.times(sentences, (s.name for s in self.tour.stops))
        )

    def _rows(self, lines: list[Line]) -> Iterator[Element]:
        passed = passed_on(self.solved, self.number)
        for line in lines:
            sights = [] if line.leg is None else passed.get(line.leg, [])
            parts = [*self._way_to(line), f"passing {wording.listing(sights)}" if sights else ""]
            if text := " · ".join(filter(None, parts)):
                way = element("td.tp-way", text, colspan=2)
                yield element("tr.tp-leg", element("td"), element("td.tp-mark"), way)
            yield from map(self._ride_row, line.rides)
            yield self.row(line)

    def _way_to(self, line: Line) -> Iterator[str]:
        """Yield what happens between the line above and this one. A plane's rows say that themselves."""
        trip = self.trip
        if trip.planar:
            return
        if line.travel >= 0.5:
            way = "by public transport" if line.rides else way_of_travel(trip) or "on the way"
            if trip.parking and line.stop:
                way += ", with parking"
            yield f"{wording.duration(line.travel)} {way}"
        is_booked = line.stop is not None and trip.booked_at(line.stop.index) is not None
        free = line.in_hand + line.wait
        if free >= NOTABLE_SPARE or line.wait >= NOTABLE_WAIT or (is_booked and free >= 1):
            is_late = any(breach.overrun for breach in self.tour.breaches)
            yield f"{wording.duration(free)} {'for delays' if is_late else 'to spare'}"

    def _times(self, span: str) -> Element:
        first, _, last = self.units.times(span).partition("–")
        return element(
            "td.tp-time", element("b", first), element("small", f" to {last}" if last else "")
        )

    def _done_row(self, line: Line) -> Element:
        return element(
            "tr",
            self._times(time_span(self.trip, self.number, line)),
            element("td.tp-mark", element("b", "✓", role="img", aria_label="Done")),
            element("td.tp-name", element("span", line.name)),
            element("td.tp-actions", *self.actions(line)),
            data_kind=line.kind,
        )

    def _eating(self, line: Line) -> Element | None:
        if not (suggestion := places_to_eat(self.solved, self.number, line)):
            return None
        links = (link(place_link(place.position), place.name) for place in suggestion.places)
        parts = [part for each in links for part in (" · ", each)]
        return element("small", f"{suggestion.title} ", *parts[1:])

    def _ride_row(self, ride: Ride) -> Element:
        return element(
            "tr.tp-ride",
            element("td.tp-time", element("small", wording.duration(ride.arrive - ride.depart)))
            if ride.headway
            else self._times(ride_span(self.trip, self.number, ride)),
            element("td.tp-mark", element("i")),
            element(
                "td.tp-name",
                element("span", ride_name(ride)),
                element("small", ride_directions(ride)),
                colspan=2,
            ),
        )

    def row(self, line: Line) -> Element:
        trip, stop = self.trip, line.stop
        hour = (trip.departure(self.number) + line.begin) / 60 % 24
        name = "Lunch break" if line.kind == "break" and 11 <= hour < 15 else line.name
        if stop:
            name = trip.places.labels[stop.index]
        elif line.kind == "rest":
            name = f"Rest at {name}"
        return element(
            "tr",
            self._times(time_span(trip, self.number, line)),
            element("td.tp-mark", element("b", str(line.number)) if line.number else element("u")),
            element(
                "td.tp-name",
                element("span", name),
                star(len(trip.top_places)) if stop and stop.index in trip.top_places else None,
                self.mark(stop) if stop else None,
                element("small", " · ".join(self.details(line))),
                _small("tp-breach", self.units.times(wording.sentences(line.breaches))),
                _small("tp-note", self.units.times(wording.sentences(self.notes(line)))),
                self._own_words(stop) if stop else self._eating(line),
            ),
            element("td.tp-actions", *self.actions(line)),
            data_place=stop and stop.index,
            data_kind=line.kind,
        )

    def mark(self, stop: Stop) -> Element | None:
        """Return a control to stand beside the stop's name."""
        return None

    def actions(self, line: Line) -> Iterable[Element | str]:
        """Return the buttons or links at the end of a row."""
        return ()

    def notes(self, line: Line) -> list[str]:
        return list(line.stop.notes) if line.stop else []

    def hours(self, line: Line, stop: Stop) -> str:
        """Return what the row says of the place's opening hours."""
        return hours_that_bind(self.trip, self.number, stop, line.wait >= NOTABLE_WAIT)

    def details(self, line: Line) -> Iterator[str]:
        trip, stop = self.trip, line.stop
        if line.kind == "start" and self.number == trip.today:
            yield "From here, now"
        elif line.kind == "end" and self.number < len(trip.nights):
            yield (
                "Arrive for the night" if self.tour.start != self.tour.end else "Back for the night"
            )
        elif line.kind in ("start", "end"):
            yield line.kind.capitalize()
        elif line.kind == "rest":
            yield "Then the evening outing"
        if trip.planar:
            times = (("travel", line.travel), ("spare", line.in_hand), ("wait", line.wait))
            yield from (f"{what} {wording.number(time)}" for what, time in times if time >= 0.005)
        if stop is None:
            return
        place = trip.places[stop.index]
        kind = kind_label(place.category, "" if trip.planar else place.name)
        if meal := meal_label(stop):
            yield meal
        elif kind and bare(kind) != bare(place.name):
            yield wording.excerpt(kind)
        # Signs and passers-by know it by the map's name, and a wrong match shows by it.
        if bare(place.matched) not in bare(stop.name):
            yield place.matched
        if trip.planar:
            yield f"score {wording.number(stop.score)}"
        if trip.when(stop.index) in ("morning", "afternoon"):
            yield f"for the {place.when}"
        if (group := trip.group_of(stop.index))[1:]:
            yield f"{group.index(stop.index) + 1} of {len(group)} in a group"
        if trip.places[stop.index].required and not trip.is_missed(stop.index):
            yield "booked" if trip.booked_at(stop.index) else "must see"
        if place.cost is not None:
            yield wording.money(place.cost, trip.places.currency) if place.cost else "free"
        if hours := self.hours(line, stop):
            yield self.units.times(hours)

    def _own_words(self, stop: Stop) -> Element | None:
        addresses = dict.fromkeys(filter(None, [self.trip.places[stop.index].article, stop.link]))
        parts = [wording.excerpt(stop.note, self.longest_note)] if stop.note else []
        links = [link(address, link_text(address)) for address in addresses]
        joined = [piece for part in (*parts, *links) for piece in (" · ", part)][1:]
        return element("small.tp-own", *joined) if joined else None


def star(count: int) -> Element:
    """Return the mark of a place that is one of the trip's `count` top places."""
    name = f"One of the top {count} places"
    return element("em.tp-star", "★", role="img", aria_label=name, title=name)


def link_text(address: str) -> str:
    """Return the site that a web address leads to, or any other text as it is."""
    try:
        host = urlsplit(address).hostname if is_web_address(address) else None
    except ValueError:
        host = None
    if host and (host.endswith(".wikipedia.org") or address.startswith(TO_WIKIPEDIA)):
        return "Wikipedia"
    return host.removeprefix("www.") if host else wording.excerpt(address, 120)


def _small(kind: str, text: str) -> Element | None:
    return element(f"small.{kind}", text) if text else None
