"""What a traveller is told of opening hours: beside the text, on a stop, and for the whole trip."""

from __future__ import annotations

from collections.abc import Iterator

from toplanner import wording
from toplanner.hours import read_hours
from toplanner.hours.days import WEEK
from toplanner.hours.schedule import Schedule
from toplanner.hours.summary import hours_text, summary, weekdays_text
from toplanner.trips.model.places import Place
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.opening_hours import almanac_for, beginnings, cases_of

NOT_UNDERSTOOD = "not understood, so counted as open"
LISTED_PLACES = 6


def reading_of(hours: str) -> str:
    """Such as `Tue-Sun 10:00-18:00, closed Mon`. Empty where there are no hours."""
    schedule = read_hours(hours)
    return summary(schedule) if schedule.rules else NOT_UNDERSTOOD * bool(hours)


def doubts_of(hours: str) -> list[str]:
    """What is guessed, odd or left over in a reading."""
    schedule = read_hours(hours)
    unread = [f"not understood: '{wording.excerpt(part)}'" for part in schedule.unread[:3]]
    return [*schedule.doubts, *unread] if schedule.rules else []


def is_doubtful(hours: str) -> bool:
    return bool(hours and (read_hours(hours).unread or read_hours(hours).doubts))


def marked_reading(hours: str) -> str:
    doubts = "; ".join(doubts_of(hours))
    return reading_of(hours) + f" (check: {doubts})" * bool(doubts)


def stop_notes(trip: Trip, tour: int, index: int, begin: float) -> tuple[str, ...]:
    """What could still leave the traveller before a locked door."""
    place = trip.places[index]
    if not place.hours or trip.settings.plain:
        return ()
    schedule = read_hours(place.hours)
    notes = ["check the hours"] * is_doubtful(place.hours)
    if trip.settings.date:
        return (*notes, *filter(None, [_unknown_holidays(trip, place, tour)]))
    if any(days.are_exceptions for days in schedule.usual.all_days):
        return (*notes, "open only on certain dates")
    weekdays, all_year = open_weekdays(trip, tour, index, begin)
    limits = [weekdays_text(weekdays)] * (weekdays != WEEK)
    limits += ["part of the year"] * (not all_year or schedule.follows_sun)
    notes += [f"open at this time only {', '.join(limits)}"] * bool(limits)
    return tuple(notes)


def open_weekdays(trip: Trip, tour: int, index: int, begin: float) -> tuple[frozenset[int], bool]:
    """The weekdays on which a visit can begin then, and whether that is so all year."""
    fitting, others = set[int](), set[int]()
    for date, openings in cases_of(trip, trip.places[index], tour):
        windows = beginnings(openings, trip.visit(index))
        fits = any(first - 1e-6 <= begin <= last + 1e-6 for first, last in windows)
        (fitting if fits else others).add(date.weekday())
    return frozenset(fitting or WEEK), not fitting & others


def _unknown_holidays(trip: Trip, place: Place, tour: int) -> str:
    schedule, date = read_hours(place.hours), trip.settings.date_of(tour)
    if date is None or not (schedule.names_public_holidays or schedule.names_school_holidays):
        return ""
    almanac = almanac_for(trip, place)
    if schedule.names_school_holidays:
        return "its hours name school holidays, which are not known here for sure"
    if almanac.is_public_holiday(date):
        return ""
    kind = "local" if almanac.knows_national_holidays(date.year) else "public"
    return f"its hours name holidays, and {kind} holidays are not known here"


def hours_warnings(trip: Trip) -> Iterator[str]:
    places = (trip.places[index] for index in trip.candidates)
    read = [(place, read_hours(place.hours)) for place in places if place.hours]

    if trip.settings.plain:
        if read or any(trip.places[index].booked_at for index in trip.candidates):
            yield "In the plain problem, opening hours and booked times do not count."
        return

    def some(names: list[str]) -> tuple[str, str]:
        return wording.count(len(names), "place"), wording.listing(names, LISTED_PLACES)

    def quoted(place: Place, text: str) -> str:
        return f"{place.name} ('{wording.excerpt(text, 30)}')"

    if names := [quoted(place, place.hours) for place, s in read if not s.rules]:
        yield "The opening hours of {} are not understood, so they count as open: {}.".format(
            *some(names)
        )
    if names := [quoted(place, s.unread[0]) for place, s in read if s.rules and s.unread]:
        yield "Part of the opening hours of {} is not understood, so check them: {}.".format(
            *some(names)
        )
    if names := [f"{place.name} ({s.doubts[0]})" for place, s in read if s.doubts]:
        yield "The opening hours of {} are a guess or look odd, so check them: {}.".format(
            *some(names)
        )
    if trip.settings.date:
        tours = range(1 if trip.settings.parties else trip.settings.tours)
        if names := [p.name for p, _ in read if any(_unknown_holidays(trip, p, t) for t in tours)]:
            yield (
                "The opening hours of {} name holidays, and not all holidays are known there, so "
                "check your dates: {}.".format(*some(names))
            )
    elif names := [place.name for place, s in read if _varies(s)]:
        yield (
            "With no date, a visit is at a time when its place is open on some day of the week. "
            "Set a date to be sure of {}: {}.".format(*some(names))
        )


def _varies(schedule: Schedule) -> bool:
    return (
        schedule.follows_sun
        or any(days.periods or days.are_exceptions for days in schedule.all_days)
        or len(schedule.daily_hours) > 1
    )


def hours_that_day(trip: Trip, tour: int, index: int) -> str:
    """The place's hours on the tour's date. With no date, its reading."""
    place, date = trip.places[index], trip.settings.date_of(tour)
    schedule = read_hours(place.hours)
    if not schedule.rules or trip.settings.plain:
        return ""
    today = hours_text(schedule.hours_on(date, almanac_for(trip, place))) if date else ""
    return f"open {today}" if today else summary(schedule)
