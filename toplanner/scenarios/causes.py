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
from toplanner.trips.rules.outings import first_outing

MOST_NAMED = 4
#: The reasons for leaving a place out that are worth telling, in words that can follow "is".
_REASONS = {
    exclusions.CLOSED: "not open long enough at the times when you could be there",
    exclusions.OUT_OF_REACH: "out of reach in the time that there is",
    exclusions.NO_WAY: "cut off from the start",
    exclusions.TOO_TIGHT: "within reach only at a quicker pace",
    exclusions.NO_TIME_FOR_BREAK: "within reach only without the break",
    exclusions.ONLY_LOCKED: "within reach only on a locked day",
    exclusions.NO_SUCH_DAY: "fixed to a day after the trip has ended",
    exclusions.SKIPPED: "skipped",
    exclusions.BEYOND_DISTANCE: "beyond the limit on distance",
    exclusions.BEYOND_TRAVEL: "beyond the limit on travel time",
    exclusions.NO_DISTANCE_LEFT: "too far to add within the limit on distance",
    exclusions.NO_TRAVEL_LEFT: "too far to add within the limit on travel time",
    exclusions.NEEDS_EVENING: "within reach only with an evening outing",
    exclusions.WRONG_TIME: "out of reach at the time of day that you chose",
    OVER_BUDGET: "over the budget",
    ENOUGH: "over the limit for that kind of place",
}


def causes(scenario: Scenario, other: Scenario) -> Iterator[str]:
    """Yield clauses, such as `A and B are closed on Mondays`, on places that only `other` visits."""
    trip, reasons = scenario.trip, scenario.left_out()
    hotels = visited_hotels(other, scenario)
    is_moved = trip.settings.date != other.trip.settings.date
    found: dict[str, list[int]] = {}
    for theirs in only_in(other.solved, scenario.solved):
        index = index_in(trip, other.trip, theirs)
        if index is None:
            continue
        reason = reasons.get(index, "")
        cause = (
            "used as the hotel rather than visited"
            if theirs in hotels
            else _REASONS.get(reason, "")
        )
        # A day that is added to a trip takes nothing away, whatever is closed on it.
        if reason == exclusions.CLOSED or (is_moved and reason and not cause):
            closed = _closed_dates(trip, index)
            if cause or len(closed) > len(_closed_dates(other.trip, theirs)):
                cause = _closure(trip, index, closed, is_barred=bool(cause)) or cause
        if cause:
            found.setdefault(cause, []).append(index)
    for cause, indices in found.items():
        verb = "is" if len(indices) == 1 else "are"
        yield f"{names(scenario, indices, MOST_NAMED)} {verb} {cause}"


def visited_hotels(scenario: Scenario, other: Scenario) -> list[int]:
    """Return the places that the scenario visits, and at which the other's days start or end."""
    used = {site.index for ends in other.trip.ends for site in ends} - {None}
    return [i for i in scenario.plan.visited if index_in(other.trip, scenario.trip, i) in used]


def _dates(trip: Trip) -> list[dt.date]:
    return sorted(set(filter(None, map(trip.settings.date_of, range(trip.settings.tours)))))


def _closed_dates(trip: Trip, index: int) -> list[dt.date]:
    return [date for date in _dates(trip) if _is_closed(trip, index, date)]


def _closure(trip: Trip, index: int, closed: list[dt.date], is_barred: bool) -> str:
    """Return words for the dates on which a place is closed, or "" if they do not explain its loss."""
    days, left = len(_dates(trip)), len(_dates(trip)) - len(closed)
    if not closed or (is_barred and left):
        return ""
    weeks = (date + dt.timedelta(weeks=k) for date in closed for k in (-2, -1, 1, 2))
    week = (closed[0] + dt.timedelta(days=k) for k in range(1, 7))
    is_weekly = all(_is_closed(trip, index, date) for date in weeks) and not all(
        _is_closed(trip, index, date) for date in week
    )
    texts = (f"{date:%A}s" if is_weekly else date_text(date, with_year=False) for date in closed)
    text = f"closed on {wording.joined(dict.fromkeys(texts))}"
    return f"{text}, which leaves {left} of the {days} days" if left else text


def _is_closed(trip: Trip, index: int, date: dt.date) -> bool:
    # From the early morning, as the small hours may belong to the night before.
    all_day = replace(first_outing(trip, 0), date=date, departure=5 * 60, limit=19 * 60 - 1)
    cases = openings_by_date(trip, trip.places[index], all_day)
    return bool(cases) and not cases[0][1]


def break_difference(first: Scenario, second: Scenario) -> Iterator[str]:
    """Yield a sentence if only one plan has breaks, since equal hours are then not equal time."""
    for one, other in ((first, second), (second, first)):
        pauses = [tour.pause for tour in one.plan.tours if tour.pause]
        has_lunch = any(stop.meal == "lunch" for tour in other.plan.tours for stop in tour.stops)
        if pauses and not (has_lunch or any(tour.pause for tour in other.plan.tours)):
            time = wording.duration(sum(p.end - p.begin for p in pauses), one.trip.planar)
            lunch = one.trip.in_force.lunch
            is_lunch = lunch is not None and 11 <= lunch.after.hour < 15
            yield (
                f"{one.quoted} spends {time} on {'lunch' if is_lunch else 'breaks'}, and no "
                f"{tour_noun(other.trip)} of {other.quoted} has a break."
            )
