"""iCalendar, with an event for each visit and ride. Times have no zone: they are local wherever one is."""

from __future__ import annotations

import datetime as dt
import uuid

from icalendar import Calendar, Event, vGeo

from toplanner import wording
from toplanner.maps.transit import Ride
from toplanner.trips.evaluation.violations import tour_sentences
from toplanner.trips.explanation.timetable import moment, ride_name, ride_text, tour_title
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved, Stop
from toplanner.trips.model.places import is_web_address
from toplanner.trips.model.trip import Trip


class _PlainGeo(vGeo):
    """icalendar writes a small number with an exponent, which the format does not allow."""

    def to_ical(self) -> str:
        return f"{wording.decimal(self.latitude)};{wording.decimal(self.longitude)}"


def to_ics(solved: Solved) -> bytes:
    trip, calendar = solved.trip, Calendar()
    calendar.add("prodid", "-//toplanner//EN")
    calendar.add("version", "2.0")
    for number, tour in enumerate(solved.itinerary.tours):
        for order, stop in enumerate(tour.stops, 1):
            calendar.add_component(_visit(solved, number, order, stop))
        for order, ride in enumerate(tour.rides):
            calendar.add_component(_ride(trip, number, order, ride))
    if not calendar.subcomponents:  # A calendar must have one.
        event = _event(trip, "idle", f"{trip.name}: no visit is planned")
        event.add("dtstart", trip.settings.date)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _event(trip: Trip, subject: str, summary: str) -> Event:
    event = Event()
    # The same for a visit in a later plan, so that importing again moves it.
    identity = f"{trip.name}/{trip.settings.date}/{subject}"
    event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_URL, identity)))
    event.add("dtstamp", dt.datetime.now(dt.UTC))
    event.add("summary", summary)
    return event


def _describe(event: Event, *lines: str) -> None:
    # Some calendars read a description as HTML.
    event.add("description", "\n".join(filter(None, lines)).replace("<", "<\u2060"))


def _ride(trip: Trip, number: int, order: int, ride: Ride) -> Event:
    event = _event(trip, f"ride/{number}/{order}", ride_name(ride))
    event.add("dtstart", moment(trip, number, ride.depart))
    if ride.arrive > ride.depart:
        event.add("dtend", moment(trip, number, ride.arrive))
    event.add("location", ride.board)
    _describe(event, f"{ride_text(ride)}.")
    return event


def _visit(solved: Solved, number: int, order: int, stop: Stop) -> Event:
    trip, itinerary = solved.trip, solved.itinerary
    event = _event(trip, f"{stop.index}/{stop.name}", stop.name)
    event.add("dtstart", moment(trip, number, stop.begin))
    if stop.leave > stop.begin:
        event.add("dtend", moment(trip, number, stop.leave))
    facts = [f"{tour_title(trip, number)}, stop {order}", f"score {wording.number(stop.score)}"]
    breaches = [*tour_sentences(trip, number, itinerary.tours[number]), *itinerary.breaches]
    lines = [wording.sentences([*facts, *stop.notes]), " ".join(breaches), stop.note, stop.link]
    _describe(event, *lines, credit.of(trip))
    if is_web_address(stop.link):
        event.add("url", stop.link)
    if not trip.planar:
        event["geo"] = _PlainGeo(stop.position)
        event.add("location", f"{stop.position[0]:.6f}, {stop.position[1]:.6f}")
    return event
