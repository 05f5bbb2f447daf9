"""Nodes as a Tour of places, with what a traveller wants to know of it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from toplanner.checker import Pause, Schedule, Visit
from toplanner.problem import Shift
from toplanner.travel.straight import length_km
from toplanner.trips.breaches import tour_breaches
from toplanner.trips.delays import chance_on_time
from toplanner.trips.hours_notes import stop_notes
from toplanner.trips.itinerary import Breach, Stop, Tour
from toplanner.trips.layout import Layout
from toplanner.trips.lenient import Walk, Walker
from toplanner.trips.pace import as_planned, events_of, in_steps
from toplanner.trips.settings import DETOUR

OFF_STREET = "some way from a street, so allow extra time"


def tour_of(layout: Layout, number: int, stops: Sequence[int]) -> Tour:
    """With the rules that it breaks. Raises BrokenPlanError if there is no way between two stops."""
    walk = Walker(layout, number).walk(stops)
    return with_breaches(layout, number, _timed(layout, number, walk.timetable, walk.shift), walk)


def with_breaches(layout: Layout, number: int, tour: Tour, walk: Walk) -> Tour:
    if not walk.excess:
        return tour
    missed = [layout.indices[node] for node in walk.missed]
    breaches = tuple(tour_breaches(layout.trip, number, tour, walk, missed))
    return replace(tour, breaches=breaches or (Breach("just fails to fit its time"),))


def _timed(layout: Layout, number: int, timetable: Schedule, shift: Shift) -> Tour:
    trip = layout.trip
    events = events_of(layout.problem, shift, timetable, trip.stretch)
    times = [(v.arrive, v.begin, v.leave) for v in timetable.visits]
    duration, pause, in_hand = timetable.duration, timetable.pause, list[float]()
    if trip.stretch > 1:
        paced = as_planned(events) if trip.planar else in_steps(events, trip.departure(number))
        in_hand = [time.in_hand for time in paced]
        duration = paced.pop().begin
        if pause:
            pause = Pause(pause.after, *paced.pop(pause.after)[1:3])
        times = [time[:3] for time in paced]
    pairs = zip(timetable.visits, times, strict=True)
    stops = [stop_of(layout, number, Visit(visit.node, *time)) for visit, time in pairs]
    start, end = trip.ends[number]
    points = [start.position, *(stop.position for stop in stops), end.position]
    costs = [trip.places[stop.index].cost for stop in stops]
    has_clock = not trip.planar or trip.stretch > 1
    return Tour(
        start,
        end,
        tuple(stops),
        duration,
        timetable.travel / trip.stretch,
        pause,
        in_hand=tuple(in_hand),
        on_time=chance_on_time(events, trip.settings.limit(number)) if has_clock else None,
        km=None if trip.planar else length_km(points) * (trip.settings.detour or DETOUR),
        cost=math.fsum(filter(None, costs)) if trip.places.have_costs else None,
        locked=number in layout.locks,
    )


def stop_of(layout: Layout, number: int, visit: Visit) -> Stop:
    trip, index, site = layout.trip, layout.indices[visit.node], layout.sites[visit.node]
    place, notes = trip.places[index], stop_notes(trip, number, index, visit.begin)
    notes += (OFF_STREET,) * (visit.node in layout.off_street)
    facts = trip.score(index), *visit[1:], notes, place.note, place.link
    return Stop(index, site.name, site.position, *facts)
