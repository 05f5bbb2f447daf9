"""What a traveller is told of opening hours: beside the text, on a stop, and for the whole trip."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace

from toplanner import wording
from toplanner.hours import read_hours
from toplanner.hours.days import WEEK
from toplanner.hours.schedule import DAY, Schedule
from toplanner.hours.summary import hours_text, summary, weekdays_text
from toplanner.messages import Message, Template, rules, shortlist
from toplanner.trips.model.itinerary import Stop
from toplanner.trips.model.places import Place
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.opening_hours import (
    almanac_for,
    beginnings,
    openings_by_date,
    schedule_of,
)
from toplanner.trips.rules.outings import Outing, outings_of, whole_day

NOT_UNDERSTOOD = "not understood, so counted as open"
LISTED_PLACES = 6
#: A place that closes within this many minutes of a visit's end says so in the timetable.
SOON = 60


def reading_of(hours: str) -> str:
    """Return how the hours were read, such as `Tue-Sun 10:00-18:00, closed Mon`, or "" for none."""
    schedule = read_hours(hours)
    if schedule.rules:
        return summary(schedule)
    return NOT_UNDERSTOOD if hours else ""


def doubts_of(hours: str) -> list[str]:
    """Return what was guessed, looks odd or was left over when the hours were read."""
    schedule = read_hours(hours)
    unread = [f"not understood: '{wording.excerpt(part)}'" for part in schedule.unread[:3]]
    return [*schedule.doubts, *unread] if schedule.rules else []


def is_doubtful(hours: str) -> bool:
    """Return whether any of the text was not understood, was guessed or looks odd."""
    return bool(hours and (read_hours(hours).unread or read_hours(hours).doubts))


def marked_reading(hours: str) -> str:
    """Return how the hours were read, followed by any doubts about that."""
    doubts = "; ".join(doubts_of(hours))
    return f"{reading_of(hours)} (check: {doubts})" if doubts else reading_of(hours)


def stop_notes(trip: Trip, outing: Outing, index: int, begin: float) -> Iterator[Message]:
    """Yield the reasons why the traveller could still find the place closed at that time."""
    place = trip.places[index]
    if not place.hours and (assumed := trip.hours_of(place)):
        yield rules.HOURS_ASSUMED(hours=reading_of(assumed).removeprefix("daily "))
    if not place.hours or trip.settings.plain:
        return
    schedule = read_hours(place.hours)
    if is_doubtful(place.hours):
        yield rules.CHECK_HOURS()
    if outing.date:
        if note := _unknown_holidays(trip, place, outing.date):
            yield note
    elif any(days.are_exceptions for days in schedule.usual.all_days):
        yield rules.OPEN_ON_CERTAIN_DATES()
    else:
        weekdays, all_year = open_weekdays(trip, outing, index, begin)
        all_year = all_year and not schedule.follows_sun
        if weekdays != WEEK or not all_year:
            named = "" if weekdays == WEEK else weekdays_text(weekdays)
            yield rules.OPEN_ONLY(weekdays=named, all_year=all_year)


def open_weekdays(
    trip: Trip, outing: Outing, index: int, begin: float
) -> tuple[frozenset[int], bool]:
    """Return the weekdays on which a visit can begin at `begin`, and whether that holds all year."""
    fitting, others = set[int](), set[int]()
    for date, openings in openings_by_date(trip, trip.places[index], outing):
        windows = beginnings(openings, trip.visit(index))
        fits = any(first - 1e-6 <= begin <= last + 1e-6 for first, last in windows)
        (fitting if fits else others).add(date.weekday())
    return frozenset(fitting or WEEK), not fitting & others


def _unknown_holidays(trip: Trip, place: Place, date: dt.date) -> Message | None:
    """Return a note if the place's hours depend on whether the date is a holiday, which is unknown."""
    schedule = read_hours(place.hours)
    if schedule.names_school_holidays:
        return rules.SCHOOL_HOLIDAYS_UNKNOWN()
    if not schedule.names_public_holidays:
        return None
    almanac = almanac_for(trip, place)
    if almanac.is_public_holiday(date):
        return None
    if almanac.knows_national_holidays(date.year):
        return rules.LOCAL_HOLIDAYS_UNKNOWN()
    return rules.PUBLIC_HOLIDAYS_UNKNOWN()


def hours_warnings(trip: Trip) -> Iterator[Message]:
    """Yield a warning for each kind of doubt about the hours of the places that may be visited."""
    places = [trip.places[index] for index in trip.candidates]
    if trip.settings.plain:
        if any(place.hours or place.booked_at for place in places):
            yield rules.HOURS_SET_ASIDE()
        return
    read = [(place, read_hours(place.hours)) for place in places if place.hours]

    def about(template: Template, named: Sequence[str]) -> Message:
        return template(count=len(named), places=shortlist(named, LISTED_PLACES))

    def quoted(place: Place, text: str) -> Message:
        return rules.PLACE_WITH_HOURS(name=place.name, hours=wording.excerpt(text, 30))

    if unread := [quoted(place, place.hours) for place, s in read if not s.rules]:
        yield about(rules.HOURS_UNREAD, unread)
    if partly := [quoted(place, s.unread[0]) for place, s in read if s.rules and s.unread]:
        yield about(rules.HOURS_PARTLY_UNREAD, partly)
    if odd := [rules.PLACE_WITH_DOUBT(name=p.name, doubt=s.doubts[0]) for p, s in read if s.doubts]:
        yield about(rules.HOURS_DOUBTFUL, odd)
    if dates := {outing.date for outing in outings_of(trip) if outing.date}:
        naming = (p for p, s in read if s.names_public_holidays or s.names_school_holidays)
        if names := [p.name for p in naming if any(_unknown_holidays(trip, p, d) for d in dates)]:
            yield about(rules.HOURS_NAME_HOLIDAYS, names)
    elif names := [place.name for place, schedule in read if _varies(schedule)]:
        yield about(rules.HOURS_NEED_DATE, names)


def _varies(schedule: Schedule) -> bool:
    return (
        schedule.follows_sun
        or any(days.periods or days.are_exceptions for days in schedule.all_days)
        or len(schedule.daily_hours) > 1
    )


def hours_that_bind(trip: Trip, day: int, stop: Stop, has_waited: bool) -> str:
    """Return what the traveller must know of the hours at this stop, such as `closes at 17:00`.

    That is the opening that is waited for, or else a closing or a last entry within the hour.
    """
    if trip.planar or not trip.places[stop.index].hours:  # Assumed hours have a note of their own.
        return ""
    leaves = trip.departure(day)
    outing = whole_day(trip, day)
    outing = replace(outing, limit=max(outing.limit, stop.leave) + 2 * SOON)
    current = [
        opening
        for _, openings in openings_by_date(trip, trip.places[stop.index], outing)
        for opening in openings
        if opening.opens <= stop.begin + 1e-6 and stop.leave <= opening.closes + 1e-6
    ]
    if not current:
        return ""
    # With no date, the days differ, and the strictest one is the one to know.
    opens = max(opening.opens for opening in current)
    _, closes, last_entry = min(current, key=lambda opening: opening.closes)
    if has_waited and stop.begin - opens < 5:
        return f"opens at {wording.clock((leaves + opens) % DAY)}"
    if last_entry < closes and last_entry - stop.begin <= SOON:
        return f"last entry at {wording.clock((leaves + last_entry) % DAY)}"
    return (
        f"closes at {wording.clock((leaves + closes) % DAY)}" if closes - stop.leave <= SOON else ""
    )


def hours_that_day(trip: Trip, day: int, index: int) -> str:
    """Return the place's hours on that day, counted from 0. With no date, return all its hours."""
    place, date = trip.places[index], trip.settings.date_of(day)
    if not place.hours or (schedule := schedule_of(trip, place)) is None:
        return ""
    today = hours_text(schedule.hours_on(date, almanac_for(trip, place))) if date else ""
    return f"open {today}" if today else summary(schedule)
