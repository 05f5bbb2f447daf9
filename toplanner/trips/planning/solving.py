"""Plans a trip with a solver, and turns the solver's tours into a checked itinerary."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from toplanner.checker import BrokenPlanError, check, schedule
from toplanner.plan import SIMPLE_BOUND, Plan, Status
from toplanner.solvers.options import Options
from toplanner.stopping import OnWait, ShouldStop, StoppedError, never
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.geometry import add_route_geometry
from toplanner.trips.evaluation.tours import day_of
from toplanner.trips.evaluation.violations import plan_violations, violation_sentences
from toplanner.trips.explanation.exclusions import (
    NO_TIME_FOR_BREAK,
    TOO_TIGHT,
    ExclusionReasons,
    beside_plan,
    find_exclusions,
)
from toplanner.trips.explanation.impossibility import why_impossible, why_locks_fail
from toplanner.trips.model.itinerary import BY_HAND, Itinerary, Tour, Visits
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.continuity import aligned, like_before
from toplanner.trips.planning.finishing import PlanFinisher
from toplanner.trips.planning.open_tours import solve_open_tours
from toplanner.trips.planning.tidying import tidied
from toplanner.trips.rules.locks import ResidualProblem

#: The seconds for making days even. Those that the solve has left count, within these two.
LEAST_SPREADING, MOST_SPREADING = 0.3, 5.0
#: Reasons that prove that no tour can visit a place, and in which the break may take part.
_BY_BREAK = (NO_TIME_FOR_BREAK, TOO_TIGHT)


def plan_trip(
    trip: Trip,
    options: Options,
    starts: Iterable[Visits] = (),
    bound: float = math.inf,
    on_progress: Callable[[Itinerary], None] | None = None,
    should_stop: ShouldStop | None = None,
    bound_for: str | None = None,
    like: Visits | None = None,
    nights: Sequence[Site] = (),
) -> Itinerary:
    """Solve the trip. The time limit includes straight-line times, but not street times.

    `bound_for` is the fingerprint of the Problem that `bound` is valid for; on any other, the bound
    is ignored. Without it, the caller vouches for the bound. The days stay `like` an earlier
    plan's unless there is a gain. On a road trip, `nights` are those of the plans to start from.
    """
    started, report = time.monotonic(), on_progress or (lambda _: None)
    try:
        compiled = CompiledTrip(trip, on_wait=reporting_waits(report, should_stop or never))
    except StoppedError:
        return Itinerary(Status.UNKNOWN)
    exclusions = find_exclusions(compiled)
    spent = 0.0 if trip.uses_server or trip.uses_map else time.monotonic() - started

    if cause := why_locks_fail(compiled):
        unsolved = Plan(Status.UNKNOWN, method=options.method, bound_by=SIMPLE_BOUND)
        found = itinerary_of(compiled, unsolved, exclusions)
        return replace(found, status=Status.INFEASIBLE, warnings=(cause, *found.warnings))
    residual = compiled.residual
    before = None if like is None else residual.part_of(compiled.nodes(like))

    def translate(plan: Plan) -> Itinerary:
        whole = _with_locks(residual, replace(plan, seconds=plan.seconds + spent))
        return itinerary_of(compiled, whole, exclusions)

    finisher = PlanFinisher(compiled, translate, report) if trip.uses_map else None

    def progress(plan: Plan) -> None:
        if before and plan.tours:
            problem = compiled.at(plan.hotels).residual.problem
            kept = like_before(problem, before, plan.tours)
            plan = replace(plan, tours=kept or aligned(problem, before, plan.tours))
        if finisher:
            finisher.offer(plan)
        else:
            report(translate(plan))

    if bound_for not in (None, compiled.fingerprint):
        bound = math.inf
    # The solvers can take long to prove this where the break is the cause.
    if any(exclusions.get(compiled.indices[n]) in _BY_BREAK for n in residual.problem.required):
        bound = -math.inf
    with contextlib.closing(finisher) if finisher else contextlib.nullcontext():
        plan = solve_open_tours(
            compiled,
            replace(options, time_limit=max(options.time_limit - spent, options.time_limit / 10)),
            progress if on_progress else None,
            should_stop,
            starts,
            bound - trip.start_score - residual.score,
            nights,
        )
        if plan.tours:
            seconds = 0.0
            if trip.in_force.spread:
                progress(plan)
                left = options.time_limit - spent - plan.seconds
                seconds = min(max(left, LEAST_SPREADING), MOST_SPREADING)
            tours, notes = tidied(compiled.at(plan.hotels), plan.tours, before, seconds)
            plan = replace(plan, tours=tours, notes=(*plan.notes, *notes))
    if finisher:
        if trip.uses_transit and finisher.latest:
            report(replace(finisher.latest, waiting_for="Timing the plan on the timetable"))
        # Which plans the thread has seen is chance, and a count of rounds must repeat exactly.
        found = finisher.finished(plan, may_recall=options.iterations is None)
        return explained(compiled, found, exclusions)
    itinerary = explained(compiled, translate(plan), exclusions)
    if not (trip.uses_server and itinerary.tours):
        return itinerary
    report(replace(itinerary, waiting_for="Fetching the ways along the streets"))
    return add_route_geometry(compiled, itinerary)


def reporting_waits(report: Callable[[Itinerary], None], should_stop: ShouldStop) -> OnWait:
    """Return an `on_wait` that reports each slow step of compiling as progress, and heeds Stop."""
    last = ""

    def on_wait(doing: str) -> None:
        nonlocal last
        if should_stop():
            raise StoppedError
        if doing != last:
            report(Itinerary(Status.UNKNOWN, waiting_for=(last := doing)))

    return on_wait


def evened(trip: Trip, itinerary: Itinerary, should_stop: ShouldStop) -> Itinerary:
    """Return the plan with its tours made even. The places, the score and any proof stay."""
    compiled = CompiledTrip(trip)
    if compiled.fingerprint != itinerary.fingerprint:
        return itinerary
    compiled = compiled.with_nights(itinerary.nights, itinerary.indices)
    residual = compiled.residual
    tours = residual.part_of(compiled.nodes(itinerary.indices))
    if (even := tidied(compiled, tours, None, MOST_SPREADING, should_stop)[0]) == tours:
        return itinerary
    visits = compiled.visits(residual.with_locks(even))
    found = add_route_geometry(compiled, timed(compiled, visits, find_exclusions(compiled)))
    if found.is_broken and not itinerary.is_broken:  # On a timetable.
        return itinerary
    return replace(itinerary, tours=found.tours, obstacles=found.obstacles)


def _with_locks(residual: ResidualProblem, plan: Plan) -> Plan:
    """Return a plan for the open days as one for the whole trip."""
    bound = None if plan.bound is None else plan.bound + residual.score
    if not plan.status.has_plan:
        return replace(plan, bound=bound)
    return replace(
        plan, tours=residual.with_locks(plan.tours), score=plan.score + residual.score, bound=bound
    )


def explained(
    compiled: CompiledTrip, itinerary: Itinerary, exclusions: ExclusionReasons
) -> Itinerary:
    """Add why each place is left out of this plan. Progress reports skip this, as it takes time."""
    stops, nights = itinerary.indices, itinerary.nights
    reasons = beside_plan(compiled, exclusions, stops, nights) if stops else exclusions
    return replace(itinerary, obstacles=reasons)


def idle_tours(compiled: CompiledTrip) -> tuple[Tour | None, ...]:
    """Return each day with no stops, or None where that breaks a rule, a lock or a kept stop.

    A day that is added to a road trip also adds a night, so none of those is ever idle.
    """
    if compiled.trip.moves_on:
        return (None,) * compiled.trip.settings.tours
    taken = set(filter(None, map(compiled.trip.day_of, compiled.indices)))
    taken.update(compiled.outings[tour].day + 1 for tour, stops in compiled.locks.items() if stops)
    problem, idle = compiled.problem, ((),) * len(compiled.outings)
    return tuple(
        day_of(compiled, day, idle)
        if schedule(problem, problem.shifts[day], ()) and day + 1 not in taken
        else None
        for day in range(compiled.trip.settings.tours)
    )


def from_stops(trip: Trip, visits: Visits, nights: Sequence[Site] = ()) -> Itinerary:
    """Check tours from elsewhere and work out their times, with no claim that they are best."""
    compiled = CompiledTrip(trip)
    return timed(compiled.with_nights(nights, visits), visits, find_exclusions(compiled))


def timed(compiled: CompiledTrip, visits: Visits, exclusions: ExclusionReasons) -> Itinerary:
    """Return the itinerary of the given stops. Raises BrokenPlanError if they break a rule."""
    residual, days = compiled.residual, compiled.trip.settings.tours
    if len(visits) != days:
        raise BrokenPlanError(f"There are {len(visits)} tours instead of {days}.")
    if not all(index in compiled.node_of for stops in visits for index in stops):
        raise BrokenPlanError("A stop is not one of the places.")
    part = tours = compiled.nodes(visits)
    if compiled.locks:
        if cause := why_locks_fail(compiled):
            raise BrokenPlanError(cause)
        if residual.with_locks(part := residual.part_of(tours)) != tours:
            raise BrokenPlanError("The plan does not have the locked stops.")
    score = check(residual.problem, part)[0] + residual.score
    plan = Plan(Status.FEASIBLE, tours, score, method="file")
    return explained(compiled, itinerary_of(compiled, plan, exclusions), exclusions)


def itinerary_of(compiled: CompiledTrip, plan: Plan, exclusions: dict[int, str]) -> Itinerary:
    """Turn a plan of nodes into an itinerary of places.

    Only a locked day or a plan made by hand may break rules, and then it has no bound.
    """
    compiled = compiled.at(plan.hotels)
    trip, own, has_plan = compiled.trip, compiled.trip.start_score, plan.status.has_plan
    if has_plan and plan.method != BY_HAND:
        check(compiled.residual.problem, compiled.residual.part_of(plan.tours))
    # A plan is stored as each day's stops, so it is shown as those divide between day and evening.
    nodes = compiled.nodes(compiled.visits(plan.tours))
    tours = tuple(
        day_of(compiled, day, nodes) for day in range(trip.settings.tours if has_plan else 0)
    )
    causes = (
        [why_impossible(compiled, plan, exclusions)] if plan.status is Status.INFEASIBLE else []
    )
    found = Itinerary(
        plan.status,
        plan.score + own if has_plan else plan.score,
        None if plan.bound is None else plan.bound + own,
        plan.method,
        plan.seconds,
        tours,
        (*causes, *plan.notes, *compiled.warnings),
        exclusions,
        fingerprint=compiled.fingerprint,
        favour=trip.in_force.favour,
        typical=trip.uses_transit,
        found_by=plan.found_by,
        bound_by=plan.bound_by,
    )
    if not (has_plan and (compiled.locks or plan.method == BY_HAND)):
        return found
    found = replace(found, breaches=tuple(plan_violations(trip, found.visited, found.nights)))
    if not found.is_broken:
        return found
    warnings = (*violation_sentences(trip, found), *found.warnings)
    return replace(found, status=Status.FEASIBLE, bound=None, warnings=warnings)
