"""Gives the simplest cause that is enough to leave a trip with no plan, without solving anything.

planning/diagnosis.py takes longer, and finds every rule that takes part and what would help.
"""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, combinations

from toplanner.checker import BrokenPlanError, schedule
from toplanner.messages import impossibility as causes
from toplanner.messages import is_about, nights, shortlist
from toplanner.plan import Plan
from toplanner.problem import Row
from toplanner.solvers.hotels.sequences import Sequences
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.evaluator import used_on
from toplanner.trips.evaluation.tours import day_of
from toplanner.trips.evaluation.violations import tour_sentences
from toplanner.trips.explanation.exclusions import (
    BEYOND_DISTANCE,
    BEYOND_TRAVEL,
    GROUP_DOES_NOT_FIT,
    NO_SCORE,
    NO_SUCH_DAY,
    NOT_ALONE,
    ONLY_LOCKED,
)
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.settings import minutes
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.rules.day_limits import day_limit_texts
from toplanner.trips.rules.limits import Limit, limits_from_now, limits_of
from toplanner.trips.rules.opening_hours import beginnings, openings_by_date
from toplanner.trips.rules.times_of_day import is_for_evening
from toplanner.trips.rules.windows import booked_after

MOST_NAMED = 20
#: The reasons that keep a booked place out, whatever its time is.
_NOT_OF_BOOKING = (NO_SUCH_DAY, ONLY_LOCKED, BEYOND_DISTANCE, BEYOND_TRAVEL, GROUP_DOES_NOT_FIT)


def cause_of(itinerary: Itinerary) -> str:
    """Return the warning that says why there is no plan, or an empty string."""
    return next((note for note in itinerary.warnings if is_about(note, "no-plan")), "")


def why_locks_fail(compiled: CompiledTrip) -> str:
    """Return the rules that locked days break, unless those are wanted anyway, or an empty string."""
    trip, faults = compiled.trip, list[str]()
    tours = tuple(compiled.locks.get(tour, ()) for tour in range(len(compiled.outings)))
    for number in (tour for tour in compiled.locks if tour < trip.settings.tours):
        try:
            tour = day_of(compiled, number, tours)
        except BrokenPlanError as error:
            faults.append(str(error))
        else:
            if not compiled.is_kept_anyway(number):
                faults += tour_sentences(trip, number, tour)
    return causes.LOCKS_DO_NOT_FIT(faults=faults) if faults else ""


def why_impossible(compiled: CompiledTrip, plan: Plan, exclusions: Mapping[int, str]) -> str:
    """Return the cause for a trip that a solver has proved to have no plan."""
    trip, labels = compiled.trip, compiled.trip.places.labels
    nodes = plan.conflict or sorted(compiled.residual.problem.required)
    required = [compiled.indices[node] for node in nodes]
    barred = {i: exclusions[i] for i in required if exclusions.get(i, NOT_ALONE) != NOT_ALONE}
    for cause in chain(_impossible_nights(compiled), _unreachable_ends(compiled)):
        return cause
    for index, reason in barred.items():
        if trip.booked_at(index) and reason not in _NOT_OF_BOOKING:
            return _failed_booking(compiled, index)
    if barred:
        named = (f"{labels[index]} ({reason})" for index, reason in barred.items())
        return causes.MUST_SEES_BARRED(places=shortlist(named, MOST_NAMED))
    limits = limits_of(trip)
    for cause in chain(_clashing_bookings(compiled), _broken_limits(compiled, limits, exclusions)):
        return cause
    names = shortlist((labels[index] for index in required), MOST_NAMED)
    rules = [*(limit.text for limit in limits), *day_limit_texts(trip).values()]
    if choices := compiled.choices:
        is_long = choices.min_nights > 1
        rules.append(
            nights.SHORTEST_STAY(count=choices.min_nights) if is_long else nights.THE_NIGHTS()
        )
    if not rules:
        return causes.MUST_SEES_DO_NOT_FIT(names=names)
    if names:
        rules.append(causes.THE_MUST_SEES(names=names))
    return causes.RULES_DO_NOT_FIT(rules=rules)


def _impossible_nights(compiled: CompiledTrip) -> Iterator[str]:
    """Yield a cause if a road trip has no possible nights, even with no stop."""
    trip, choices = compiled.trip, compiled.choices
    if choices is None:
        return
    if choices.is_hopeless:
        first, pace = choices.numbers.start, trip.in_force.pace
        yield nights.NO_CHAIN_OF_NIGHTS(
            start=trip.ends[first][0].name,
            end=trip.ends[-1][1].name,
            days=trip.settings.tours - first,
            pace=pace,
            fixed=sum(site is not None for site in trip.nights[first:]),
            limits=list(day_limit_texts(trip).values()),
        )
    sequences = Sequences(compiled.hotel_problem)
    if not sequences.has_long_stays():
        yield nights.STAYS_TOO_SHORT(count=choices.min_nights)
    if trip.in_force.budget is not None:
        budget = limits_from_now(trip)[0]
        if not budget.allows(least := sequences.least_price(Row(choices.prices))):
            cause = nights.COMING_NIGHTS_OVER_BUDGET if budget.used else nights.NIGHTS_OVER_BUDGET
            yield cause(amount=least, currency=trip.places.currency, limit=budget.text)


def _unreachable_ends(compiled: CompiledTrip) -> Iterator[str]:
    """Yield a cause for each tour that cannot get from its start to its end, even with no stop."""
    trip, problem = compiled.trip, compiled.problem
    for number, shift in enumerate(problem.shifts):
        if number in compiled.locks or schedule(problem, shift, ()):
            continue
        start, end = (compiled.sites[node].name for node in (shift.start, shift.end))
        direct = float(problem.times[shift.start, shift.end])
        used, day = used_on(compiled, number, ()), compiled.outings[number].day
        exceeded = [limit for limit in compiled.day_limits if limit.excess(day, used[limit.name])]
        if math.isinf(direct):
            yield causes.NO_WAY_TO_END(start=start, end=end)
        elif exceeded:
            limit = day_limit_texts(trip)[exceeded[0].name]
            yield causes.END_BEYOND_LIMIT(start=start, end=end, limit=limit)
        else:
            yield causes.END_TOO_FAR(
                start=start,
                end=end,
                takes=direct,
                limit=shift.limit,
                tour=number + 1,
                pace=trip.in_force.pace,
                planar=trip.planar,
            )


def _failed_booking(compiled: CompiledTrip, index: int) -> str:
    """Return why a booking cannot be kept, even with no other stop."""
    trip, place = compiled.trip, compiled.trip.places[index]
    tours, pace = compiled.tours_on(trip.day_of(index)), trip.in_force.pace
    late = is_for_evening(trip, index)
    tour = next((k for k in tours if compiled.outings[k].is_evening == late), tours[0])
    after, visit = booked_after(trip, index, compiled.outings[tour]), trip.visit(index)
    assert after is not None
    shift = compiled.problem.shifts[tour]
    cases = openings_by_date(trip, place, compiled.outings[tour])
    windows = beginnings((opening for _, openings in cases for opening in openings), visit)
    if after + visit > shift.limit:
        leaves = compiled.outings[tour].departure
        cause = causes.BOOKED_OUTSIDE_DAY(first=leaves, last=leaves + shift.limit)
    elif cases and not any(first <= after <= last for first, last in windows):
        cause = causes.BOOKED_WHEN_CLOSED()
    elif compiled.travel.times[shift.start, compiled.node_of[index]] > after:
        cause = causes.BOOKED_TOO_EARLY(pace=pace)
    else:
        cause = causes.BOOKED_TOO_LATE(has_break=bool(compiled.outings[tour].pause), pace=pace)
    name = trip.places.labels[index]
    return causes.BOOKING_FAILS(name=name, day=place.day, minute=_minute(trip, index), cause=cause)


def _clashing_bookings(compiled: CompiledTrip) -> Iterator[str]:
    """Yield a cause for bookings that do not fit together, even with nothing else."""
    trip, problem, labels = compiled.trip, compiled.untied, compiled.trip.places.labels
    booked = [index for index in compiled.indices if trip.booked_at(index)]
    for pair in combinations(booked[:100], 2):
        day, other_day = map(trip.day_of, pair)
        nodes = [compiled.node_of[index] for index in pair]
        shifts = [problem.shifts[tour] for tour in compiled.tours_on(day)]
        shifts = [shift for shift in shifts if any(map(shift.windows_of, nodes))]
        if day == other_day and len(shifts) == 1:
            shift = replace(shifts[0], capacities=())
            if not (schedule(problem, shift, nodes) or schedule(problem, shift, nodes[::-1])):
                yield causes.BOOKINGS_CLASH(
                    names=[labels[index] for index in pair],
                    minutes=[_minute(trip, index) for index in pair],
                    has_break=bool(shift.pause and shift.pause.latest < shift.limit),
                    pace=trip.in_force.pace,
                )
    for moment in sorted({_minute(trip, index) for index in booked}):
        at_once = [labels[i] for i in booked if 0 <= moment - _minute(trip, i) < trip.visit(i)]
        if len(at_once) > (tours := trip.settings.tours):
            yield causes.TOO_MANY_BOOKINGS(
                minute=moment, names=at_once, tours=tours, noun=tour_noun(trip)
            )


def _minute(trip: Trip, index: int) -> float:
    return minutes(trip.places[index].booked_at or dt.time())


def _broken_limits(
    compiled: CompiledTrip, limits: list[Limit], exclusions: Mapping[int, str]
) -> Iterator[str]:
    """Yield a cause for each limit that no choice of places can keep, however much time there is."""
    labels, locked = compiled.trip.places.labels, compiled.locks.values()
    required = {compiled.indices[node] for node in compiled.problem.required.union(*locked)}
    usable = {i for i in compiled.indices if exclusions.get(i, NOT_ALONE) in (NOT_ALONE, NO_SCORE)}
    usable |= required
    for limit in limits:
        if not limit.allows(limit.total(required)):
            names = (labels[index] for index in sorted(required & limit.weights.keys()))
            template = causes.LOCKS_OVER_LIMIT if locked else causes.MUST_SEES_OVER_LIMIT
            yield template(limit=limit.text, names=shortlist(names, MOST_NAMED))
        members = usable & limit.weights.keys()
        if len(members) < limit.low:
            yield causes.TOO_FEW_OF_CATEGORY(limit=limit.text, count=len(members))
        for other in limits if limit.low > 0 else ():
            cheapest = sorted(members - required, key=lambda i: other.weights.get(i, 0))
            needed = max(int(limit.low - limit.total(required)), 0)
            if not other.allows(other.total([*required, *cheapest[:needed]])):
                yield causes.LIMITS_CLASH(first=limit.text, second=other.text)
