"""Trip in, itinerary out."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from toplanner import solvers
from toplanner.checker import check, schedule
from toplanner.plan import Plan, Status, Tours
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, never
from toplanner.travel.osrm import RoutingError
from toplanner.trips.impossibility import why_impossible
from toplanner.trips.itinerary import Itinerary, Tour
from toplanner.trips.layout import Layout
from toplanner.trips.obstacles import Obstacles, beside_plan, find_obstacles
from toplanner.trips.spreading import spread
from toplanner.trips.tours import length_km, tour_of
from toplanner.trips.travel_times import router_for
from toplanner.trips.trip import Trip

#: Tours as the indices of their places.
Visits = Sequence[Sequence[int]]
#: Told the parts of the street times that are done, and how many there are.
OnFetch = Callable[[int, int], None]
#: The seconds for making days even. Those that the solve has left count, within these two.
LEAST_SPREADING, MOST_SPREADING = 0.3, 5.0


class StoppedError(Exception):
    """Leaves the building of Problems, which may be fetching street times."""


def plan_trip(
    trip: Trip,
    options: Options,
    starts: Iterable[Visits] = (),
    bound: float = math.inf,
    on_progress: Callable[[Itinerary], None] | None = None,
    should_stop: ShouldStop | None = None,
    bound_for: str | None = None,
) -> Itinerary:
    """Solves the trip. The time limit includes working out travel times, but not fetching them.

    `bound_for` is the fingerprint of the Problem that `bound` is valid for; on any other, the bound
    is ignored. Without it, the caller vouches for the bound.
    """
    started, router = time.monotonic(), router_for(trip)
    report = on_progress or (lambda _: None)

    def fetching(done: int, total: int) -> None:
        if should_stop and should_stop():
            raise StoppedError
        report(
            Itinerary(
                Status.UNKNOWN, waiting_for=f"Fetching street times, part {done + 1} of {total}"
            )
        )

    try:
        layout = Layout(trip, on_progress=fetching)
    except StoppedError:
        return Itinerary(Status.UNKNOWN)
    obstacles = find_obstacles(layout)
    spent = 0.0 if router else time.monotonic() - started

    def translate(plan: Plan) -> Itinerary:
        return itinerary_of(layout, replace(plan, seconds=plan.seconds + spent), obstacles)

    plan = solvers.solve(
        layout.problem,
        replace(options, time_limit=max(options.time_limit - spent, options.time_limit / 10)),
        (lambda plan: report(translate(plan))) if on_progress else None,
        should_stop,
        [layout.nodes(tours) for tours in starts],
        bound - trip.start_score if bound_for in (None, layout.problem.fingerprint) else math.inf,
    )
    if trip.in_force.spread and plan.tours:
        report(translate(plan))
        seconds = min(
            max(options.time_limit - spent - plan.seconds, LEAST_SPREADING), MOST_SPREADING
        )
        plan = replace(plan, tours=_spread_within(layout, plan.tours, seconds))
    itinerary = explained(layout, translate(plan), obstacles)
    if router is None or not itinerary.tours:
        return itinerary
    report(replace(itinerary, waiting_for="Fetching the ways along the streets"))
    return with_paths(trip, itinerary)


def evened(trip: Trip, itinerary: Itinerary, should_stop: ShouldStop) -> Itinerary:
    """The same places, score and claims, with the tours made even."""
    layout = Layout(trip)
    if layout.problem.fingerprint != itinerary.fingerprint:
        return itinerary
    tours = layout.nodes(itinerary.indices)
    if (even := _spread_within(layout, tours, MOST_SPREADING, should_stop)) == tours:
        return itinerary
    visits = [[layout.indices[node] for node in tour] for tour in even]
    found = with_paths(trip, timed(layout, visits, find_obstacles(layout)))
    return replace(itinerary, tours=found.tours, obstacles=found.obstacles)


def _spread_within(
    layout: Layout, tours: Tours, seconds: float, should_stop: ShouldStop = never
) -> Tours:
    until = time.monotonic() + seconds
    return spread(layout.problem, tours, lambda: time.monotonic() > until or should_stop())


def explained(layout: Layout, itinerary: Itinerary, obstacles: Obstacles) -> Itinerary:
    """With the reasons for this very plan. Progress reports go without, to keep the search fast."""
    stops = itinerary.indices
    return replace(
        itinerary, obstacles=beside_plan(layout, obstacles, stops) if stops else obstacles
    )


def with_paths(trip: Trip, itinerary: Itinerary) -> Itinerary:
    """Adds the ways along the streets, if the trip's times are along them."""
    router = router_for(trip)
    if router is None:
        return itinerary
    try:
        paths = [router.path(tour.points) for tour in itinerary.tours]
    except RoutingError:
        note = "The times are along streets, but the routing server gave no shapes, so lines are straight."
        return replace(itinerary, warnings=(note, *itinerary.warnings))
    tours = tuple(
        replace(tour, path=path, km=length_km(path) if len(path) > 1 else tour.km)
        for tour, path in zip(itinerary.tours, paths, strict=True)
    )
    return replace(itinerary, tours=tours)


def idle_tours(layout: Layout) -> tuple[Tour | None, ...]:
    """Each tour with no stops, or None where that breaks a rule."""
    timetables = (schedule(layout.problem, shift, ()) for shift in layout.problem.shifts)
    return tuple(tour_of(layout, number, t) if t else None for number, t in enumerate(timetables))


def from_stops(trip: Trip, visits: Visits) -> Itinerary:
    """Checks tours from elsewhere and works out their times, with no claim that they are best."""
    layout = Layout(trip)
    return timed(layout, visits, find_obstacles(layout))


def timed(layout: Layout, visits: Visits, obstacles: Obstacles) -> Itinerary:
    """Raises BrokenPlanError for tours that do not keep the layout's rules."""
    tours = tuple(tuple(layout.node_of.get(index, -1) for index in tour) for tour in visits)
    plan = Plan(Status.FEASIBLE, tours, check(layout.problem, tours)[0], method="file")
    return explained(layout, itinerary_of(layout, plan, obstacles), obstacles)


def model_file(trip: Trip, method: str, extension: str) -> bytes:
    from toplanner.solvers.milp import export_model

    return export_model(Layout(trip).problem, method, extension)


def itinerary_of(layout: Layout, plan: Plan, obstacles: dict[int, str]) -> Itinerary:
    schedules = check(layout.problem, plan.tours)[1] if plan.status.has_plan else []
    causes = [why_impossible(layout, plan, obstacles)] if plan.status is Status.INFEASIBLE else []
    own = layout.trip.start_score
    return Itinerary(
        plan.status,
        plan.score + own if plan.status.has_plan else plan.score,
        None if plan.bound is None else plan.bound + own,
        plan.method,
        plan.seconds,
        tuple(tour_of(layout, number, timetable) for number, timetable in enumerate(schedules)),
        (*causes, *plan.notes, *layout.warnings),
        obstacles,
        fingerprint=layout.problem.fingerprint,
        favour=layout.trip.in_force.favour,
    )
