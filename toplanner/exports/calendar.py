"""iCalendar, with an event for each visit. Times have no zone: they are local wherever one is."""

from __future__ import annotations

import datetime as dt
import uuid

from icalendar import Calendar, Event

from toplanner.trips import wording
from toplanner.trips.itinerary import Solved
from toplanner.trips.timetable import moment, tour_title


def to_ics(solved: Solved) -> bytes:
    trip, calendar = solved.trip, Calendar()
    calendar.add("prodid", "-//toplanner//EN")
    calendar.add("version", "2.0")
    for number, tour in enumerate(solved.itinerary.tours):
        for order, stop in enumerate(tour.stops, 1):
            event = Event()
            # The same for a visit in a later plan, so that importing again moves it.
            identity = f"{trip.name}/{trip.settings.date}/{stop.index}/{stop.name}"
            event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_URL, identity)))
            event.add("dtstamp", dt.datetime.now(dt.UTC))
            event.add("summary", stop.name)
            event.add("dtstart", moment(trip, number, stop.begin))
            if stop.leave > stop.begin:
                event.add("dtend", moment(trip, number, stop.leave))
            event.add(
                "description",
                f"{tour_title(trip, number)}, stop {order}. Score {wording.number(stop.score)}.",
            )
            if not trip.planar:
                event.add("geo", stop.position)
                event.add("location", f"{stop.position[0]:.6f}, {stop.position[1]:.6f}")
            calendar.add_component(event)
    return bytes(calendar.to_ical())
