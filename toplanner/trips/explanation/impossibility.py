"""Why a trip has no plan: the simplest cause that is enough by itself."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from itertools import combinations

from toplanner import wording
from toplanner.checker import BrokenPlanError, schedule
from toplanner.plan import Plan
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.tours import tour_of
from toplanner.trips.evaluation.violations import tour_sentences
from toplanner.trips.explanation.exclusions import (
    NO_SCORE,
    NO_SUCH_DAY,
    NOT_ALONE,
    ONLY_LOCKED,
    TOO_TIGHT,
)
from toplanner.trips.model.settings import minutes
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.rules.limits import Limit, limits_of
from toplanner.trips.rules.opening_hours import beginnings, openings_by_date
from toplanner.trips.rules.windows import booked_after


def why_locks_fail(compiled: CompiledTrip) -> str:
    """Empty if every locked tour keeps its rules, or is wanted anyway."""
    trip, sentences = compiled.trip, []
    for number, stops in compiled.locks.items():
        try:
            tour = tour_of(compiled, number, stops)
        except BrokenPlanError as error:
            sentences.append(str(error))
        else:
            sentences += tour_sentences(trip, number, tour) * (not trip.settings.day(number).anyway)
    return " ".join(["The locked stops do not fit.", *sentences]) * bool(sentences)


def why_impossible(compiled: CompiledTrip, plan: Plan, obstacles: Mapping[int, str]) -> str:
    trip = compiled.trip
    required = [
        compiled.indices[node]
        for node in plan.conflict or sorted(compiled.residual.problem.required)
    ]
    barred = {i: obstacles[i] for i in required if obstacles.get(i, NOT_ALONE) != NOT_ALONE}
    causes = (
        *_ways_home(compiled),
        *(
            _booking(compiled, i, why)
            for i, why in barred.items()
            if trip.booked_at(i) and why not in (NO_SUCH_DAY, ONLY_LOCKED)
        ),
    )
    if causes:
        return causes[0]
    if barred:
        named = (f"{trip.places[index].name} ({why})" for index, why in barred.items())
        return f"These must-see places fit in no tour: {wording.listing(named, 20)}."
    limits = limits_of(trip)
    for cause in (*_clashes(compiled), *_limits(compiled, limits, obstacles)):
        return cause
    names = wording.listing((trip.places[index].name for index in required), 20)
    more = "Allow more time" + ", choose a quicker pace" * (trip.pace_factor > 1)
    more += ", move a booking" * any(map(trip.booked_at, required))
    more += f", unlock a {tour_noun(trip)}" * bool(compiled.locks)
    if not limits:
        return f"The must-see places do not all fit: {names}. {more}, or require fewer."
    rules = [limit.text for limit in limits] + [f"the must-see places, {names}"] * bool(names)
    return (
        f"In the time there is, no plan keeps to all of: {'; '.join(rules)}. {more}, or ask less."
    )


def _ways_home(compiled: CompiledTrip) -> Iterator[str]:
    trip, problem = compiled.trip, compiled.problem
    for number, shift in enumerate(problem.shifts):
        if number in compiled.locks or schedule(problem, shift, ()):
            continue
        (start, end), direct = trip.ends[number], problem.times[shift.start, shift.end]
        if math.isinf(direct):
            yield f"There is no way from {start.name} to {end.name} in the time allowed."
            continue
        yield (
            f"Going straight from {start.name} to {end.name} takes "
            f"{wording.duration(direct, trip.planar)}{_at_pace(compiled)}"
            f"{' plus the break' if direct <= shift.limit else ''}, and tour {number + 1} has "
            f"only {wording.duration(shift.limit, trip.planar)}."
        )


def _at_pace(compiled: CompiledTrip) -> str:
    return f" at the {compiled.trip.in_force.pace} pace" * (compiled.trip.pace_factor > 1)


def _booking(compiled: CompiledTrip, index: int, obstacle: str) -> str:
    trip, place = compiled.trip, compiled.trip.places[index]
    tour = (place.day or 1) - 1
    after, visit = booked_after(trip, index, compiled.outings[tour]), trip.visit(index)
    assert after is not None
    shift = compiled.problem.shifts[tour]
    cases = openings_by_date(trip, place, compiled.outings[tour])
    windows = beginnings((opening for _, openings in cases for opening in openings), visit)
    if after + visit > shift.limit:
        leaves = wording.clock(trip.departure(tour))
        cause = f"the day runs from {leaves} to {wording.clock(trip.departure(tour) + shift.limit)}"
    elif cases and not any(first <= after <= last for first, last in windows):
        cause = "it is not open for the whole visit then. If the booking is right, clear its hours"
    elif obstacle == TOO_TIGHT:
        cause = f"that is too tight{_at_pace(compiled)}. Choose a quicker pace, or a longer day"
    elif compiled.problem.times[shift.start, compiled.node_of[index]] > after:
        cause = "there is no time to get there. Leave earlier"
    else:
        cause = "that leaves no time for " + "the break or " * bool(shift.pause) + "the way back"
    day = f" on day {place.day}" * bool(place.day)
    return f"{place.name} is booked{day} at {place.booked_at:%H:%M}, but {cause}."


def _clashes(compiled: CompiledTrip) -> Iterator[str]:
    """Bookings that do not fit together, even with nothing else."""
    trip, problem = compiled.trip, compiled.problem
    booked = [index for index in compiled.indices if trip.booked_at(index)]
    for pair in combinations(booked[:100], 2):
        first, second = (trip.places[index] for index in pair)
        nodes = [compiled.node_of[index] for index in pair]
        if first.day == second.day and (first.day or len(problem.shifts) == 1):
            shift = problem.shifts[(first.day or 1) - 1]
            if not (schedule(problem, shift, nodes) or schedule(problem, shift, nodes[::-1])):
                yield (
                    f"The bookings of {first.name} at {first.booked_at:%H:%M} and {second.name} at "
                    f"{second.booked_at:%H:%M} clash: the visits and the way between them do not "
                    f"fit{' beside the break' * bool(shift.pause)}{_at_pace(compiled)}."
                )
    for moment in sorted({_minute(trip, index) for index in booked}):
        at_once = [i for i in booked if 0 <= moment - _minute(trip, i) < trip.visit(i)]
        if len(at_once) > len(problem.shifts):
            yield (
                f"At {wording.clock(moment)}, {len(at_once)} visits are booked, and the trip has "
                f"only {wording.count(len(problem.shifts), tour_noun(trip))}: "
                f"{wording.listing(trip.places[i].name for i in at_once)}."
            )


def _minute(trip: Trip, index: int) -> float:
    return minutes(trip.places[index].booked_at or dt.time())


def _limits(
    compiled: CompiledTrip, limits: list[Limit], obstacles: Mapping[int, str]
) -> Iterator[str]:
    trip = compiled.trip
    required = {
        compiled.indices[n] for n in compiled.problem.required.union(*compiled.locks.values())
    }
    given = "must-see places" + " and locked stops" * bool(compiled.locks)
    usable = {i for i in compiled.indices if obstacles.get(i, NOT_ALONE) in (NOT_ALONE, NO_SCORE)}
    usable |= required
    for limit in limits:
        if not limit.allows(limit.total(required)):
            names = wording.listing(
                (trip.places[i].name for i in sorted(required & limit.weights.keys())), 20
            )
            yield f"The {given} alone go beyond {limit.text}: {names}."
        members = usable & limit.weights.keys()
        if len(members) < limit.low:
            yield f"You asked for {limit.text}, and only {len(members)} can be visited."
        for other in limits if limit.low > 0 else ():
            cheapest = sorted(members - required, key=lambda i: other.weights.get(i, 0))
            needed = max(int(limit.low - limit.total(required)), 0)
            if not other.allows(other.total([*required, *cheapest[:needed]])):
                yield f"{limit.text[0].upper()}{limit.text[1:]} cannot be had with {other.text}."
