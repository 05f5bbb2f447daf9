"""Finds out whether a plan whose days are mostly empty would fit in fewer of them."""

from __future__ import annotations

from toplanner.checker import is_valid, schedule
from toplanner.plan import Tours
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.planning.continuity import insert_run

#: Days are mostly empty if the plan takes less than this share of their time.
MOSTLY_EMPTY = 0.6
#: A plan with more stops than this would take too long to pack.
MOST_STOPS = 120


def in_fewer_days(compiled: CompiledTrip, tours: Tours) -> Tours | None:
    """Return the residual Problem's tours with as many late days emptied as insertion can manage.

    Return None if the days are not mostly empty, or if none of them can be spared.
    """
    trip, problem = compiled.trip, compiled.residual.problem
    outings = [compiled.outings[tour] for tour in compiled.residual.open_tours]
    stops = [node for tour in tours for node in tour]
    has_whole_days = not (
        trip.planar or trip.settings.parties or trip.settings.now or trip.moves_on
    )
    if not (has_whole_days and 0 < len(stops) <= MOST_STOPS):
        return None
    daytime = [tour for tour, outing in enumerate(outings) if not outing.is_evening]
    timetables = filter(None, (schedule(problem, problem.shifts[k], tours[k]) for k in daytime))
    busy = sum(t.travel + sum(visit.leave - visit.begin for visit in t.visits) for t in timetables)
    if busy >= MOSTLY_EMPTY * sum(outings[tour].limit for tour in daytime):
        return None
    days = {outing.day for outing in outings if outing.limit}
    packed, is_fewer = tours, False
    for day in sorted(days, reverse=True):
        others = [tour for tour, outing in enumerate(outings) if outing.day in days - {day}]
        own = [tour for tour, outing in enumerate(outings) if outing.day == day]
        runs = dict.fromkeys(compiled.group_of(node) for tour in own for node in packed[tour])
        trial = [() if tour in own else stops for tour, stops in enumerate(packed)]
        longest_first = sorted(runs, key=lambda run: -problem.visits[list(run)].sum())
        if all(insert_run(problem, trial, run, others) for run in longest_first) and is_valid(
            problem, trial
        ):
            packed, is_fewer = tuple(trial), True
            days.remove(day)
    return packed if is_fewer else None
