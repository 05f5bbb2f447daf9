"""Directions in Google Maps. The links carry positions alone."""

from __future__ import annotations

from typing import NamedTuple
from urllib.parse import urlencode

from toplanner.trips.itinerary import Solved, Tour
from toplanner.trips.settings import SPEEDS
from toplanner.trips.timetable import tour_title
from toplanner.trips.trip import Trip

#: The most that a phone's browser takes. It also keeps a link far below 2,048 characters.
WAYPOINTS = 3


class Link(NamedTuple):
    label: str
    url: str


def directions(trip: Trip, tour: Tour) -> list[Link]:
    if trip.planar or (not tour.stops and tour.start.position == tour.end.position):
        return []
    speed = trip.settings.speed or SPEEDS["walk"]
    mode = "walking" if speed < 8 else "bicycling" if speed < 25 else "driving"
    points = [f"{lat:.6f},{lon:.6f}" for lat, lon in tour.points]
    names = ["Start", *map(str, range(1, len(tour.stops) + 1)), "End"]
    links = []
    for first in range(0, len(points) - 1, WAYPOINTS + 1):
        origin, *between, destination = points[first : first + WAYPOINTS + 2]
        query = {"api": 1, "origin": origin, "destination": destination, "travelmode": mode}
        if between:
            query["waypoints"] = "|".join(between)
        label = f"{names[first]} to {names[first + len(between) + 1]}"
        links.append(Link(label, f"https://www.google.com/maps/dir/?{urlencode(query)}"))
    return links


def to_text(solved: Solved) -> bytes:
    return "".join(
        f"{tour_title(solved.trip, number)}, {label}: {url}\n"
        for number, tour in enumerate(solved.itinerary.tours)
        for label, url in directions(solved.trip, tour)
    ).encode()
