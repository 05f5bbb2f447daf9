"""A status and a bound hold for one Problem. When the travel times change, only the stops stay."""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

from toplanner.checker import BrokenPlanError
from toplanner.plan import Plan, Status
from toplanner.trips.by_hand import by_hand
from toplanner.trips.itinerary import BY_HAND, Itinerary, Solved
from toplanner.trips.layout import Layout
from toplanner.trips.obstacles import Obstacles, find_obstacles
from toplanner.trips.planning import from_stops, itinerary_of, timed
from toplanner.trips.rules import visit_windows
from toplanner.trips.sources.server import UNCONFIRMED
from toplanner.trips.ways import with_ways

NO_LONGER_FITS = "This plan no longer fits the travel times or the opening hours. Plan again."
UNCHECKED = "The times are as they were saved. They are checked once the trip's map is at hand."


def unproven(itinerary: Itinerary) -> Itinerary:
    """The same plan with no claim."""
    if itinerary.status is Status.INFEASIBLE:
        # The first warning says why there is no plan, which is a claim too.
        return replace(
            itinerary, status=Status.UNKNOWN, bound=None, warnings=itinerary.warnings[1:]
        )
    status = Status.FEASIBLE if itinerary.status.has_plan else Status.UNKNOWN
    return replace(itinerary, status=status, bound=None)


def valid_for(
    layout: Layout, itinerary: Itinerary, obstacles: Obstacles | None = None
) -> Itinerary | None:
    """The very same itinerary if it was worked out on the layout's Problem.

    Otherwise its stops, timed again and with no claim, or None if they break a rule.
    """
    same_problem = itinerary.fingerprint == layout.fingerprint
    if same_problem and NO_LONGER_FITS not in itinerary.warnings:
        notes = [note for note in itinerary.warnings if note != UNCONFIRMED]
        notes += [UNCONFIRMED] * (UNCONFIRMED in layout.warnings)
        unchanged = set(notes) == set(itinerary.warnings)
        return itinerary if unchanged else replace(itinerary, warnings=tuple(notes))
    obstacles = find_obstacles(layout) if obstacles is None else obstacles
    if not itinerary.tours:
        return itinerary_of(layout, Plan(Status.UNKNOWN), obstacles)
    try:
        if itinerary.method == BY_HAND:
            return by_hand(layout, itinerary.indices)
        checked = with_ways(layout, timed(layout, itinerary.indices, obstacles))
    except BrokenPlanError:
        return None
    return replace(checked, method=itinerary.method, seconds=itinerary.seconds)


def rechecked(solved: Solved) -> Solved:
    """The plan as it stands with today's travel times; the very same object if nothing changes.

    A plan that no longer fits stays as it was, with no claim and a first warning that says so.
    This builds the Problem, so it may be slow, and raises if the routing server is down.
    """
    old = solved.itinerary
    new = valid_for(Layout(solved.trip), old)
    if new is None:
        others = (warning for warning in old.warnings if warning != NO_LONGER_FITS)
        new = replace(unproven(old), warnings=(NO_LONGER_FITS, *others))
    return solved if new == old else Solved(solved.trip, new)


def despite_hours(solved: Solved) -> Itinerary:
    """A saved plan, checked and timed again, but for hours that were read in another way then.

    Raises BrokenPlanError if it breaks any other rule, unless a person arranged it so.
    """
    trip, stops = solved.trip, solved.itinerary.indices
    if trip.uses_map:
        return _unchecked(solved)
    if solved.itinerary.method == BY_HAND:
        return by_hand(Layout(trip), stops)
    with contextlib.suppress(BrokenPlanError):
        return from_stops(trip, stops)
    places = trip.places
    for number, tour in enumerate(solved.itinerary.tours[: trip.settings.tours]):
        for stop in (stop for stop in tour.stops if stop.index in trip.sights):
            windows = visit_windows(trip, stop.index, number)
            if windows is not None and not any(
                a - 1e-6 <= stop.begin <= b + 1e-6 for a, b in windows
            ):
                places = places.with_change(stop.index, hours="")
    found = from_stops(replace(trip, places=places), stops)
    return replace(found, warnings=(NO_LONGER_FITS, *found.warnings))


def _unchecked(solved: Solved) -> Itinerary:
    """The map may be missing, or take minutes to prepare. With no fingerprint, it is checked later."""
    trip, saved = solved.trip, solved.itinerary
    visits = [index for tour in saved.indices for index in tour]
    is_whole = len(saved.tours) == trip.settings.tours and len(set(visits)) == len(visits)
    named = (b.index for tour in saved.tours for b in tour.breaches if b.index is not None)
    if not (is_whole and {*visits, *named} <= set(trip.candidates)):
        raise BrokenPlanError("A stop is there twice, or is not one of the places.")
    score = trip.start_score + math.fsum(map(trip.worth, visits))
    return replace(
        unproven(saved),
        score=score,
        fingerprint="",
        obstacles={},
        warnings=(UNCHECKED,),
        waiting_for="",
    )
