"""What a visitor does to the plan by hand. Each step is one revision, timed at once with no solve."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages import without
from toplanner.messages.reading import NO_NAME_COLUMN, NO_SCORE_COLUMN, NO_VISIT_COLUMN
from toplanner.plan import Tours
from toplanner.readers.draft import Draft
from toplanner.storage.trip_state import TripState
from toplanner.trips.evaluation.pace import STEP
from toplanner.trips.model.duplicates import DuplicateFinder
from toplanner.trips.model.itinerary import Itinerary, Solved, Visits
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.planning import repairs
from toplanner.trips.planning.by_hand import by_hand, compile_for_stops
from toplanner.trips.planning.ride_repairs import fitted
from toplanner.trips.rules.limits import kept_out
from toplanner.trips.rules.locks import locks_of
from toplanner.workspace.editing import edits
from toplanner.workspace.editing.additions import Addition
from toplanner.workspace.editing.merging import visits_in
from toplanner.workspace.session import BrowserSession


class PlanEditor:
    """Places are named by their labels, as rows may have come or gone since the page was drawn.

    A place that is taken out is skipped, and one that is brought in is a must-see, so that the next
    solve does not take back what the visitor did.
    """

    def __init__(self, session: BrowserSession) -> None:
        self._session = session
        #: A repair spares it.
        self._last_moved = ""
        #: The tours that stops were put in since the last solve. None if that is not known.
        self._arranged: set[int] | None = None
        #: The last plan with a bound, which counts again once a broken rule is mended.
        self._bounded: Itinerary | None = None
        #: What the step in hand started from.
        self._seen: TripState

    def move(self, label: str, tour: int, before: str | None = None) -> None:
        """To that tour, ahead of the stop `before`, or else last. It may have been left out."""
        trip, visits = self._current(tour)
        index, self._last_moved = trip.places.index_of(label), label
        is_new, place = not any(index in stops for stops in visits), trip.places[index]
        if place.day and not trip.booked_at(index):
            trip = replace(trip, places=trip.places.with_change(index, day=tour + 1))
        days = [list(stops) for stops in _without(visits, index)]
        ahead = None if before is None else trip.places.find(before)
        days[tour].insert(
            days[tour].index(ahead) if ahead in days[tour] else len(days[tour]), index
        )
        if is_new:
            trip = _wanting(trip, index, days)
        if self._arranged is not None:
            self._arranged.add(tour)
        self._take(f"{'Brought in' if is_new else 'Moved'} {wording.excerpt(label)}", trip, days)

    def take_out(self, label: str) -> None:
        trip, visits = self._current()
        index = trip.places.index_of(label)
        places = trip.places.with_change(index, role="skip", day=None, booked_at=None)
        title = f"Took out {wording.excerpt(label)}"
        self._take(title, replace(trip, places=places), _without(visits, index))
        if time := trip.booked_at(index):
            self._session.notices.tell(
                f"The booking of {label} at {time:%H:%M} went with it. Undo brings both back."
            )

    def bring_in(self, label: str) -> None:
        """Where it fits as things stand. Else a solve makes room, if any plan could have it."""
        trip, visits = self._current()
        index, self._last_moved = trip.places.index_of(label), label
        if any(index in stops for stops in visits):
            return
        trip, title = _wanting(trip, index, visits), f"Brought in {wording.excerpt(label)}"
        compiled = compile_for_stops(trip, {index}.union(*visits))
        tours, node, among = (
            compiled.nodes(visits),
            compiled.node_of[index],
            repairs.open_tours(compiled),
        )
        is_allowed = index not in kept_out(trip, set[int]().union(*visits))
        found = is_allowed and repairs.with_stop(compiled, tours, node, among)
        if not found and trip.places[index].required and _has_room(trip, index, visits):
            wish = edits.wish(label, "must", trip.places[index].day)
            self._session.edit(wish._replace(label=title))
            self._session.plan()
            return
        found = found or repairs.with_stop_anyway(compiled, tours, node, among or range(len(tours)))
        self._take(title, trip, compiled.visits(found))

    def lock(self, tour: int, locked: bool) -> None:
        """The open tours are planned at once, unless the visitor has arranged one of them."""
        trip, visits = self._current(tour)
        trip = _with_day(trip, tour, stops=() if locked else None, anyway=locked)
        space = self._session.space
        title = f"{'Locked' if locked else 'Unlocked'} {tour_noun(trip)} {tour + 1}"
        self._take(title, trip, visits, is_move=space.is_by_hand)
        if self._arranged is not None and self._arranged <= locks_of(space.trip).keys():
            space.planner.solve_unless_slow()

    def repair(self, tour: int) -> None:
        trip, visits = self._current(tour)
        compiled = compile_for_stops(trip, set[int]().union(*visits))
        spared = {
            node
            for i, node in compiled.node_of.items()
            if trip.places.labels[i] == self._last_moved
        }
        found = repairs.repaired(compiled, compiled.nodes(visits), tour, spared)
        if trip.uses_transit:
            found = fitted(compiled, found, [tour])
        if found == compiled.nodes(visits):
            raise InputError("Even with no stop it would not fit. Allow it more time.")
        self._take(f"Repaired {tour_noun(trip)} {tour + 1}", trip, compiled.visits(found))

    def allow_time(self, tour: int) -> None:
        """In steps, since a longer day may gain a break, or wait for a later opening."""
        trip, visits = self._current(tour)
        before = trip.settings.limit(tour)
        while overrun := _overrun(trip, visits, tour):
            tmax = trip.settings.limit(tour) + _rounded_up(trip, overrun)
            trip = _with_day(trip, tour, tmax=tmax)
        if (limit := trip.settings.limit(tour)) > before:
            title = f"{tour_noun(trip)} {tour + 1}"
            self._take(f"Made {title} longer", trip, visits)
            time = wording.duration(limit, trip.planar)
            self._session.notices.tell(f"{title.capitalize()} may now take {time}.", "echo")

    def add_place(self, place: Place) -> str:
        """Returns its label."""
        state = self._session.space.history.state
        trip, index = state.trip, len(state.trip.places)
        longer = replace(trip, places=replace(trip.places, rows=(*trip.places, place)))
        place = _wanting(longer, index, _visits(state)).places[index]
        no_room = f"{place.name} is no must-see, as no room was found for it on an open day."
        is_known = DuplicateFinder(trip.places).same_as(place) is not None
        notes = [] if place.required or is_known else [no_room]
        addition = self._add(Addition(place.name, Places((place,), trip.planar)), notes)
        return self._session.space.trip.places.labels[addition.indices[0]]

    def add_file(self, draft: Draft) -> None:
        if draft.trip is None:
            raise InputError(f"Nothing was added from {draft.name}. {draft.error}")
        places, has_scores = draft.trip.places, draft.table is None or "score" in draft.roles
        notes = list(without(places.warnings, NO_NAME_COLUMN, NO_SCORE_COLUMN, NO_VISIT_COLUMN))
        self._add(Addition(draft.name, places, has_scores), notes)

    def _add(self, addition: Addition, notes: list[str]) -> Addition:
        self._session.edit(addition.edit)
        if addition.report or notes:
            self._session.notices.tell(" ".join([*addition.report, *notes]), "report")
        return addition

    def _current(self, tour: int = 0) -> tuple[Trip, Tours]:
        """The plan on show, for the trip as it is now. No solve may change it any more."""
        space = self._session.space
        self._session.catch_up()
        space.planner.abandon()
        if not space.is_by_hand:
            self._arranged = set()
        self._seen = state = space.history.state
        if not (state.shown and state.shown.itinerary.tours):
            raise InputError("There is no plan to change yet.")
        if not 0 <= tour < state.trip.settings.tours:
            raise InputError(f"The trip no longer has that {tour_noun(state.trip)}.")
        return state.trip, _visits(state)

    def _take(self, title: str, trip: Trip, visits: Visits, is_move: bool = True) -> None:
        """Locks follow the stops: they hold against the solver, and not against the visitor."""
        space, before = self._session.space, self._seen.shown
        assert before
        trip = _with_locks_following(trip, visits)
        compiled = compile_for_stops(trip, set[int]().union(*visits, *locks_of(trip).values()))
        if (earlier := space.verified.plan(before).itinerary).bound is not None:
            self._bounded = earlier
        found = by_hand(compiled, visits, self._bounded)
        if not (is_move or found.is_broken):
            found = replace(found, method=before.itinerary.method)
        if (trip, found.indices) == (before.trip, before.itinerary.indices):
            return
        arranged = space.verified.trust(Solved(trip, found))
        self._session.edit(edits.arrangement(title, self._seen, arranged))
        space.last_move = (before, arranged) if found.indices != before.itinerary.indices else None


def _visits(state: TripState) -> Tours:
    """The plan on show may be from before a locked day came back."""
    trip, shown, locks = state.trip, state.shown, locks_of(state.trip)
    taken = set[int]().union(*locks.values())
    visits = visits_in(trip, shown) if shown else ((),) * trip.settings.tours
    return tuple(
        locks.get(tour, tuple(index for index in stops if index not in taken))
        for tour, stops in enumerate(visits)
    )


def _with_day(trip: Trip, tour: int, **changes: Any) -> Trip:
    day = replace(trip.settings.day(tour), **changes)
    return trip.with_settings(days=trip.settings.days_with(tour, day))


def _with_locks_following(trip: Trip, visits: Visits) -> Trip:
    """A lock beyond m gives up the stops that another lock now has, and ends with its last."""
    taken: set[str] = set()
    for tour, day in enumerate(trip.settings.days):
        if day.stops is not None and tour < len(visits):
            stops = tuple(trip.places.labels[index] for index in visits[tour])
            taken.update(stops)
            trip = _with_day(trip, tour, stops=stops, anyway=True)
        elif day.stops and taken.intersection(day.stops):
            left = tuple(label for label in day.stops if label not in taken)
            trip = _with_day(trip, tour, stops=left or None, anyway=bool(left))
    return trip


def _overrun(trip: Trip, visits: Tours, tour: int) -> float:
    timed = by_hand(compile_for_stops(trip, set[int]().union(*visits)), visits).tours[tour]
    return max((breach.overrun for breach in timed.breaches), default=0)


def _rounded_up(trip: Trip, time: float) -> float:
    """To what a person would say."""
    step = 0.01 if trip.planar else STEP
    return round(step * math.ceil(time / step), 2)


def _without(visits: Tours, index: int) -> Tours:
    return tuple(tuple(stop for stop in stops if stop != index) for stops in visits)


def _wanting(trip: Trip, index: int, visits: Visits) -> Trip:
    """A place with no room beside the other must-sees is none, or no plan would be possible."""
    if index not in trip.sights:
        raise InputError(f"{trip.places[index].name} is a start or an end, so it cannot be a stop.")
    if trip.places[index].role == "must":
        return trip
    insisting = replace(trip, places=trip.places.with_change(index, role="must"))
    if _has_room(insisting, index, visits):
        return insisting
    return replace(trip, places=trip.places.with_change(index, role=""))


def _has_room(trip: Trip, index: int, visits: Visits) -> bool:
    required = {other for other in trip.candidates if trip.places[other].required}
    given = required.union(*(visits[tour] for tour in locks_of(trip)))
    if index in kept_out(trip, given - {index}):
        return False
    compiled = compile_for_stops(trip, given.union(*visits))
    return repairs.must_sees_fit(compiled, compiled.nodes(visits))
