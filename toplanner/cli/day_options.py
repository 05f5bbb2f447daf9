"""The options for dates, days that differ, the break and the user's wishes."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass, replace
from typing import Annotated, Any

from toplanner.cli.options import option, pairs
from toplanner.errors import InputError
from toplanner.hours.time_of_day import clock_time
from toplanner.problem import MAX_TOURS
from toplanner.trips.model.settings import Lunch
from toplanner.trips.model.trip import Trip
from toplanner.wording import parse_duration


@dataclass
class DayOptions:
    date: Annotated[str | None, option("Days", "YYYY-MM-DD", "The first day.")] = None
    day_start: Annotated[
        str | None, option("Days", "HH:MM", "When tours leave. Default: 09:00.")
    ] = None
    parties: Annotated[bool, option("Days", "", "All tours are on one day.", "--parties")] = False
    lunch: Annotated[
        str | None, option("Days", "MIN@FROM-TO", "A break, such as 60@12:00-14:30.", "--break")
    ] = None
    day: Annotated[
        list[str] | None,
        option("Days", "N.KEY=VALUE", "Day N's own day-start, tmax, start or end. Repeatable."),
    ] = None
    must: Annotated[list[str] | None, option("Wishes", "NAME", "Require a place. Repeatable.")] = (
        None
    )
    skip: Annotated[
        list[str] | None, option("Wishes", "NAME", "Leave a place out. Repeatable.")
    ] = None
    fix: Annotated[
        list[str] | None, option("Wishes", "NAME=N", "Visit it on day N. Repeatable.")
    ] = None
    book: Annotated[
        list[str] | None,
        option("Wishes", "NAME=DAY@HH:MM", "The visit begins then, exactly. Repeatable."),
    ] = None
    stop: Annotated[
        list[str] | None,
        option("Wishes", "DAY=NAME", "Repeated: that day has just these stops, in this order."),
    ] = None
    anyway: Annotated[
        bool, option("Wishes", "", "Keep the days of --stop even if they break a rule.", "--anyway")
    ] = False

    def check_stops_within(self, tours: int) -> None:
        days = [_day_number(text.partition("=")[0].strip()) for text in self.stop or ()]
        if max(days, default=0) > tours:
            raise InputError(
                f"--stop names day {max(days)}, and the trip has only {tours}. Raise -m."
            )

    def apply(self, trip: Trip) -> Trip:
        changes = {
            "date": self.date and parse_date(self.date),
            "day_start": self.day_start and _time(self.day_start),
            "parties": self.parties,
            "lunch": self.lunch and _lunch(self.lunch),
        }
        trip = trip.with_settings(**{key: value for key, value in changes.items() if value})
        for key, value in pairs(self.day, "--day"):
            trip = _with_own_day(trip, key, value)
        places = trip.places
        for role, names in (("must", self.must), ("skip", self.skip)):
            for name in names or ():
                places = places.with_change(places.index_of(name), role=role)
        for name, day in pairs(self.fix, "--fix"):
            places = places.with_change(places.index_of(name), role="must", day=_day_number(day))
        booked: set[int] = set()
        for text in self.book or ():
            if not (match := re.fullmatch(r"(.+)=\s*(\d+)\s*@(.+)", text)):
                raise InputError(f"--book '{text}' should look like Colosseum=1@10:30.")
            index = places.index_of(match[1].strip())
            name, role = places[index].name, places[index].role
            if index in booked or index in map(places.index_of, self.skip or ()):
                raise InputError(f"{name} is booked twice, or both booked and skipped.")
            if role in ("start", "end"):
                raise InputError(f"{name} is the {role} of the trip, so no visit can be booked.")
            booked.add(index)
            when = {"day": _day_number(match[2]), "booked_at": _time(match[3])}
            places = places.with_change(index, role="must", **when)
        return _with_stops(replace(trip, places=places), self.stop or [], self.anyway)


def _with_stops(trip: Trip, texts: list[str], anyway: bool) -> Trip:
    stops: dict[int, list[str]] = {}
    for text in texts:
        day, equals, name = map(str.strip, text.partition("="))
        if not equals:
            raise InputError(f"--stop '{text}' should look like 1=Colosseum.")
        labels = stops.setdefault(_day_number(day) - 1, [])
        labels += [trip.places.labels[trip.places.index_of(name)]] if name else []
    for tour, labels in stops.items():
        day_now = replace(trip.settings.day(tour), stops=tuple(labels), anyway=anyway)
        trip = trip.with_settings(days=trip.settings.days_with(tour, day_now))
    return trip


def parse_date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise InputError(f"'{text}' is not a date. Write it as YYYY-MM-DD.") from None


def _time(text: str) -> dt.time:
    if (found := clock_time(text)) is None:
        raise InputError(f"'{text}' is not a time of day. Write it as HH:MM.")
    return found


def _lunch(text: str) -> Lunch:
    if not (match := re.fullmatch(r"([^@]+)(?:@(.+)-(.+))?", text)):
        raise InputError(f"--break '{text}' should look like 60@12:00-14:30.")
    window = [_time(edge) for edge in match.groups()[1:] if edge]
    return Lunch(parse_duration(match[1], "The break"), *window)


def _day_number(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= MAX_TOURS):
        raise InputError(f"'{text}' is not the number of a day, from 1 to {MAX_TOURS}.")
    return int(text)


def _with_own_day(trip: Trip, key: str, text: str) -> Trip:
    number, _, name = key.partition(".")
    readers: dict[str, Any] = {
        "day-start": _time,
        "tmax": lambda text: parse_duration(text, "A day's length"),
        "start": trip.places.anchor_from,
        "end": trip.places.anchor_from,
    }
    if name not in readers:
        raise InputError(f"--day takes N.{', N.'.join(readers)}, as in 1.tmax=4h, not '{key}'.")
    tour, settings = _day_number(number) - 1, trip.settings
    day = replace(settings.day(tour), **{name.replace("-", "_"): readers[name](text)})
    return trip.with_settings(days=settings.days_with(tour, day))
