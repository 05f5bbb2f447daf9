"""Changes a plan by hand. Each change is one step for Undo, and is timed at once with no solve."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages import without
from toplanner.messages.reading import NO_NAME_COLUMN, NO_SCORE_COLUMN, NO_VISIT_COLUMN
from toplanner.plan import Tours
from toplanner.readers.draft import Draft
from toplanner.storage.trip_state import TripState
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.pace import STEP
from toplanner.trips.explanation.reasons import is_small
from toplanner.trips.model.duplicates import DuplicateFinder
from toplanner.trips.model.itinerary import Itinerary, Solved, Visits
from toplanner.trips.model.nights import nights_beside
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.planning import repairs
from toplanner.trips.planning.by_hand import arranged_days, by_hand, compile_for_stops, stops_for
from toplanner.trips.planning.ride_repairs import fitted
from toplanner.trips.rules.limits import kept_out
from toplanner.trips.rules.locks import locks_of
from toplanner.trips.rules.outings import evening_outing, first_outing
from toplanner.trips.rules.windows import belongs_to_evening
from toplanner.workspace.editing import edits, place_edits
from toplanner.workspace.editing.additions import Addition
from toplanner.workspace.editing.decisions import DecisionKind
from toplanner.workspace.editing.evenings import with_evening_for
from toplanner.workspace.session import BrowserSession


class PlanEditor:
    """Moves, takes out and brings in the stops of one tab's plan. Places are given by their ids.

    Each change is also recorded in the trip, so that no later solve takes it back: a place that is
    taken out is skipped, one that is brought in is a must-see, and one that is moved is kept on
    its day.
    """

    def __init__(self, session: BrowserSession) -> None:
        self._session = session
        #: The id of the stop that was last moved, which a repair spares.
        self._last_moved = ""
        #: The last plan with a bound, which counts again once a broken rule is mended.
        self._bounded: Solved | None = None
        #: The state that the change in hand started from.
        self._seen: TripState

    def move(self, place_id: str, day: int, before: str | None = None) -> None:
        """Put a place on a day, from 0, ahead of the stop `before` or else last.

        Its group comes along. A daytime sight that is put last comes before the evening outing.
        """
        trip, visits = self._current(day)
        if trip.is_over(day):
            raise InputError(f"Day {day + 1} is over, so no stop can be moved there.")
        index, self._last_moved = _index_of(trip, place_id), place_id
        place, name = trip.places[index], wording.excerpt(trip.places.labels[index])
        origin = next((number for number, stops in enumerate(visits) if index in stops), None)
        group = trip.group_of(index)
        days = [list(repairs.without(stops, *group)) for stops in visits]
        ahead = trip.places.index_by_id.get(before or "")
        at = (
            days[day].index(ahead)
            if ahead in days[day]
            else _last_place(trip, day, days[day], index)
        )
        if ahead in days[day]:  # No stop comes between the members of another group.
            at = min(days[day].index(i) for i in trip.group_of(ahead) if i in days[day])
        days[day][at:at] = group
        if ahead in group and origin == day:
            raise InputError(f"{name} is in a group. Select it to change the group's order.")
        if origin is None:
            trip = _wanting(trip, index, days)
        has_booked_day = bool(place.day and place.booked_at)
        for member in group:
            own = trip.places[member]
            if (member == index or own.kept_on or own.day) and not (own.day and own.booked_at):
                change = {"day" if own.day else "kept_on": day + 1}
                trip = replace(trip, places=trip.places.with_change(member, **change))
        title = f"Brought in {name}" if origin is None else f"Moved {name}"
        self._take(title, trip, days, "skip", arranged={day, day if origin is None else origin})
        if has_booked_day and place.day != day + 1:
            self._session.notices.tell(
                f"{name} is booked for {tour_noun(trip)} {place.day}, so a new plan will put it back "
                "there. To move the booking too, click the stop and choose its day."
            )

    def take_out(self, place_id: str) -> None:
        """Take a stop out of the plan, and skip it from now on."""
        trip, visits = self._current()
        index = _index_of(trip, place_id)
        places = trip.places.with_change(index, role="skip", day=None, booked_at=None, kept_on=None)
        title = f"Took out {wording.excerpt(places.labels[index])}"
        trip, visits = replace(trip, places=places), _without(visits, index)
        self._take(title, trip, visits, "must", "day", "mark", "lock")

    def bring_in(self, place_id: str) -> None:
        """Put a place where it fits as things stand, or else have room made for it."""
        trip, visits = self._current()
        index, self._last_moved = _index_of(trip, place_id), place_id
        if any(index in stops for stops in visits):
            return
        trip = _wanting(trip, index, visits)
        title = f"Brought in {wording.excerpt(trip.places.labels[index])}"
        compiled = compile_for_stops(trip, {index}.union(*visits), self._nights)
        tours, node = compiled.nodes(visits), compiled.node_of[index]
        among = repairs.open_tours(compiled)
        is_allowed = index not in kept_out(trip, set[int]().union(*visits), self._nights)
        found = is_allowed and repairs.with_stop(compiled, tours, node, among)
        if not found and trip.places[index].required and _has_room(trip, index, visits):
            wish = place_edits.wish(trip.places[index], "must")._replace(label=title)
            if not self._session.edit(wish):
                self._session.edit(edits.plan_again()._replace(label=title))
            self._session.space.planner.solve()
            return
        found = found or repairs.with_stop_anyway(compiled, tours, node, among or range(len(tours)))
        self._take(title, trip, compiled.visits(found), "skip")

    def remove_mark(self, place_id: str) -> None:
        """Let later plans move or drop a stop that the user had moved. This plan stays as it is."""
        trip, visits = self._current()
        index = _index_of(trip, place_id)
        trip = replace(trip, places=trip.places.with_change(index, kept_on=None))
        title = f"Removed the mark of {wording.excerpt(trip.places.labels[index])}"
        self._take(title, trip, visits, "mark", is_by_hand=self._session.space.is_by_hand)

    def lock(self, day: int, locked: bool) -> None:
        """Lock or unlock a day. The open days are planned anew unless the user has put stops there."""
        trip, visits = self._current(day)
        trip = _with_day(
            trip, day, stops=() if locked else None, anyway=locked, between=(None, None)
        )
        space = self._session.space
        title = f"{'Locked' if locked else 'Unlocked'} {tour_noun(trip)} {day + 1}"
        self._take(title, trip, visits, "lock", is_by_hand=space.is_by_hand)
        assert self._seen.shown
        still_open = arranged_days(self._seen.shown.itinerary).difference(locks_of(space.trip))
        open_stops = (i for number in still_open for i in visits[number] if number < len(visits))
        if not any(map(trip.day_of, open_stops)):
            space.planner.solve_unless_slow(keep_order=False)

    def repair(self, day: int) -> None:
        """Make a day keep its rules, by changing its order or by taking stops out of it."""
        trip, visits = self._current(day)
        compiled = compile_for_stops(trip, set[int]().union(*visits), self._nights)
        spared = {n for i, n in compiled.node_of.items() if trip.places[i].id == self._last_moved}
        found, tours = compiled.nodes(visits), compiled.tours_on(day + 1)
        for tour in tours:
            found = repairs.repaired(compiled, found, tour, spared)
        if trip.uses_transit:
            found = fitted(compiled, found, tours)
        if found == compiled.nodes(visits):
            raise InputError("That day would be too short even with no stops. Make it longer.")
        repaired = compiled.visits(found)
        for index in set(visits[day]).difference(repaired[day]):
            if trip.places[index].kept_on == day + 1:
                trip = replace(trip, places=trip.places.with_change(index, kept_on=None))
        self._take(f"Repaired {tour_noun(trip)} {day + 1}", trip, repaired)

    def allow_time(self, day: int) -> None:
        """Make a day as long as its stops need."""
        trip, visits = self._current(day)
        before = trip.settings.limit(day)
        # It grows in steps, since a longer day may gain a break, or wait for a later opening.
        while overrun := _overrun(trip, visits, day, self._nights):
            longer = _with_day(
                trip, day, tmax=trip.settings.limit(day) + _rounded_up(trip, overrun)
            )
            if trip.in_force.evening and first_outing(longer, day) == first_outing(trip, day):
                raise InputError("The daytime would run into the evening outing. Start that later.")
            trip = longer
        if (limit := trip.settings.limit(day)) > before:
            title = f"{tour_noun(trip)} {day + 1}"
            self._take(f"Made {title} longer", trip, visits)
            time = wording.duration(limit, trip.planar)
            self._session.notices.tell(f"{title.capitalize()} may now take {time}.", "echo")

    def add_place(self, place: Place) -> str:
        """Add a place to the trip, as a must-see if there is room for it. Return its id."""
        state = self._session.space.history.state
        trip, index = state.trip, len(state.trip.places)
        longer = replace(trip, places=replace(trip.places, rows=(*trip.places, place)))
        longer = with_evening_for(longer, index)
        place = _wanting(longer, index, stops_for(trip, state.shown)).places[index]
        no_room = f"{place.name} was not made a must-see, because no unlocked day has room for it."
        is_known = DuplicateFinder(trip.places).same_as(place) is not None
        notes = [] if place.required or is_known else [no_room]
        addition = self._add(
            Addition(place.name, Places((place,), trip.planar, from_osm=bool(place.matched))), notes
        )
        return self._session.space.trip.places[addition.indices[0]].id

    def add_file(self, draft: Draft) -> None:
        """Add the places of a second file to the trip."""
        if draft.trip is None:
            raise InputError(f"Nothing was added from {draft.name}. {draft.error}")
        places, has_scores = draft.trip.places, draft.table is None or "score" in draft.roles
        notes = without(places.warnings, NO_NAME_COLUMN, NO_SCORE_COLUMN, NO_VISIT_COLUMN)
        self._add(Addition(draft.name, places, has_scores), list(notes))

    def _add(self, addition: Addition, notes: list[str]) -> Addition:
        self._session.edit(addition.edit)
        if addition.report or notes:
            self._session.notices.tell(" ".join([*addition.report, *notes]), "report")
        return addition

    def _current(self, day: int = 0) -> tuple[Trip, Tours]:
        """Return the trip and the stops on show, and end any solve that might change them."""
        space = self._session.space
        self._session.catch_up()
        space.planner.abandon()
        self._seen = state = space.history.state
        if not (state.shown and state.shown.itinerary.tours):
            raise InputError("There is no plan to change yet.")
        if not 0 <= day < state.trip.settings.tours:
            raise InputError(f"The trip no longer has that {tour_noun(state.trip)}.")
        return state.trip, stops_for(state.trip, state.shown)

    @property
    def _nights(self) -> tuple[Site, ...]:
        """The nights of the plan that the change in hand started from. No change of stops moves them."""
        return self._seen.shown.itinerary.nights if self._seen.shown else ()

    def _take(
        self,
        title: str,
        trip: Trip,
        visits: Visits,
        *replaces: DecisionKind,
        arranged: Collection[int] = (),
        is_by_hand: bool = True,
    ) -> None:
        """Time the stops, and make them and their trip the current ones."""
        space, before = self._session.space, self._seen.shown
        assert before
        trip = _with_locks_following(trip, visits, self._nights)
        stops = set[int]().union(*visits, *locks_of(trip).values())
        compiled = compile_for_stops(trip, stops, self._nights)
        earlier = self._bound_for(compiled, space.verified.plan(before))
        found = by_hand(compiled, visits, earlier, arranged_days(before.itinerary).union(arranged))
        if not (is_by_hand or found.is_broken):
            found = replace(found, method=before.itinerary.method)
        if (trip, found.indices) == (before.trip, before.itinerary.indices):
            return
        solved = space.verified.trust(Solved(trip, found))
        # A stop that the user drags off a locked day leaves the lock on purpose.
        intended: tuple[DecisionKind, ...] = (*replaces, "lock") if arranged else replaces
        self._session.edit(edits.arrangement(title, self._seen, solved, *intended))
        space.last_move = (before, solved) if found.indices != before.itinerary.indices else None

    def _bound_for(self, compiled: CompiledTrip, before: Solved) -> Itinerary | None:
        """Return an earlier plan whose bound may hold for the compiled trip."""
        if self._bounded is None or not _only_adds_marks(self._bounded.trip, compiled.trip):
            self._bounded = before if before.itinerary.bound is not None else self._bounded
        elif before.itinerary.bound is not None and before.trip == self._bounded.trip:
            self._bounded = before
        if self._bounded is None:
            return None
        # Marks only take plans away. Unless a server gives the times, nothing else can differ.
        if is_small(compiled.trip) and _only_adds_marks(self._bounded.trip, compiled.trip):
            return replace(self._bounded.itinerary, fingerprint=compiled.fingerprint)
        return self._bounded.itinerary


def _index_of(trip: Trip, place_id: str) -> int:
    if place_id not in trip.places.index_by_id:
        raise InputError("That place is no longer in the trip.")
    return trip.places.index_by_id[place_id]


def _last_place(trip: Trip, day: int, stops: list[int], index: int) -> int:
    """Return the position at the end of the day, or for a daytime sight, at the end of its daytime."""
    evening, at = evening_outing(trip, day), len(stops)
    if evening and not belongs_to_evening(trip, index, evening):
        while at and belongs_to_evening(trip, stops[at - 1], evening):
            at -= 1
    return at


def _only_adds_marks(old: Trip, new: Trip) -> bool:
    """Return whether the trips are the same, except that more stops may be kept on their days."""
    if len(old.places) != len(new.places):
        return False
    pairs = zip(old.places, new.places, strict=True)
    rows = (
        now if was.kept_on or not now.kept_on else replace(now, kept_on=None) for was, now in pairs
    )
    return replace(new, places=replace(new.places, rows=tuple(rows))) == old


def _with_day(trip: Trip, day: int, **changes: Any) -> Trip:
    changed = replace(trip.settings.day(day), **changes)
    return trip.with_settings(days=trip.settings.days_with(day, changed))


def _with_locks_following(trip: Trip, visits: Visits, nights: Sequence[Site]) -> Trip:
    """Return the trip with its locked days set to these stops, and on a road trip, to these nights.

    A lock holds against the solver, not against the user. One on a day beyond the trip gives up
    the stops that another lock now has, and ends with its last stop.
    """
    taken: set[str] = set()
    for number, day in enumerate(trip.settings.days):
        if day.stops is not None and number < len(visits):
            stops = tuple(trip.places.labels[index] for index in visits[number])
            taken.update(stops)
            between = nights_beside(trip, nights, number)
            trip = _with_day(trip, number, stops=stops, anyway=True, between=between)
        elif day.stops and taken.intersection(day.stops):
            left = tuple(label for label in day.stops if label not in taken)
            trip = _with_day(trip, number, stops=left or None, anyway=bool(left))
    return trip


def _overrun(trip: Trip, visits: Tours, day: int, nights: Sequence[Site]) -> float:
    """Return the time by which the day ends too late."""
    timed = by_hand(compile_for_stops(trip, set[int]().union(*visits), nights), visits).tours[day]
    return max((violation.overrun for violation in timed.breaches), default=0)


def _rounded_up(trip: Trip, time: float) -> float:
    """Round a time up to one that a person would say."""
    step = 0.01 if trip.planar else STEP
    return round(step * math.ceil(time / step), 2)


def _without(visits: Tours, index: int) -> Tours:
    return tuple(repairs.without(stops, index) for stops in visits)


def _wanting(trip: Trip, index: int, visits: Visits) -> Trip:
    """Return the trip with the place as a must-see, or as an optional one if no plan could have it."""
    if index not in trip.sights:
        what = "a hotel" if trip.places[index].role == "hotel" else "a start or an end"
        raise InputError(f"{trip.places[index].name} is {what}, so it cannot be a stop.")
    if trip.places[index].role == "must":
        return trip
    insisting = replace(trip, places=trip.places.with_change(index, role="must"))
    if _has_room(insisting, index, visits):
        return insisting
    return replace(trip, places=trip.places.with_change(index, role=""))


def _has_room(trip: Trip, index: int, visits: Visits) -> bool:
    """Return whether a quick search finds room for the place beside the must-sees and the locks."""
    required = set(filter(trip.is_required, trip.candidates))
    given = required.union(*(visits[day] for day in locks_of(trip)))
    if index in kept_out(trip, given - {index}):
        return False
    compiled = compile_for_stops(trip, given.union(*visits))
    return repairs.must_sees_fit(compiled, compiled.nodes(visits))
