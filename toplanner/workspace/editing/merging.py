"""Carries the changes between two lists of places over to a third."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Hashable
from dataclasses import fields, replace
from operator import attrgetter
from typing import NamedTuple

from toplanner.plan import Tours
from toplanner.travel.position import Position
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.trip import Trip

#: In degrees, about a kilometre. Namesakes farther apart are different places.
SAME_SPOT = 0.01
_FIELDS = [field.name for field in fields(Place)]


def counterparts(old: Places, new: Places, renamed: bool = True) -> dict[int, int]:
    """For each old place that is still there, its new index. It may be moved, or `renamed`."""
    pairs: dict[int, int] = {}
    for compared in (("name", "position"), ("position",), ("name",)):
        if "name" not in compared and not renamed:
            continue
        identity = attrgetter(*compared)
        taken, free = set(pairs.values()), defaultdict[Hashable, deque[int]](deque)
        for index, place in enumerate(new):
            if index not in taken:
                free[identity(place)].append(index)
        for index, place in enumerate(old):
            if index not in pairs and (candidates := free.get(identity(place))):
                pairs[index] = candidates.popleft()
    return pairs


def _apart(a: Position, b: Position) -> float:
    return max(abs(a[0] - b[0]), abs(a[1] - b[1]))


def related(old: Places, new: Places) -> bool:
    """Whether they are versions of one list: at least half of the shorter one is in both."""
    pairs = counterparts(old, new) if old.planar == new.planar else {}
    same = sum(_apart(old[a].position, new[b].position) < SAME_SPOT for a, b in pairs.items())
    return same > 0 and 2 * same >= min(len(old), len(new))


class Merged(NamedTuple):
    """`gone` names the places whose changes could not be carried over, as they are not there."""

    places: Places
    gone: list[str]


def carried_over(before: Places, after: Places, onto: Places, renamed: bool = True) -> Merged:
    """`onto` with the cells changed, and the rows added or removed, from `before` to `after`.

    With `renamed`, a place of `onto` with another name on the same spot is the same place.
    """
    if onto == before:
        return Merged(replace(onto, rows=after.rows), [])
    kept, there = counterparts(before, after), counterparts(before, onto, renamed)
    gone = [after[k].name for i, k in kept.items() if i not in there and after[k] != before[i]]
    rows: dict[int, Place] = dict(enumerate(onto))
    for index, target in there.items():
        if index not in kept:
            del rows[target]
        elif (edited := after[kept[index]]) != before[index]:
            cells = {name: getattr(edited, name) for name in _FIELDS}
            changed = {name: v for name, v in cells.items() if v != getattr(before[index], name)}
            rows[target] = replace(rows[target], **changed)
    old = set(kept.values())
    listed = {(place.name, place.position) for place in rows.values()}
    added = (p for i, p in enumerate(after) if i not in old and (p.name, p.position) not in listed)
    return Merged(replace(onto, rows=(*rows.values(), *added)), gone)


def without_wishes(places: Places) -> Places:
    """With no must-see, skip, day or booking."""

    def without_wish(place: Place) -> Place:
        return (
            place
            if place.role in ("start", "end")
            else replace(place, role="", day=None, booked_at=None)
        )

    return replace(places, rows=tuple(map(without_wish, places)))


def visits_in(trip: Trip, solved: Solved) -> Tours:
    """The plan's stops as the places of another trip, less those that it may not visit."""
    same = trip.places == solved.trip.places
    pairs = (
        dict(enumerate(range(len(trip.places))))
        if same
        else counterparts(solved.trip.places, trip.places)
    )
    allowed, tours = set(trip.candidates), trip.settings.tours
    visits = [
        tuple(pairs[index] for index in stops if pairs.get(index) in allowed)
        for stops in solved.itinerary.indices
    ]
    return tuple((visits + [()] * tours)[:tours])
