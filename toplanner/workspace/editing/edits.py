"""The changes that a user can make to a trip.

An edit is a function of the trip as it is then, not as it was drawn, and touches only what the
user touched. So it can follow another tab's edit without undoing it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from toplanner import wording
from toplanner.errors import InputError
from toplanner.hours import read_hours
from toplanner.storage.trip_state import TripState
from toplanner.travel.matrix import Matrix
from toplanner.trips.model.categories import with_value
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.settings import Evening, Lunch, Settings, label_of
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing.anchors import with_possible_locks, with_possible_nights
from toplanner.workspace.editing.decisions import DecisionKind
from toplanner.workspace.editing.merging import without_wishes

MAX_PINS = 50


class Edit(NamedTuple):
    """One change to a trip, which becomes one step for Undo."""

    #: What was done, as Undo and other tabs say it.
    label: str
    #: Returns the changed state. It raises InputError where the edit makes no sense for the trip.
    apply: Callable[[TripState], TripState]
    #: Whether it is a step even if nothing changes, so that Undo leads back to the plan on show.
    keeps_plan: bool = False
    #: The kinds of decision that the user means to take back. The loss of any other is reported.
    replaces: tuple[DecisionKind, ...] = ()
    #: Whether it may also add or lengthen the evening outing, which the user is then told.
    may_add_evening: bool = False
    #: Returns a sentence on what else it did, given the trip before and after, or an empty string.
    side_effects: Callable[[Trip, Trip], str] | None = None
    #: A sentence on why it may lose decisions, to go before the report of those.
    cause: str = ""


def of_trip(label: str, change: Callable[[Trip], Trip], *replaces: DecisionKind) -> Edit:
    """Make an edit from a function of the trip."""

    def apply(state: TripState) -> TripState:
        return replace(state, trip=with_possible_nights(with_possible_locks(change(state.trip))))

    return Edit(label, apply, replaces=replaces)


def of_settings(
    label: str, change: Callable[[Settings], Settings], *replaces: DecisionKind
) -> Edit:
    """Make an edit from a function of the trip's settings."""
    return of_trip(label, lambda trip: replace(trip, settings=change(trip.settings)), *replaces)


def _checked(trip: Trip, changes: dict[str, Any]) -> dict[str, Any]:
    """Return the changes, or raise an InputError for a start or an end at a place that is gone."""
    for end in ("start", "end"):
        if isinstance(anchor := changes.get(end), str):
            trip.site(anchor)
    return changes


def setting(name: str, value: Any) -> Edit:
    """Change one field of the trip's Settings."""
    label = f"Changed the {label_of(name)}"
    return of_trip(
        f"{label} to {value}" if name == "tours" else label,
        lambda trip: trip.with_settings(**_checked(trip, {name: value})),
        "anchor",
    )


def option(name: str, value: Any) -> Edit:
    """Change one of the solver's options."""
    return Edit(
        f"Changed the {label_of(name)}",
        lambda state: replace(state, options=replace(state.options, **{name: value})),
    )


def lunch(**changes: Any) -> Edit:
    """Change the break's length or its window."""
    return of_settings(
        "Changed the break",
        lambda settings: replace(settings, lunch=replace(settings.lunch or Lunch(), **changes)),
    )


def evening(**changes: Any) -> Edit:
    """Change when the evening outing starts or ends."""
    return of_settings(
        "Changed the evening outing",
        lambda settings: replace(
            settings, evening=replace(settings.evening or Evening(), **changes)
        ),
    )


def day(tour: int, **changes: Any) -> Edit:
    """Change how one day differs from the others."""

    def change(trip: Trip) -> Trip:
        own = replace(trip.settings.day(tour), **_checked(trip, changes))
        return trip.with_settings(days=trip.settings.days_with(tour, own))

    return of_trip(f"Changed day {tour + 1}", change, "anchor")


def usual_day(tour: int) -> Edit:
    """Give a day the trip's own hours, start and end again. Its lock stays."""
    return day(tour, day_start=None, tmax=None, start=None, end=None)


def plan_again() -> Edit:
    """Change nothing, but keep the plan on show one Undo away from the plan that follows."""
    return Edit("Planned again", lambda state: state, keeps_plan=True)


def arrangement(label: str, seen: TripState, arranged: Solved, *replaces: DecisionKind) -> Edit:
    """Take a plan that was changed by hand, with its trip, unless the state is no longer `seen`."""

    def stops(state: TripState) -> object:
        return state.shown and state.shown.itinerary.indices

    def change(state: TripState) -> TripState:
        if state.trip != seen.trip or stops(state) != stops(seen):
            raise InputError("The plan has changed elsewhere meanwhile. Please do that again.")
        return replace(state, trip=replace(arranged.trip, name=state.trip.name), shown=arranged)

    return Edit(label, change, replaces=replaces)


def remedy(text: str, impossible: Trip, changed: Trip) -> Edit:
    """Make the change that was found to give an impossible trip a plan."""

    def change(trip: Trip) -> Trip:
        if trip != impossible:
            raise InputError("The trip has changed since that was suggested, so it was not done.")
        return replace(changed, name=trip.name)

    return of_trip(text, change)


def weight(category: str, value: float) -> Edit:
    """Change the factor by which a category's scores are multiplied."""

    def change(settings: Settings) -> Settings:
        weights = with_value(settings.weights, category, value)
        return replace(settings, weights={key: w for key, w in weights.items() if w != 1})

    return of_settings(f"Changed the interest in {wording.excerpt(category)}", change)


def visit_time(kind: str, minutes: float | None) -> Edit:
    """Change the visit time of a kind of place. None brings back the usual one."""
    return of_settings(
        f"Changed the visit time of {wording.excerpt(kind)}",
        lambda settings: replace(
            settings, visit_times=with_value(settings.visit_times, kind, minutes)
        ),
    )


def kind_hours(kind: str, text: str) -> Edit:
    """Change the opening hours that are assumed for a kind of place."""

    def change(settings: Settings) -> Settings:
        if text and not read_hours(text).rules:
            raise InputError(
                f"'{wording.excerpt(text)}' is not understood. Write hours such as Tu-Su 10-17."
            )
        return replace(settings, kind_hours=with_value(settings.kind_hours, kind, text))

    return of_settings(f"Changed the assumed hours of {kind}", change)


def limit(name: str, category: str, count: int | None) -> Edit:
    """Change a limit: `at_most` or `at_least` of a category, or the `budget`. None lifts it."""
    what = "budget" if name == "budget" else f"visits to {wording.excerpt(category)}"
    return of_settings(f"Changed the {what}", lambda old: old.with_limit(name, category, count))


def name(text: str) -> Edit:
    return of_trip("Renamed the trip", lambda trip: replace(trip, name=text.strip() or trip.name))


def matrix(times: Matrix | None) -> Edit:
    label = "Added a matrix" if times else "Removed the matrix"
    return of_trip(label, lambda trip: replace(trip, matrix=times))


def open_plan(title: str, solved: Solved) -> Edit:
    """Make a pinned or compared plan the current one, with its places and settings."""

    def change(state: TripState) -> TripState:
        trip, origin = replace(solved.trip, name=state.trip.name), state.origin
        known = [state.trip.places, *([origin.places] if origin else [])]
        if without_wishes(trip.places) not in map(without_wishes, known):
            origin = None  # They may be from another file, and then would all look like edits.
        return replace(state, trip=trip, shown=solved, origin=origin)

    return Edit(f"Opened {title}", change, replaces=("anchor",))


def take_answer(asked_of: Trip, index: int, answer: Solved) -> Edit:
    """Make the place that was asked about a must-see, and show the plan that was the answer."""

    def change(state: TripState) -> TripState:
        if state.trip != asked_of:
            raise InputError("The trip has changed since that plan was made. Please ask again.")
        return replace(state, trip=replace(answer.trip, name=state.trip.name), shown=answer)

    label = f"Insisted on {wording.excerpt(asked_of.places[index].name)}"
    return Edit(label, change, replaces=("skip",))


def pin(title: str, solved: Solved) -> Edit:
    """Keep a plan under a name."""
    title = " ".join(title.split())

    def change(state: TripState) -> TripState:
        if not title or title in state.pins:
            raise InputError("Give it a name that none of your other scenarios has.")
        if len(state.pins) >= MAX_PINS:
            raise InputError(
                f"A trip holds up to {MAX_PINS} scenarios of your own. Remove one first."
            )
        return replace(state, pins={**state.pins, title: solved})

    return Edit(f"Kept the plan “{title}”", change)


def unpin(title: str) -> Edit:
    def change(state: TripState) -> TripState:
        pins = {name: plan for name, plan in state.pins.items() if name != title}
        changes = {name: changed for name, changed in state.pin_changes.items() if name in pins}
        return replace(state, pins=pins, pin_changes=changes)

    return Edit(f"Removed the scenario “{title}”", change)
