"""Takes those of a list's suggestions that the trip has room for, so that there is always a plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from toplanner import wording
from toplanner.errors import ToplannerError
from toplanner.stopping import OnWait, unheeded
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.list_lines import ListLine, Suggestion, SuggestionKind
from toplanner.trips.model.trip import Trip, tour_noun
from toplanner.trips.planning.by_hand import stops_for
from toplanner.trips.planning.repairs import must_sees_fit
from toplanner.trips.rules.outings import whole_day

#: Where not all days or times fit, so many are tried one by one.
MOST_TRIED = 60
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class _Offer(NamedTuple):
    line: ListLine
    suggestion: Suggestion


def take_suggestions(
    trip: Trip, lines: Sequence[ListLine], on_wait: OnWait = unheeded
) -> tuple[Trip, tuple[ListLine, ...]]:
    """Try the new suggestions of the lines that are in the trip. Return it, and the lines marked.

    The must-sees are taken all or none: if they do not all fit, their priority decides among them.
    """
    offers = [
        _Offer(line, suggestion)
        for line in lines
        if line.place_id in trip.places.index_by_id
        for suggestion in line.suggestions
        if suggestion.status == "new"
    ]

    def of_kind(kind: SuggestionKind) -> list[_Offer]:
        return [o for o in offers if o.suggestion.kind == kind and not obstacle(trip, *o)]

    taken = [*of_kind("hotel")[:1], *of_kind("visit")]
    trip = _with(trip, taken)
    for kind in ("time", "must", "day"):
        group = of_kind(kind)
        singly = [[offer] for offer in group[:MOST_TRIED]] if kind != "must" and group[1:] else []
        for some in (group, *singly) if group else ():
            if _has_room(changed := _with(trip, some), on_wait):
                trip, taken = changed, [*taken, *some]
                if some is group:
                    break
    outcomes = {(o.line.id, o.suggestion.kind): "unfit" for o in offers}
    outcomes |= {(o.line.id, o.suggestion.kind): "taken" for o in taken}
    return trip, tuple(_marked(line, outcomes) for line in lines)


def obstacle(trip: Trip, line: ListLine, suggestion: Suggestion) -> str:
    """Return what rules the suggestion out before any plan is tried, or an empty string."""
    place, settings = trip.places[trip.places.index_by_id[line.place_id]], trip.settings
    if suggestion.kind == "hotel":
        return "" if trip.start_is_guessed else "the trip has its start"
    if place.is_depot or place.role == "skip":
        return "the place is not one of the stops"
    day = suggestion.day_in(settings.date)
    if day is None and suggestion.weekday is not None:
        return "the trip has no date for its first day"
    if day and day > settings.tours:
        return f"the trip has only {wording.count(settings.tours, tour_noun(trip))}"
    if suggestion.kind == "time" and suggestion.minutes is not None:
        tour = (day or place.day or 1) - 1
        if not 0 <= suggestion.minutes - trip.departure(tour) < whole_day(trip, tour).limit:
            return "that is outside the day's hours"
    return ""


def why_unfit(trip: Trip, line: ListLine, suggestion: Suggestion) -> str:
    """Return why a suggestion was not taken."""
    if suggestion.kind == "must":
        general = "no room was found for all the must-sees, so it has a high priority instead"
    else:
        general = "no room was found for that"
    return obstacle(trip, line, suggestion) or general


def describe(suggestion: Suggestion) -> str:
    """Return what the suggestion asks for, as in `a visit of 3 h`."""
    if suggestion.kind in ("hotel", "must"):
        return "must see" if suggestion.kind == "must" else "each day starts and ends here"
    if suggestion.kind == "visit":
        return f"a visit of {wording.duration(suggestion.minutes or 0)}"
    parts = []
    if suggestion.day or suggestion.weekday is not None:
        weekday = WEEKDAYS[suggestion.weekday or 0]
        parts.append(f"on day {suggestion.day}" if suggestion.day else f"on {weekday}")
    if suggestion.minutes is not None:
        parts.append(f"at {wording.clock(suggestion.minutes)}")
    return " ".join(parts)


def _with(trip: Trip, offers: list[_Offer]) -> Trip:
    rows = list(trip.places)
    for line, suggestion in offers:
        index = trip.places.index_by_id[line.place_id]
        rows[index] = suggestion.applied_to(rows[index], trip.settings.date)
    return replace(trip, places=replace(trip.places, rows=tuple(rows)))


def _has_room(trip: Trip, on_wait: OnWait) -> bool:
    locked = stops_for(trip, None)
    needed = set(filter(trip.is_required, trip.candidates)).union(*locked)
    try:
        compiled = CompiledTrip(trip, sorted(needed), on_wait)
    except ToplannerError:  # The planner reports whatever keeps the trip from being compiled.
        return False
    return must_sees_fit(compiled, compiled.nodes(locked))


def _marked(line: ListLine, outcomes: dict[tuple[str, SuggestionKind], str]) -> ListLine:
    def marked(suggestion: Suggestion) -> Suggestion:
        outcome = outcomes.get((line.id, suggestion.kind))
        if outcome is None:
            return suggestion
        return replace(suggestion, status="taken" if outcome == "taken" else "unfit")

    return replace(line, suggestions=tuple(map(marked, line.suggestions)))
