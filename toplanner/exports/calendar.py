"""The plan as an iCalendar file, with an event for each visit, each ride and each night of a road trip.

A calendar moves an event that it already has if the new one has the same UID and a higher SEQUENCE.
"""

from __future__ import annotations

import datetime as dt
import math
import re
import threading
import time
import uuid

from icalendar import Calendar, Event, vGeo, vText

from toplanner import wording
from toplanner.exports.formats import ExportOptions
from toplanner.exports.links import place_link
from toplanner.maps.transit import Ride
from toplanner.travel.position import Position
from toplanner.trips.evaluation.violations import tour_sentences
from toplanner.trips.explanation.stays import PlannedStay, night_facts, stays_of
from toplanner.trips.explanation.timetable import (
    all_lines,
    lines_of,
    meal_label,
    moment,
    ride_directions,
    ride_name,
    ride_text,
    tour_title,
)
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved, Stop
from toplanner.trips.model.places import is_web_address

#: SEQUENCE counts the seconds since then, as it must fit in 31 bits.
_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC).timestamp()
_last_sequence, _sequence_lock = 0, threading.Lock()


class _PlainGeo(vGeo):
    """A position with no exponent, which icalendar would write and the format does not allow."""

    def to_ical(self) -> str:
        return f"{wording.decimal(self.latitude)};{wording.decimal(self.longitude)}"


class _ExactText(vText):
    r"""Text that keeps a backslash before a capital N, which icalendar would take for a line break."""

    def to_ical(self) -> bytes:
        text = re.sub(r"[\\;,]", r"\\\g<0>", re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]", " ", self))
        # icalendar drops a leading byte order mark, so a text that begins with one gets a second.
        encoding = "utf-8-sig" if text.startswith("\ufeff") else "utf-8"
        return re.sub(r"\r\n?|\n", r"\\n", text).encode(encoding)


def _next_sequence() -> int:
    """Return a number that is higher than that of any earlier export."""
    global _last_sequence
    with _sequence_lock:
        _last_sequence = max(_last_sequence + 1, int(time.time() - _EPOCH))
        return _last_sequence


def to_ics(solved: Solved, options: ExportOptions) -> bytes:
    trip, calendar, events = solved.trip, Calendar(), _Events(solved, options)
    calendar.add("prodid", "-//toplanner//EN")
    calendar.add("version", "2.0")
    for day, tour in enumerate(solved.itinerary.tours):
        for line in all_lines(solved, day):
            if line.stop and not math.isnan(line.begin):
                calendar.add_component(events.visit(day, line.number, line.stop))
        for ride in tour.rides:
            calendar.add_component(events.ride(day, ride))
    for stay in stays_of(solved):
        for night in stay.nights:
            calendar.add_component(events.night(night, stay))
    if not calendar.subcomponents:  # A calendar must have one.
        event = events.new(
            f"idle at {_spot(trip.start.position)}", f"{trip.name}: no visit is planned"
        )
        event.add("dtstart", trip.settings.date)
        calendar.add_component(event)
    if first := trip.settings.date:
        calendar.add_missing_timezones(dt.date(first.year - 1, 1, 1), dt.date(first.year + 2, 1, 1))
    # Some calendars need a zone's definition before its first use.
    calendar.subcomponents.sort(key=lambda part: part.name != "VTIMEZONE")
    return bytes(calendar.to_ical())


class _Events:
    """Makes the events of one export."""

    def __init__(self, solved: Solved, options: ExportOptions) -> None:
        self._solved, self._trip, self._options = solved, solved.trip, options
        self._sequence, self._zone = _next_sequence(), solved.trip.timezone

    def new(self, subject: str, summary: str) -> Event:
        event, date = Event(), self._trip.settings.date
        # A file has no identity. Its year at least keeps a later visit from moving an earlier one.
        identity = f"toplanner/{self._options.trip_id or (date and date.year)}/{subject}"
        event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_URL, identity)))
        event.add("sequence", self._sequence)
        event.add("dtstamp", dt.datetime.now(dt.UTC))
        event["summary"] = _ExactText(summary)
        return event

    def _subject(self, index: int) -> str:
        """Return what a place is known by in later exports, whatever its name and its row are then."""
        places = self._trip.places
        place = places[index]
        # A stored trip keeps its places' ids, while a file's places get theirs from their names.
        if self._options.trip_id or places.at(place.position)[0] != index:
            return place.id
        return _spot(place.position)

    def _time(self, event: Event, day: int, begin: float, end: float) -> None:
        for name, minutes in (("dtstart", begin), ("dtend", end)):
            if (local := moment(self._trip, day, minutes)) and (name == "dtstart" or end > begin):
                event.add(name, local.replace(tzinfo=self._zone))

    def visit(self, day: int, order: int | None, stop: Stop) -> Event:
        trip, itinerary = self._trip, self._solved.itinerary
        event = self.new(
            self._subject(stop.index), ": ".join(filter(None, [meal_label(stop), stop.name]))
        )
        self._time(event, day, stop.begin, stop.leave)
        facts = [f"{tour_title(trip, day)}, {f'stop {order}' if order else 'done'}"]
        if trip.booked_at(stop.index):
            facts.append("booked for this time")
        place = trip.places[stop.index]
        if cost := place.cost:
            facts.append(f"costs {wording.money(cost, trip.places.currency)}")
        breaches = " ".join([*tour_sentences(trip, day, itinerary.tours[day]), *itinerary.breaches])
        _describe(
            event,
            wording.sentences([*facts, *stop.notes]),
            self._options.units.times(breaches, trip.places.labels),
            f"Local name: {place.matched}" if place.matched not in ("", place.name) else "",
            stop.note,
            *dict.fromkeys([stop.link, place.article]),
            "" if trip.planar else f"Map: {place_link(stop.position)}",
            credit.of(trip),
        )
        if is_web_address(stop.link):
            event.add("url", stop.link)
        if not trip.planar:
            event["geo"] = _PlainGeo(stop.position)
            event.add("location", f"{stop.position[0]:.6f}, {stop.position[1]:.6f}")
        return event

    def night(self, night: int, stay: PlannedStay) -> Event:
        """Each night has an event of its own, which a later export moves to its new hotel."""
        trip, (lat, lon) = self._trip, stay.site.position
        event = self.new(
            f"night {night} from {_spot(trip.start.position)}", f"Night {night + 1}: {stay.name}"
        )
        event.add("dtstart", trip.settings.date_of(night))
        event.add("dtend", trip.settings.date_of(night + 1))
        event.add("transp", "TRANSPARENT")
        place = None if stay.site.index is None else trip.places[stay.site.index]
        _describe(
            event,
            wording.sentences(night_facts(self._solved, stay, night)),
            *((place.note, place.link) if place else ()),
            "" if trip.planar else f"Map: {place_link(stay.site.position)}",
            credit.of(trip),
        )
        if not trip.planar:
            event["geo"] = _PlainGeo(stay.site.position)
            event.add("location", f"{lat:.6f}, {lon:.6f}")
        return event

    def ride(self, day: int, ride: Ride) -> Event:
        tour = self._solved.itinerary.tours[day]
        line = next(line for line in lines_of(tour) if line.leg == ride.leg)
        goal = f"the {line.kind} of day {day} at {_spot(tour.end.position)}"
        goal = self._subject(line.stop.index) if line.stop else goal
        change = [other for other in tour.rides if other.leg == ride.leg].index(ride)
        event = self.new(f"ride {change} to {goal}", ride_name(ride))
        self._time(event, day, ride.depart, ride.arrive)
        event["location"] = _ExactText(ride.board)
        _describe(event, f"{ride_text(ride)}. {ride_directions(ride)}")
        return event


def _spot(position: Position) -> str:
    return ",".join(map(wording.decimal, position))


def _describe(event: Event, *lines: str) -> None:
    # Some calendars read a description as HTML.
    event["description"] = _ExactText("\n".join(filter(None, lines)).replace("<", "<\u2060"))
