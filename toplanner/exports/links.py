"""Links to places and directions in Google Maps. They carry positions alone."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import urlencode

from toplanner.travel.position import Position
from toplanner.travel.straight import length_km
from toplanner.trips.evaluation.violations import violation_sentences
from toplanner.trips.explanation.stays import stays_of
from toplanner.trips.explanation.timetable import lines_of, tour_title
from toplanner.trips.model import credit
from toplanner.trips.model.itinerary import Solved, Tour
from toplanner.trips.model.modes import mode_of
from toplanner.trips.model.trip import Trip

#: The most that a phone's browser takes. It also keeps a link far below 2,048 characters.
WAYPOINTS = 3


class Link(NamedTuple):
    label: str
    url: str


def place_link(position: Position) -> str:
    """Return an address that opens the position in a phone's map app, or else in the browser."""
    query = {"api": 1, "query": f"{position[0]:.6f},{position[1]:.6f}"}
    return f"https://www.google.com/maps/search/?{urlencode(query)}"


def travel_mode(trip: Trip, tour: Tour) -> str | None:
    """Google's name for the way of travelling, or None to leave the choice to Google."""
    if not (trip.matrix or trip.osrm or trip.settings.streets):
        return {"cycle": "bicycling", "drive": "driving"}.get(mode_of(trip.settings), "walking")
    # A server or a matrix does not say what its times are for, but their speed does.
    if tour.travel <= 0:
        return None
    if tour.path:  # OSRM's own profiles walk at 5 km/h and cycle at up to 15.
        speed = _km_per_hour(tour.path, tour.travel)
        return "walking" if speed < 6 else "bicycling" if speed < 16 else "driving"
    # The fastest leg has the least detour. Half a minute allows for times in whole minutes.
    legs = pairwise(line for line in lines_of(tour) if line.kind != "break")
    speed = max(_km_per_hour([a.position, b.position], b.travel + 0.5) for a, b in legs)
    # In between, it may be a bicycle, a bus, or a car in town.
    return "walking" if speed < 6 else "driving" if speed > 16 else None


def _km_per_hour(line: Sequence[Position], minutes: float) -> float:
    return length_km(line) / (minutes / 60)


def directions(trip: Trip, tour: Tour) -> list[Link]:
    if trip.planar or (not tour.stops and tour.start.position == tour.end.position):
        return []
    mode = travel_mode(trip, tour)
    points = [f"{lat:.6f},{lon:.6f}" for lat, lon in tour.points]
    names = ["start", *(f"stop {k}" for k in range(1, len(tour.stops) + 1)), "end"]
    if tour.rest:
        names.insert(tour.rest.after + 1, "hotel")
    links, ridden = [], {ride.leg for ride in tour.rides}
    for first, last in _stretches(len(points) - 1, ridden, tour.rest and tour.rest.after + 1):
        origin, *between, destination = points[first : last + 1]
        query = {"api": 1, "origin": origin, "destination": destination}
        if mode:
            query["travelmode"] = "transit" if first in ridden else mode
        if between:
            query["waypoints"] = "|".join(between)
        label = f"{names[first]} to {names[last]}"
        links.append(Link(label, f"https://www.google.com/maps/dir/?{urlencode(query)}"))
    return links


def _stretches(legs: int, ridden: Collection[int], rest: int | None) -> Iterator[tuple[int, int]]:
    """Each link's first and last point. Google takes no waypoints for public transport."""
    first = 0
    for point in range(1, legs + 1):
        if point in (legs, rest) or point - first > WAYPOINTS or point in ridden or first in ridden:
            yield first, point
            first = point


def to_text(solved: Solved) -> bytes:
    links = (
        f"{tour_title(solved.trip, number)}, {label}: {url}"
        for number, tour in enumerate(solved.itinerary.tours)
        for label, url in directions(solved.trip, tour)
    )
    nights = (
        f"{s.title}, {' '.join(s.name.split())}: {place_link(s.site.position)}"
        for s in stays_of(solved)
    )
    lines = [
        *violation_sentences(solved.trip, solved.itinerary),
        *links,
        *nights,
        credit.of(solved.trip),
    ]
    return "".join(f"{line}\n" for line in lines if line).encode()
