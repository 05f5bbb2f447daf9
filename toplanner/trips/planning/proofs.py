"""Checks stored plans again. A proof holds for one Problem, so on another only the stops stay."""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

from toplanner.checker import BrokenPlanError
from toplanner.messages import is_about, without
from toplanner.messages.plans import NO_LONGER_FITS, UNCHECKED, UNCONFIRMED
from toplanner.plan import Plan, Status
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.geometry import add_route_geometry
from toplanner.trips.explanation.exclusions import ExclusionReasons, find_exclusions
from toplanner.trips.model.itinerary import BY_HAND, Itinerary, Solved
from toplanner.trips.planning.by_hand import arranged_days, by_hand
from toplanner.trips.planning.solving import from_stops, itinerary_of, timed
from toplanner.trips.rules.outings import first_outing
from toplanner.trips.rules.windows import visit_windows


def unproven(itinerary: Itinerary) -> Itinerary:
    """Return the same plan with no proof and no bound."""
    if itinerary.status is Status.INFEASIBLE:
        others = tuple(note for note in itinerary.warnings if not is_about(note, "no-plan"))
        return replace(itinerary, status=Status.UNKNOWN, bound=None, warnings=others)
    status = Status.FEASIBLE if itinerary.status.has_plan else Status.UNKNOWN
    return replace(itinerary, status=status, bound=None)


def valid_for(
    compiled: CompiledTrip, itinerary: Itinerary, exclusions: ExclusionReasons | None = None
) -> Itinerary | None:
    """Return the very same itinerary if it was worked out on the compiled trip's Problem.

    Otherwise return its stops, timed again and with no claim, or None if they break a rule.
    """
    same_problem = itinerary.fingerprint == compiled.fingerprint
    if same_problem and not NO_LONGER_FITS.find_in(itinerary.warnings):
        notes = list(without(itinerary.warnings, UNCONFIRMED))
        if UNCONFIRMED.find_in(compiled.warnings):
            notes.append(UNCONFIRMED())
        unchanged = set(notes) == set(itinerary.warnings)
        return itinerary if unchanged else replace(itinerary, warnings=tuple(notes))
    exclusions = find_exclusions(compiled) if exclusions is None else exclusions
    if not itinerary.tours:
        return itinerary_of(compiled, Plan(Status.UNKNOWN), exclusions)
    try:
        compiled = compiled.with_nights(itinerary.nights, itinerary.indices)
        if itinerary.method == BY_HAND:
            return by_hand(compiled, itinerary.indices, arranged=arranged_days(itinerary))
        checked = add_route_geometry(compiled, timed(compiled, itinerary.indices, exclusions))
    except BrokenPlanError:
        return None
    return replace(
        checked, method=itinerary.method, seconds=itinerary.seconds, found_by=itinerary.found_by
    )


def rechecked(solved: Solved) -> Solved:
    """Return the plan as it stands with today's travel times, the same object if nothing changes.

    A plan that no longer fits stays as it was, with no claim and a first warning that says so.
    This builds the Problem, so it may be slow, and raises if the routing server is down.
    """
    old = solved.itinerary
    new = valid_for(CompiledTrip(solved.trip), old)
    if new is None:
        others = without(old.warnings, NO_LONGER_FITS)
        new = replace(unproven(old), warnings=(NO_LONGER_FITS(), *others))
    return solved if new == old else Solved(solved.trip, new)


def despite_hours(solved: Solved) -> Itinerary:
    """Check and time a saved plan again, forgiving opening hours that were read otherwise then.

    Raises BrokenPlanError if it breaks any other rule, unless a person arranged it so.
    """
    trip, stops, nights = solved.trip, solved.itinerary.indices, solved.itinerary.nights
    if trip.uses_map:
        return _unchecked(solved)
    if solved.itinerary.method == BY_HAND:
        compiled = CompiledTrip(trip).with_nights(nights, stops)
        return by_hand(compiled, stops, arranged=arranged_days(solved.itinerary))
    with contextlib.suppress(BrokenPlanError):
        return from_stops(trip, stops, nights)
    places = trip.places
    for number, tour in enumerate(solved.itinerary.tours[: trip.settings.tours]):
        for stop in (stop for stop in tour.outings[0] if stop.index in trip.sights):
            windows = visit_windows(trip, stop.index, first_outing(trip, number))
            if windows is not None and not any(
                a - 1e-6 <= stop.begin <= b + 1e-6 for a, b in windows
            ):
                places = places.with_change(stop.index, hours="")
    found = from_stops(replace(trip, places=places), stops, nights)
    return replace(found, warnings=(NO_LONGER_FITS(), *found.warnings))


def _unchecked(solved: Solved) -> Itinerary:
    """Return a plan on a map as it was saved, with no fingerprint, so that it is checked later.

    The map may be missing, or take minutes to prepare.
    """
    trip, saved = solved.trip, solved.itinerary
    visits = [index for tour in saved.indices for index in tour]
    is_whole = len(saved.tours) == trip.settings.tours and len(set(visits)) == len(visits)
    named = (b.index for tour in saved.tours for b in tour.breaches if b.index is not None)
    if not (is_whole and {*visits, *named} <= set(trip.candidates)):
        raise BrokenPlanError("A stop is there twice, or is not one of the places.")
    ends = (site.index for tour in saved.tours for site in (tour.start, tour.end))
    if not all(index is None or 0 <= index < len(trip.places) for index in ends):
        raise BrokenPlanError("A start or an end is not one of the places.")
    score = trip.start_score + math.fsum(map(trip.objective_score, visits))
    return replace(
        unproven(saved),
        score=score,
        fingerprint="",
        obstacles={},
        warnings=(UNCHECKED(),),
        waiting_for="",
    )
