"""Turns a tour of nodes into a Tour of places, with what a traveller wants to know of it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from toplanner.checker import BrokenPlanError, Pause
from toplanner.messages.evaluation import OFF_STREET
from toplanner.messages.rules import BREAK_INSIDE, SUNSET_AT
from toplanner.plan import Tours
from toplanner.travel.straight import length_km
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.delays import chance_on_time
from toplanner.trips.evaluation.evaluator import RouteEvaluator, used_on
from toplanner.trips.evaluation.evenings import joined
from toplanner.trips.evaluation.pace import as_planned, at_round_times, events_of
from toplanner.trips.evaluation.timing import Evaluation, Step
from toplanner.trips.evaluation.violations import with_violations
from toplanner.trips.model.itinerary import Stop, Tour
from toplanner.trips.model.nights import night_price
from toplanner.trips.model.settings import DETOUR
from toplanner.trips.rules.hours_notes import stop_notes
from toplanner.trips.rules.night_choices import coming_nights
from toplanner.trips.rules.outings import Outing
from toplanner.trips.rules.times_of_day import meal_at, meal_of_break, sunset_at


def day_of(compiled: CompiledTrip, day: int, tours: Tours) -> Tour:
    """Return a day of the plan, counted from 0, with its evening and the rules that it violates.

    Raises BrokenPlanError if there is no way between two stops.
    """
    own = compiled.tours_on(day + 1)
    return joined(compiled, day, [tour_of(compiled, tour, tours[tour], tours) for tour in own])


def tour_of(compiled: CompiledTrip, number: int, stops: Sequence[int], tours: Tours = ()) -> Tour:
    """Return the Problem's tour of that number with these nodes, as part of the plan `tours`."""
    trip, outing, shift = compiled.trip, compiled.outings[number], compiled.problem.shifts[number]
    shown = found = RouteEvaluator(compiled, number, tours).evaluate(stops)
    if not found.has_way:
        leg = [shift.start, *stops, shift.end][len(found.visits) :][:2]
        origin, destination = (compiled.sites[node].name for node in leg)
        raise BrokenPlanError(f"The travel times have no way from {origin} to {destination}.")
    events = events_of(compiled.problem, shift, found, trip.pace_factor)
    is_paced = trip.pace_factor > 1
    if is_paced:
        steps = as_planned(events) if trip.planar else at_round_times(events, outing.departure)
        shown = found._replace(steps=tuple(steps), duration=steps[-1].begin)
    visits = tuple(stop_of(compiled, outing, step) for step in shown.visits)
    points = [outing.start.position, *(stop.position for stop in visits), outing.end.position]
    costs = [trip.places[stop.index].cost for stop in visits]
    km = None if trip.planar else length_km(points) * (trip.settings.detour or DETOUR)
    tour = Tour(
        outing.start,
        outing.end,
        visits,
        shown.duration,
        found.travel / trip.pace_factor,
        pause_of(compiled, outing, shown),
        in_hand=tuple(step.in_hand for step in shown.steps) if is_paced else (),
        on_time=chance_on_time(events, outing.limit) if is_paced or not trip.planar else None,
        km=used_on(compiled, number, stops).get("max_km", km),
        cost=math.fsum(filter(None, costs)) if trip.places.have_costs else None,
        locked=number in compiled.locks,
        night_cost=night_price(trip, outing.end) if outing.day in coming_nights(trip) else None,
    )
    return with_violations(trip, outing, tour, found.violations)


def pause_of(compiled: CompiledTrip, outing: Outing, found: Evaluation) -> Pause | None:
    """Return the break, between two stops or inside one. A meal at a restaurant leaves none."""
    for made, step in enumerate(found.visits, 1):
        if step.is_host and outing.pause and compiled.indices[step.node] not in compiled.trip.meals:
            begin = max(step.begin, outing.pause.earliest)
            return Pause(made, begin, begin + outing.pause.length)
    return found.pause


def stop_of(compiled: CompiledTrip, outing: Outing, visit: Step) -> Stop:
    """Return the Stop for a timed visit, with its notes."""
    trip, index = compiled.trip, compiled.indices[visit.node]
    place, notes = trip.places[index], list(stop_notes(trip, outing, index, visit.begin))
    if visit.node in compiled.off_street:
        notes.append(OFF_STREET())
    if trip.when(index) == "sunset":
        notes.append(SUNSET_AT(minute=sunset_at(trip, index, outing)))
    meal = meal_at(trip, index, outing.departure + visit.begin)
    if visit.is_host and not meal:
        notes.append(BREAK_INSIDE(meal=meal_of_break(outing) or "your break"))
    facts = trip.score(index), visit.arrive, visit.begin, visit.leave, tuple(notes)
    stop = Stop(index, place.name, place.position, *facts, place.note, place.link)
    return replace(stop, meal=meal or "break") if meal or visit.is_host else stop
