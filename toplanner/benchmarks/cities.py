"""City trips, from public files of places and from the example."""

from __future__ import annotations

import datetime as dt
import itertools
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from toplanner import readers
from toplanner.trips.model.places import Places
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.trip import Trip


class City(NamedTuple):
    file_name: str
    choices: Choices = Choices()


CITIES = {
    "melbourne": City("melbourne.csv"),
    "tokyo": City("tokyo.csv"),
    "jakarta": City("indonesia.csv", Choices(keep={"City": ["Jakarta"]})),
    "rome": City(""),
}
#: Days and hours a day.
SIZES = ((1, 4), (1, 8), (2, 6), (3, 8), (4, 4), (5, 7))
MONDAY = dt.date(2027, 5, 3)
#: The files have no opening hours, so their rows take these in turn. They are made up.
HOURS = ("", "09:00-17:00", "Tu-Su 10:00-18:00", "", "09:00-12:30,14:00-18:00", "12:00-20:00")


def case_names() -> dict[str, int]:
    """Each case's m, by a name such as `tokyo_3x8h_hours`."""
    cases = itertools.product(CITIES, SIZES, ("", "_hours"))
    return {f"{city}_{m}x{hours}h{timed}": m for city, (m, hours), timed in cases}


def city_of(name: str) -> City:
    return CITIES[name.partition("_")[0]]


def city_trip(name: str, path: Path | None) -> Trip:
    """With the defaults that a traveller gets: on foot, from the centre, at 09:00."""
    _, size, *timed = name.split("_")
    m, hours = map(int, size.removesuffix("h").split("x"))
    trip = readers.read(path or "example", city_of(name).choices)[0]
    if path or not timed:
        trip = with_hours(trip, HOURS if timed else [""])
    return trip.with_settings(tours=m, tmax=60.0 * hours, date=MONDAY)


def with_hours(trip: Trip, hours: Iterable[str] = HOURS) -> Trip:
    """The places take these hours in turn."""
    given = itertools.cycle(hours)
    rows = tuple(replace(place, hours=next(given)) for place in trip.places.rows)
    return replace(trip, places=Places(rows))
