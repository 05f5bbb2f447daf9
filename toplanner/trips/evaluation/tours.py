"""Nodes as a Tour of places, with what a traveller wants to know of it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from toplanner.checker import Pause, Schedule, Visit
from toplanner.problem import Shift
from toplanner.travel.straight import length_km
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.delays import chance_on_time
from toplanner.trips.evaluation.evaluator import RouteEvaluator, Walk
from toplanner.trips.evaluation.pace import as_planned, events_of, in_steps
from toplanner.trips.evaluation.violations import tour_breaches
from toplanner.trips.model.itinerary import Stop, Tour, Violation, ViolationKind
from toplanner.trips.model.settings import DETOUR
from toplanner.trips.rules.hours_notes import stop_notes

OFF_STREET = "some way from a street, so allow extra time"


def tour_of(compiled: CompiledTrip, number: int, stops: Sequence[int]) -> Tour:
    """With the rules that it breaks. Raises BrokenPlanError if there is no way between two stops."""
    walk = RouteEvaluator(compiled, number).walk(stops)
    return with_breaches(
        compiled, number, _timed(compiled, number, walk.timetable, walk.shift), walk
    )


def with_breaches(compiled: CompiledTrip, number: int, tour: Tour, walk: Walk) -> Tour:
    if not walk.excess:
        return tour
    missed = [compiled.indices[node] for node in walk.missed]
    breaches = tuple(tour_breaches(compiled.trip, number, tour, walk, missed))
    return replace(
        tour,
        breaches=breaches
        or (Violation(ViolationKind.OVERTIME, text="just fails to fit its time"),),
    )


def _timed(compiled: CompiledTrip, number: int, timetable: Schedule, shift: Shift) -> Tour:
    trip = compiled.trip
    events = events_of(compiled.problem, shift, timetable, trip.pace_factor)
    times = [(v.arrive, v.begin, v.leave) for v in timetable.visits]
    duration, pause, in_hand = timetable.duration, timetable.pause, list[float]()
    if trip.pace_factor > 1:
        paced = as_planned(events) if trip.planar else in_steps(events, trip.departure(number))
        in_hand = [time.in_hand for time in paced]
        duration = paced.pop().begin
        if pause:
            pause = Pause(pause.after, *paced.pop(pause.after)[1:3])
        times = [time[:3] for time in paced]
    pairs = zip(timetable.visits, times, strict=True)
    stops = [stop_of(compiled, number, Visit(visit.node, *time)) for visit, time in pairs]
    start, end = trip.ends[number]
    points = [start.position, *(stop.position for stop in stops), end.position]
    costs = [trip.places[stop.index].cost for stop in stops]
    has_clock = not trip.planar or trip.pace_factor > 1
    return Tour(
        start,
        end,
        tuple(stops),
        duration,
        timetable.travel / trip.pace_factor,
        pause,
        in_hand=tuple(in_hand),
        on_time=chance_on_time(events, trip.settings.limit(number)) if has_clock else None,
        km=None if trip.planar else length_km(points) * (trip.settings.detour or DETOUR),
        cost=math.fsum(filter(None, costs)) if trip.places.have_costs else None,
        locked=number in compiled.locks,
    )


def stop_of(compiled: CompiledTrip, number: int, visit: Visit) -> Stop:
    trip, index, site = compiled.trip, compiled.indices[visit.node], compiled.sites[visit.node]
    place, notes = trip.places[index], stop_notes(trip, number, index, visit.begin)
    notes += (OFF_STREET,) * (visit.node in compiled.off_street)
    facts = trip.score(index), *visit[1:], notes, place.note, place.link
    return Stop(index, site.name, site.position, *facts)
