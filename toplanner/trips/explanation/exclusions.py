"""Works out from a Problem what keeps each place out of a plan."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress, product

import numpy as np

from toplanner.checker import own_share, schedule
from toplanner.plan import Tours
from toplanner.problem import Problem, Shift
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.evaluator import used_on
from toplanner.trips.explanation.fitting import Access, Nodes, access_of, still_fit
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.day_limits import binding
from toplanner.trips.rules.limits import kept_out
from toplanner.trips.rules.times_of_day import wanted_windows
from toplanner.trips.rules.windows import belongs_to_evening, is_only_for_dinner, visit_windows

# These are the released values of `left_out[].reason`. Programs compare them, so they must stay.
SKIPPED = "skipped"
NO_SUCH_DAY = "fixed to a day beyond the trip"
NO_WAY = "no way there and back"
OUT_OF_REACH = "out of reach"
DAY_TOO_SHORT = "fixed to too short a day"
WAY_CLOSED = "only by way of closed places"
CLOSED = "closed"
NO_TIME_FOR_BREAK = "no time for the break"
TOO_TIGHT = "too tight at this pace"
ONLY_LOCKED = "only on a locked day"
NO_SCORE = "no score"
NOT_ALONE = "does not fit alone"
NO_ROOM = "no room"
STILL_FITS = "would still fit"
NOT_CHOSEN = "not chosen"
BEYOND_DISTANCE = "beyond the limit on distance"
BEYOND_TRAVEL = "beyond the limit on travel time"
NO_DISTANCE_LEFT = "too far to add"
NO_TRAVEL_LEFT = "too much travel to add"
WRONG_TIME = "not at its time of day"
NEEDS_EVENING = "needs an evening outing"
MEALS_TAKEN = "the meals are elsewhere"
GROUP_DOES_NOT_FIT = "its group does not fit"
NO_ROOM_FOR_GROUP = "no room for its group"
#: By the name of a day's limit: the reason if a place exceeds it alone, and if it does so in the plan.
_BY_LIMIT = {
    "max_km": (BEYOND_DISTANCE, NO_DISTANCE_LEFT),
    "max_travel": (BEYOND_TRAVEL, NO_TRAVEL_LEFT),
}

_REASONS = {
    Access.NO_WAY: NO_WAY,
    Access.TOO_FAR: OUT_OF_REACH,
    Access.WAY_CLOSED: WAY_CLOSED,
    Access.CLOSED: CLOSED,
    Access.BREAK: NO_TIME_FOR_BREAK,
}
_BY_TIME = (OUT_OF_REACH, DAY_TOO_SHORT, CLOSED, NO_TIME_FOR_BREAK)
#: Shifts with the Access of each node, all for the same places and travel times.
KnownAccess = list[tuple[Shift, Nodes]]


class ExclusionReasons(dict[int, str]):
    """Why places are left out, by their index, with a note of what that was derived for.

    The note is not saved. So reasons from a file are a plain dict, which nothing believes.
    """

    #: The digest of the trip and the fingerprint of its Problem.
    subject: tuple[str, str] = ("", "")
    #: The plan that was searched for places that still fit. None if only the trip was looked at.
    stops: Tours | None = None

    def beside(self, stops: Tours) -> ExclusionReasons:
        """Return a copy for one plan, in which no further place is known to fit."""
        visited = {index for tour in stops for index in tour}
        found = ExclusionReasons({i: reason for i, reason in self.items() if i not in visited})
        found.subject, found.stops = self.subject, stops
        return found


def exclusions_in_trip(trip: Trip) -> dict[int, str]:
    """Return the reasons that need no travel times."""
    found = {}
    for index in trip.sights:
        place = trip.places[index]
        if place.role == "skip":
            found[index] = SKIPPED
        elif (place.day or 0) > trip.settings.tours:
            found[index] = NO_SUCH_DAY
        elif trip.score(index) <= 0 and not trip.is_required(index):
            found[index] = NO_SCORE
    return found


def find_exclusions(compiled: CompiledTrip, known: KnownAccess | None = None) -> ExclusionReasons:
    """Return the reasons that hold whatever the plan is. `known` is used, and added to."""
    compiled = compiled.with_open_nights
    trip, known = compiled.trip, [] if known is None else known
    shifts = compiled.problem.shifts
    for shift in shifts:
        if all(shift != other for other, _ in known):
            known.append((shift, access_of(compiled.untied, shift)))
    by_tour = np.array([next(row for other, row in known if other == s) for s in shifts])
    for tour in (tour for tour, outing in enumerate(compiled.outings) if outing.is_evening):
        # That a daytime sight is closed to the evening says nothing about it.
        closed = (node for node, own in shifts[tour].windows.items() if not own)
        outing = compiled.outings[tour]
        others = [n for n in closed if not belongs_to_evening(trip, compiled.indices[n], outing)]
        by_tour[tour, others] = np.minimum(by_tour[tour, others], Access.TOO_FAR)
    at_best = by_tour.max(axis=0).tolist()
    is_open = np.array([tour not in compiled.locks for tour in range(len(shifts))])
    when_open = by_tour[is_open].max(axis=0, initial=Access.NO_WAY).tolist()
    reasons = ExclusionReasons(exclusions_in_trip(trip))
    reasons.subject = trip.digest, compiled.fingerprint
    for node, index in enumerate(compiled.indices):
        if reasons.get(index) == NO_SUCH_DAY:
            continue
        day = trip.day_of(index)
        access = by_tour[compiled.tours_on(day), node].max() if day else at_best[node]
        if node in compiled.cut_off:
            reasons[index] = compiled.cut_off[node]
        elif access == Access.TOO_FAR < at_best[node]:
            reasons[index] = DAY_TOO_SHORT
        elif access in _REASONS:
            reasons[index] = _REASONS[access]
        elif when_open[node] < Access.NOT_ALONE:
            reasons.setdefault(index, ONLY_LOCKED)
        elif when_open[node] == Access.NOT_ALONE:
            reasons.setdefault(index, _limit_exceeded(compiled, node) or NOT_ALONE)
    if trip.pace_factor > 1:
        barred = [i for i in compiled.indices if reasons.get(i) in _BY_TIME]
        reasons.update(dict.fromkeys(_fit_when_packed(compiled, barred), TOO_TIGHT))
    for index in (i for i in compiled.indices if reasons.get(i) == CLOSED):
        reasons[index] = _why_closed(compiled, index)
    for group in compiled.groups:
        if not any(schedule(compiled.problem, shift, group) for shift in compress(shifts, is_open)):
            for node in group:
                reasons.setdefault(compiled.indices[node], GROUP_DOES_NOT_FIT)
    return reasons


def _limit_exceeded(compiled: CompiledTrip, node: int) -> str:
    """Return the reason if the way to the place and back exceeds a limit on every day."""
    for limit in compiled.day_limits:
        uses = ((o.day, used_on(compiled, tour, [node])) for tour, o in enumerate(compiled.outings))
        if all(limit.excess(day, used[limit.name]) for day, used in uses):
            return _BY_LIMIT[limit.name][0]
    return ""


def _why_closed(compiled: CompiledTrip, index: int) -> str:
    """Tell a place whose time of day keeps it out from one that is closed anyway."""
    trip, booked = compiled.trip, compiled.trip.booked_at(index)
    if booked or (trip.when(index) in ("", "any") and index not in trip.meals):
        return CLOSED
    if is_only_for_dinner(trip, index):
        return NEEDS_EVENING
    is_late = trip.when(index) in ("evening", "dinner", "sunset")
    if is_late and not trip.in_force.evening:
        starts = (
            (window[0], outing.limit - trip.visit(index))
            for outing in compiled.outings
            for window in wanted_windows(trip, index, outing) or ()
        )
        if all(first > last for first, last in starts):
            return NEEDS_EVENING
    return WRONG_TIME


def _fit_when_packed(compiled: CompiledTrip, indices: list[int]) -> set[int]:
    """Return those of the places that a tour with no spare time could visit."""
    problem, trip = compiled.problem, compiled.trip
    packed, found = trip.with_settings(pace="packed"), set()
    for index, (outing, shift) in product(
        indices, zip(compiled.outings, problem.shifts, strict=True)
    ):
        nodes = [compiled.node_of[index], shift.start, shift.end]
        times = compiled.travel.times[np.ix_(nodes, nodes)] / trip.pace_factor
        if index in found or times[1, 0] + trip.visit(index) + times[0, 2] > shift.limit + 1e-9:
            continue
        windows = visit_windows(packed, index, outing)
        if pause := shift.pause:
            inside, meals = ({0} if nodes[0] in own else () for own in (pause.inside, pause.meals))
            pause = replace(pause, inside=frozenset(inside), meals=frozenset(meals))
        alone = Shift(1, 2, shift.limit, {} if windows is None else {0: windows}, pause)
        small = Problem(times, np.zeros(3), np.array([trip.visit(index), 0, 0]), (alone,))
        if schedule(small, alone, [0]):
            found.add(index)
    return found


def beside_plan(
    compiled: CompiledTrip, reasons: ExclusionReasons, stops: Tours, nights: Sequence[Site] = ()
) -> ExclusionReasons:
    """Return the reasons for one plan. Places may still fit if it was stopped or borrowed."""
    compiled = compiled.with_nights(nights, stops)
    problem, visited = compiled.problem, {index for tour in stops for index in tour}
    found, tours = reasons.beside(stops), compiled.nodes(stops)
    open_tours = [tour for tour in range(len(tours)) if tour not in compiled.locks]
    for tour in open_tours:
        fitting = still_fit(problem, own_share(problem, tour, tours), tours[tour])
        for node in np.flatnonzero(fitting).tolist():
            index = compiled.indices[node]
            if index not in visited and found.get(index) != NO_SCORE:
                # On a timetable, typical times do not tell.
                found[index] = NOT_CHOSEN if compiled.trip.uses_transit else STILL_FITS
    for node, reason in _more_than_time(compiled, tours, open_tours):
        if compiled.indices[node] not in visited:
            found.setdefault(compiled.indices[node], reason)
    found.update(limited(compiled.trip, visited, found, nights))
    return found


def _more_than_time(
    compiled: CompiledTrip, tours: Tours, open_tours: list[int]
) -> Iterator[tuple[int, str]]:
    """Yield the nodes for which something other than time may be lacking, each with that reason."""
    problem, trip = compiled.problem, compiled.trip
    yield from ((node, NO_ROOM_FOR_GROUP) for group in compiled.groups for node in group)
    limits = binding(compiled.day_limits)
    for tour in open_tours:
        shift = own_share(problem, tour, tours)
        # The limits are lifted one by one, from the last. Each gets the places that then fit.
        for kept in reversed(range(len(limits))):
            fitting = still_fit(
                problem, replace(shift, capacities=shift.capacities[:kept]), tours[tour]
            )
            yield from (
                (n, _BY_LIMIT[limits[kept].name][1]) for n in np.flatnonzero(fitting).tolist()
            )
    eating = {compiled.node_of[index] for index in trip.meals if index in compiled.node_of}
    for node in eating:
        possible = [tour for tour in open_tours if problem.shifts[tour].windows_of(node)]
        if possible and all(eating.intersection(tours[tour]) for tour in possible):
            yield node, MEALS_TAKEN


def limited(
    trip: Trip, visited: Collection[int], known: Mapping[int, str], nights: Sequence[Site]
) -> dict[int, str]:
    """Return the places that only the budget or a category's limit keeps out, with the reason."""
    open_reasons = (NO_ROOM, NOT_ALONE, STILL_FITS, NOT_CHOSEN, NO_DISTANCE_LEFT, NO_TRAVEL_LEFT)
    return {
        i: why
        for i, why in kept_out(trip, visited, nights).items()
        if known.get(i, NO_ROOM) in open_reasons
    }
