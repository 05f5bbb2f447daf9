"""Names restaurants from the trip's map that are open near a break, or near the hotel for dinner."""

from __future__ import annotations

import contextlib
import json
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from toplanner import wording
from toplanner.errors import ToplannerError
from toplanner.hours import read_hours
from toplanner.maps.box import Box
from toplanner.maps.search.features import Feature
from toplanner.travel.position import Position
from toplanner.trips.explanation.timetable import Line
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.meal_places import RESTAURANT
from toplanner.trips.model.places import Place
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.opening_hours import beginnings, openings_by_date
from toplanner.trips.rules.outings import Outing, evening_outing, first_outing
from toplanner.trips.rules.times_of_day import MEAL_TIMES
from toplanner.trips.sources.streets import ready_area

MOST_NAMED = 3
#: A restaurant is near if it lies within so many km. Of those, only so many have their hours read.
NEAR_KM, MOST_TRIED = 0.5, 25
#: With no date, a restaurant must be open on this share of all days.
MOST_DAYS = 0.8


class Suggestion(NamedTuple):
    """Restaurants to choose from, the nearest first."""

    #: Words that the names can follow.
    title: str
    places: list[Place]

    @property
    def text(self) -> str:
        return f"{self.title} {wording.listing(place.name for place in self.places)}."


def places_to_eat(solved: Solved, day: int, line: Line) -> Suggestion | None:
    """Return open restaurants for a break, or at the hotel if the day's evening has no dinner."""
    trip, tour = solved.trip, solved.itinerary.tours[day]
    if line.kind == "break":
        outing = first_outing(trip, day)
        outing = replace(
            outing, departure=outing.departure + line.begin, limit=line.leave - line.begin
        )
        title = "Open nearby:"
    elif line.kind == ("rest" if tour.rest else "end") and (evening := evening_outing(trip, day)):
        begin = max(evening.departure, MEAL_TIMES["dinner"][1] - 30)
        is_past = day == trip.today and trip.departure(day) > begin
        if is_past or any(stop.meal == "dinner" for stop in tour.stops):
            return None
        outing, title = replace(evening, departure=begin, limit=60), "Open for dinner near here:"
    else:
        return None
    places = _open_near(trip, line.position, outing)
    return Suggestion(title, places) if places else None


def _open_near(trip: Trip, position: Position, outing: Outing) -> list[Place]:
    restaurants: tuple[Place, ...] = ()
    with contextlib.suppress(ToplannerError, OSError):
        if (found := ready_area(trip)) and found[0].has_details:
            restaurants = _restaurants(found[0].names())
    if not restaurants or trip.settings.plain:
        return []
    box = Box.around([position])
    km = np.linalg.norm(
        box.in_km([p.position for p in restaurants]) - box.in_km([position]), axis=1
    )
    near = (restaurants[k] for k in np.argsort(km, kind="stable")[:MOST_TRIED] if km[k] <= NEAR_KM)
    # One that is on the list is planned, skipped or done, and needs no suggesting.
    listed = {place.name for place in trip.places}
    others = (place for place in near if place.name not in listed)
    return [place for place in others if _is_open(trip, place, outing)][:MOST_NAMED]


def _is_open(trip: Trip, place: Place, outing: Outing) -> bool:
    schedule = read_hours(place.hours)
    if schedule.unread or schedule.doubts:
        return False
    days = [
        any(first <= 0 for first, _ in beginnings(openings, int(outing.limit)))
        for _, openings in openings_by_date(trip, place, outing)
    ]
    return bool(days) and sum(days) >= MOST_DAYS * len(days)


@lru_cache(maxsize=2)
def _restaurants(names: Path) -> tuple[Place, ...]:
    """Return those of a map's named features that are restaurants with known opening hours."""
    features = (Feature(*row) for row in json.loads(names.read_bytes()))
    return tuple(
        Place(feature.names[0], (feature.position[0], feature.position[1]), hours=feature.hours)
        for feature in features
        if feature.category == RESTAURANT and feature.hours
    )
