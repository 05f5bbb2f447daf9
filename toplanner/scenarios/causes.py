"""Finds what, apart from time, keeps one scenario from the places that another visits."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from toplanner import wording
from toplanner.scenarios.differences import index_in, only_in
from toplanner.scenarios.phrases import names
from toplanner.scenarios.scenario import Scenario
from toplanner.trips.explanation import exclusions
from toplanner.trips.explanation.timetable import date_text
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.rules.limits import ENOUGH, OVER_BUDGET
from toplanner.trips.rules.opening_hours import openings_by_date
from toplanner.trips.rules.outings import daytime_outing

MOST_NAMED = 4
#: The reasons for leaving a place out that are worth telling, in words that can follow "is".
_REASONS = {
    exclusions.CLOSED: "not open long enough at the times when you could be there",
    exclusions.OUT_OF_REACH: "out of reach in the time that there is",
    exclusions.NO_WAY: "cut off from the start",
    exclusions.TOO_TIGHT: "within reach only at a quicker pace",
    exclusions.NO_TIME_FOR_BREAK: "within reach only without the break",
    exclusions.ONLY_LOCKED: "within reach only on a locked day",
    exclusions.NO_SUCH_DAY: "fixed to a day that there is not",
    exclusions.SKIPPED: "skipped",
    OVER_BUDGET: "over the budget",
    ENOUGH: "over the limit for that kind of place",
}


def causes(scenario: Scenario, other: Scenario) -> Iterator[str]:
    """Yield clauses, such as `A and B are closed on Mondays`, on places that only `other` visits."""
    trip, reasons = scenario.trip, scenario.left_out()
    new_dates = sorted(_dates(trip) - _dates(other.trip))
    found: dict[str, list[int]] = {}
    for theirs in only_in(other.solved, scenario.solved):
        index = index_in(trip, other.trip, theirs)
        if index is None or index not in reasons:
            continue
        cause = _REASONS.get(reasons[index], "")
        # A day that is added to a trip takes nothing away, whatever is closed on it.
        is_moved = trip.settings.date != other.trip.settings.date
        if (is_moved or reasons[index] == exclusions.CLOSED) and cause != "skipped":
            dates = new_dates if is_moved else sorted(_dates(trip))
            cause = _closure(trip, index, dates) or cause
        if cause:
            found.setdefault(cause, []).append(index)
    for cause, indices in found.items():
        yield f"{names(scenario, indices, MOST_NAMED)} {'is' if len(indices) == 1 else 'are'} {cause}"


def _dates(trip: Trip) -> set[dt.date]:
    return set(filter(None, map(trip.settings.date_of, range(trip.settings.tours))))


def _closure(trip: Trip, index: int, dates: list[dt.date]) -> str:
    """Return words for the first of the dates on which the place does not open at all, or ""."""
    date = next((date for date in dates if _is_closed(trip, index, date)), None)
    if date is None:
        return ""
    weeks = (date + dt.timedelta(weeks=k) for k in (-2, -1, 1, 2))
    is_weekly = all(_is_closed(trip, index, other) for other in weeks)
    days = (date + dt.timedelta(days=k) for k in range(1, 7))
    if is_weekly and not all(_is_closed(trip, index, other) for other in days):
        return f"closed on {date:%A}s"
    return f"closed on {date_text(date, with_year=False)}"


def _is_closed(trip: Trip, index: int, date: dt.date) -> bool:
    # From the early morning, as the small hours may belong to the night before.
    whole_day = replace(daytime_outing(trip, 0), date=date, departure=5 * 60, limit=19 * 60 - 1)
    cases = openings_by_date(trip, trip.places[index], whole_day)
    return bool(cases) and not cases[0][1]


def break_difference(first: Scenario, second: Scenario) -> Iterator[str]:
    """Yield a sentence if only one plan has breaks, since equal hours are then not equal time."""
    for one, other in ((first, second), (second, first)):
        pauses = [tour.pause for tour in one.plan.tours if tour.pause]
        if pauses and not any(tour.pause for tour in other.plan.tours):
            time = wording.duration(sum(p.end - p.begin for p in pauses), one.trip.planar)
            lunch = one.trip.in_force.lunch
            is_lunch = lunch is not None and 11 <= lunch.after.hour < 15
            yield (
                f"{one.quoted} spends {time} on {'lunch' if is_lunch else 'breaks'}, and no "
                f"{tour_noun(other.trip)} of {other.quoted} has a break."
            )
