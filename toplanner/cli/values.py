"""Reads the values of options, as they are typed on the command line."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import replace
from typing import Any

from toplanner.cli.options import number, pairs
from toplanner.errors import InputError
from toplanner.hours.time_of_day import clock_time
from toplanner.problem import MAX_TOURS
from toplanner.trips.model.categories import with_value
from toplanner.trips.model.settings import Anchor, Day, Evening, Lunch, Now
from toplanner.trips.model.trip import Trip
from toplanner.wording import listing, parse_duration


def parse_date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise InputError(f"'{text}' is not a date. Write it as YYYY-MM-DD.") from None


def parse_time(text: str) -> dt.time:
    if (found := clock_time(text)) is None:
        raise InputError(f"'{text}' is not a time of day. Write it as HH:MM.")
    return found


def parse_lunch(text: str) -> Lunch:
    if not (match := re.fullmatch(r"([^@]+)(?:@(.+)-(.+))?", text)):
        raise InputError(f"--break '{text}' should look like 60@12:00-14:30.")
    window = [parse_time(edge) for edge in match.groups()[1:] if edge]
    return Lunch(parse_duration(match[1], "The break"), *window)


def parse_km(text: str, flag: str) -> float | None:
    """Read `6` or `6km`, or `none`, which takes a saved trip's limit away."""
    try:
        return None if text == "none" else float(text.lower().removesuffix("km"))
    except ValueError:
        raise InputError(f"{flag} '{text}' should be a number of km, such as 6.") from None


def parse_evening(text: str) -> Evening | None:
    """Read `18:30-22:30`, or `none`, which takes a saved trip's evening away."""
    if text == "none":
        return None
    if not (match := re.fullmatch(r"([^-–]+)[-–]([^-–]+)", text)):
        raise InputError(f"--evening '{text}' should look like 18:30-22:30.")
    return Evening(*map(parse_time, match.groups()))


def parse_now(text: str) -> Now:
    day, at, time = text.partition("@")
    if not at:
        raise InputError(f"--now '{text}' should look like 1@14:10, which is day 1 at 14:10.")
    return Now(day_number(day.strip()), parse_time(time))


def day_number(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= MAX_TOURS):
        raise InputError(f"'{text}' is not the number of a day, from 1 to {MAX_TOURS}.")
    return int(text)


def own_days(trip: Trip, texts: list[str]) -> tuple[Day, ...]:
    """Return the trip's days with the changes that texts such as `1.tmax=4h` make."""
    readers: dict[str, Any] = {
        "day-start": parse_time,
        "tmax": lambda text: parse_duration(text, "A day's length"),
        "start": trip.places.anchor_from,
        "end": trip.places.anchor_from,
    }
    settings = trip.settings
    for key, text in pairs(texts, "--day"):
        day, _, name = key.partition(".")
        if name not in readers:
            raise InputError(f"--day takes N.{', N.'.join(readers)}, as in 1.tmax=4h, not '{key}'.")
        tour = day_number(day) - 1
        own = replace(settings.day(tour), **{name.replace("-", "_"): readers[name](text)})
        settings = replace(settings, days=settings.days_with(tour, own))
    return settings.days


def by_category(trip: Trip, texts: list[str], what: str) -> dict[str, float]:
    """Read texts such as `Museum=2`. Each category must be a place's, in any letter case."""
    known = {place.category.casefold(): place.category for place in trip.places}
    values = {}
    for category, value in pairs(texts, what):
        if category.casefold() not in known:
            there = listing(filter(None, known.values()), 20) or "none"
            raise InputError(f"No place has the category '{category}'. There are: {there}.")
        values[known[category.casefold()]] = number(value, what)
    return values


def with_counts(
    trip: Trip, counts: dict[str, float], texts: list[str], what: str
) -> dict[str, float]:
    """Return the counts of visits by category, with those added that the texts give."""
    for category, count in by_category(trip, texts, what).items():
        if not category:
            raise InputError(f"{what} needs a category, as in Museum=2.")
        counts = with_value(counts, category, int(count) if count.is_integer() else count)
    return counts


def parse_count(text: str, flag: str) -> int:
    """Read a whole number that is not negative."""
    if not (text.strip().isdecimal() and len(text) < 9):
        raise InputError(f"{flag} needs a whole number, not '{text}'.")
    return int(text)


def fixed_nights(trip: Trip, old: dict[int, Anchor], texts: list[str]) -> dict[int, Anchor]:
    """Return the fixed nights with those that are given as `N=NAME`. `N=` frees a night."""
    nights, given = dict(old), set[int]()
    for text in texts:
        number, equals, name = map(str.strip, text.partition("="))
        if not (equals and number.isdecimal() and len(number) < 9):
            raise InputError(f"--night '{text}' should look like 2=Geilo.")
        if int(number) in given:
            raise InputError(f"Night {number} is given twice.")
        given.add(int(number))
        nights.pop(int(number), None)
        if name:
            is_position = re.fullmatch(r"[-+\d.\se]+,[-+\d.\se]+", name)
            what = f"Night {number}"
            nights[int(number)] = trip.places.anchor_from(name, what) if is_position else name
    return nights
