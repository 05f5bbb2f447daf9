"""What a visitor does to the plan by hand. Each step is one revision, timed at once with no solve."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from toplanner.errors import InputError
from toplanner.plan import Tours
from toplanner.readers.draft import Draft
from toplanner.storage.notebook import Notebook
from toplanner.trips import repairs, wording
from toplanner.trips.by_hand import by_hand, layout_for
from toplanner.trips.itinerary import Itinerary, Solved
from toplanner.trips.layout import Layout
from toplanner.trips.limits import kept_out
from toplanner.trips.locks import locks_of
from toplanner.trips.obstacles import find_obstacles
from toplanner.trips.pace import STEP
from toplanner.trips.places import Place, Places
from toplanner.trips.reasons import MAY_FIT
from toplanner.trips.timetable import tour_noun
from toplanner.trips.trip import Trip
from toplanner.workspace.editing import edits
from toplanner.workspace.editing.additions import Addition
from toplanner.workspace.editing.merging import visits_in
from toplanner.workspace.visitor import Visitor


class Arranger:
    """Places are named by their labels, as rows may have come or gone since the page was drawn.

    A place that is taken out is skipped, and one that is brought in is a must-see, so that the next
    solve does not take back what the visitor did.
    """

    def __init__(self, visitor: Visitor) -> None:
        self._visitor = visitor
        #: A repair spares it.
        self._last_moved = ""
        #: The tours that stops were put in since the last solve. None if that is not known.
        self._arranged: set[int] | None = None
        #: The last plan with a bound, which counts again once a broken rule is mended.
        self._bounded: Itinerary | None = None
        #: What the step in hand started from.
        self._seen: Notebook

    def move(self, label: str, tour: int, before: str | None = None) -> None:
        """To that tour, ahead of the stop `before`, or else last. It may have been left out."""
        trip, visits = self._current(tour)
        index, self._last_moved = trip.places.index_of(label), label
        is_new, place = not any(index in stops for stops in visits), trip.places[index]
        if is_new:
            trip = _wanting(trip, index)
        if place.day and not trip.booked_at(index):
            trip = replace(trip, places=trip.places.with_change(index, day=tour + 1))
        days = [list(stops) for stops in _without(visits, index)]
        ahead = None if before is None else trip.places.find(before)
        days[tour].insert(
            days[tour].index(ahead) if ahead in days[tour] else len(days[tour]), index
        )
        if self._arranged is not None:
            self._arranged.add(tour)
        self._take(f"{'Brought in' if is_new else 'Moved'} {wording.excerpt(label)}", trip, days)

    def take_out(self, label: str) -> None:
        trip, visits = self._current()
        index = trip.places.index_of(label)
        places = trip.places.with_change(index, role="skip", day=None, booked_at=None)
        title = f"Took out {wording.excerpt(label)}"
        self._take(title, replace(trip, places=places), _without(visits, index))

    def bring_in(self, label: str) -> None:
        """Where it fits as things stand. Else a solve makes room, if any plan could have it."""
        trip, visits = self._current()
        index, self._last_moved = trip.places.index_of(label), label
        if any(index in stops for stops in visits):
            return
        trip, title = _wanting(trip, index), f"Brought in {wording.excerpt(label)}"
        layout = layout_for(trip, {index}.union(*visits))
        tours, node, among = layout.nodes(visits), layout.node_of[index], repairs.open_tours(layout)
        is_allowed = index not in kept_out(trip, set[int]().union(*visits))
        found = is_allowed and repairs.with_stop(layout, tours, node, among)
        if not found and among and trip.places[index].required and _may_fit(trip, index):
            wish = edits.wish(label, "must", trip.places[index].day)
            self._visitor.edit(wish._replace(label=title))
            self._visitor.plan()
            return
        found = found or repairs.with_stop_anyway(layout, tours, node, among or range(len(tours)))
        self._take(title, trip, layout.visits(found))

    def lock(self, tour: int, locked: bool) -> None:
        """The open tours are planned at once, unless the visitor has arranged one of them."""
        trip, visits = self._current(tour)
        day = replace(trip.settings.day(tour), stops=() if locked else None, anyway=locked)
        trip = trip.with_settings(days=trip.settings.days_with(tour, day))
        space = self._visitor.space
        title = f"{'Locked' if locked else 'Unlocked'} {tour_noun(trip)} {tour + 1}"
        self._take(title, trip, visits, is_move=space.is_by_hand)
        if self._arranged is not None and self._arranged <= locks_of(space.trip).keys():
            space.planner.solve_unless_slow()

    def repair(self, tour: int) -> None:
        trip, visits = self._current(tour)
        layout = layout_for(trip, set[int]().union(*visits))
        spared = {
            node for i, node in layout.node_of.items() if trip.places.labels[i] == self._last_moved
        }
        found = repairs.repaired(layout, layout.nodes(visits), tour, spared)
        if found == layout.nodes(visits):
            raise InputError("Even with no stop it would not fit. Allow it more time.")
        self._take(f"Repaired {tour_noun(trip)} {tour + 1}", trip, layout.visits(found))

    def allow_time(self, tour: int, overrun: float) -> None:
        trip, visits = self._current(tour)
        tmax = trip.settings.limit(tour) + extra_time(trip, overrun)
        day = replace(trip.settings.day(tour), tmax=tmax)
        trip = trip.with_settings(days=trip.settings.days_with(tour, day))
        self._take(f"Made {tour_noun(trip)} {tour + 1} longer", trip, visits)

    def add_place(self, place: Place) -> str:
        """Returns its label. It is a must-see, unless no tour could visit it."""
        trip = self._visitor.space.trip
        longer = replace(trip, places=replace(trip.places, rows=(*trip.places, place)))
        place = replace(place, role="must" if _may_fit(longer, len(trip.places)) else "")
        addition = self._add(Addition(place.name, Places((place,), trip.planar)), [])
        return self._visitor.space.trip.places.labels[addition.indices[0]]

    def add_file(self, draft: Draft) -> None:
        if draft.trip is None:
            raise InputError(f"Nothing was added from {draft.name}. {draft.error}")
        places, has_scores = draft.trip.places, draft.table is None or "score" in draft.roles
        notes = [note for note in places.warnings if not note.startswith("There is no ")]
        self._add(Addition(draft.name, places, has_scores), notes)

    def _add(self, addition: Addition, notes: list[str]) -> Addition:
        self._visitor.edit(addition.edit)
        if addition.report or notes:
            self._visitor.notices.tell(" ".join([*addition.report, *notes]), "report")
        return addition

    def _current(self, tour: int = 0) -> tuple[Trip, Tours]:
        """The plan on show, for the trip as it is now. No solve may change it any more."""
        space = self._visitor.space
        self._visitor.catch_up()
        space.planner.abandon()
        if not space.is_by_hand:
            self._arranged = set()
        self._seen = notebook = space.record.notebook
        if not (notebook.shown and notebook.shown.itinerary.tours):
            raise InputError("There is no plan to change yet.")
        if not 0 <= tour < notebook.trip.settings.tours:
            raise InputError(f"The trip no longer has that {tour_noun(notebook.trip)}.")
        return notebook.trip, visits_in(notebook.trip, notebook.shown)

    def _take(
        self, title: str, trip: Trip, visits: Sequence[Sequence[int]], is_move: bool = True
    ) -> None:
        """Locks follow the stops: they hold against the solver, and not against the visitor."""
        space, before = self._visitor.space, self._seen.shown
        assert before
        for tour, day in enumerate(trip.settings.days[: len(visits)]):
            if day.stops is not None:
                stops = tuple(trip.places.labels[index] for index in visits[tour])
                day = replace(day, stops=stops, anyway=True)
                trip = trip.with_settings(days=trip.settings.days_with(tour, day))
        layout = layout_for(trip, set[int]().union(*visits, *locks_of(trip).values()))
        if (earlier := space.claims.plan(before).itinerary).bound is not None:
            self._bounded = earlier
        found = by_hand(layout, visits, self._bounded)
        if not (is_move or found.is_broken):
            found = replace(found, method=before.itinerary.method)
        if (trip, found.indices) == (before.trip, before.itinerary.indices):
            return
        arranged = space.claims.trust(Solved(trip, found))
        self._visitor.edit(edits.arrangement(title, self._seen, arranged))
        space.last_move = (before, arranged) if found.indices != before.itinerary.indices else None


def extra_time(trip: Trip, overrun: float) -> float:
    """Rounded up to what a person would say."""
    step = 0.01 if trip.planar else STEP
    return round(step * math.ceil(overrun / step), 2)


def _without(visits: Tours, index: int) -> Tours:
    return tuple(tuple(stop for stop in stops if stop != index) for stops in visits)


def _wanting(trip: Trip, index: int) -> Trip:
    """A place that no tour could visit is no must-see, or there would be no plan any more."""
    if index not in trip.sights:
        raise InputError(f"{trip.places[index].name} is a start or an end, so it cannot be a stop.")
    if trip.places[index].role == "must":
        return trip
    trip = replace(trip, places=trip.places.with_change(index, role=""))
    role = "must" if _may_fit(trip, index) else ""
    return replace(trip, places=trip.places.with_change(index, role=role))


def _may_fit(trip: Trip, index: int) -> bool:
    reason = find_obstacles(Layout(trip, [index])).get(index)
    return reason is None or reason in MAY_FIT
