"""The decisions that a user has made about places, so that no edit can drop one without a word."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Literal

from toplanner import wording
from toplanner.trips.model.trip import Trip, tour_noun

DecisionKind = Literal[
    "booking", "day", "must", "skip", "mark", "lock", "anchor", "when", "group", "done", "night"
]
MOST_NAMED = 12


def describe_losses(before: Trip, after: Trip, intended: Collection[DecisionKind] = ()) -> str:
    """Return a sentence on the decisions that `before` has and `after` lacks, or an empty string.

    Decisions of the `intended` kinds are left out, because the user asked to change those.
    """
    if before.places is after.places and before.settings == after.settings:
        return ""
    remaining = {(kind, place_id) for kind, place_id, _ in _decisions(after)}
    lost: dict[DecisionKind, dict[str, str]] = {}
    for kind, place_id, text in _decisions(before):
        is_moot = kind == "skip" and place_id not in after.places.index_by_id
        # A booking includes its day, and each of those makes the place a must-see.
        is_told = kind in ("day", "must") and any(
            place_id in lost.get(larger, ()) for larger in ("booking", "day")
        )
        if not ((kind, place_id) in remaining or kind in intended or is_moot or is_told):
            lost.setdefault(kind, {})[place_id] = text
    if not lost:
        return ""
    texts = [text for of_kind in lost.values() for text in of_kind.values()]
    listed = wording.listing(texts, MOST_NAMED, "; ")
    return f"This removed {listed}. Undo brings {'it' if len(texts) == 1 else 'them'} back."


def _decisions(trip: Trip) -> Iterator[tuple[DecisionKind, str, str]]:
    """Yield the kind, the place's id and a description of each decision that is in effect."""
    places, settings, noun = trip.places, trip.settings, tour_noun(trip)
    anchors = [settings.start, settings.end, *(a for d in settings.days for a in (d.start, d.end))]
    depots = {places.find(anchor) for anchor in anchors if isinstance(anchor, str)}
    for index, place in enumerate(places):
        has_wish = place.role or place.required or place.kept_on or place.when or place.group
        if not (has_wish or place.done or index in depots):
            continue
        name = wording.excerpt(places.labels[index])
        if index in depots:
            yield "anchor", place.id, f"{name} as a start or end, which is now only its position"
            continue
        if place.when not in ("", "any"):
            yield "when", place.id, f"the time of day ({place.when}) of {name}"
        if place.group:
            yield "group", place.id, f"{name} from its group"
        if place.done:
            yield "done", place.id, f"the tick that marked {name} as done"
        if place.role == "skip":
            yield "skip", place.id, f"the skip of {name}"
        if place.required:
            if place.booked_at:
                day = f" on {noun} {place.day}" if place.day else ""
                yield "booking", place.id, f"the booking of {name} at {place.booked_at:%H:%M}{day}"
            if place.day:
                yield "day", place.id, f"the choice of {noun} {place.day} for {name}"
            yield "must", place.id, f"the must-see mark of {name}"
        if place.kept_on and place.role in ("", "must") and place.day in (None, place.kept_on):
            yield "mark", place.id, f"the mark that kept {name} on {noun} {place.kept_on}"
    for number, anchor in settings.nights.items():
        where = wording.excerpt(anchor) if isinstance(anchor, str) else "its position"
        yield "night", str(number), f"the choice of {where} for night {number}"
    for number, own in enumerate(settings.days, 1):
        for label in own.stops or ():
            if (found := places.find(label)) is not None:
                yield (
                    "lock",
                    places[found].id,
                    f"{wording.excerpt(label)} from locked {noun} {number}",
                )
