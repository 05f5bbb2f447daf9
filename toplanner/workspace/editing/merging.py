"""Carries the changes between two lists of places over to a third. Places are told apart by id."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import NamedTuple

from toplanner.trips.model.places import Place, Places

_CELLS = [field.name for field in fields(Place) if field.compare]


class Merged(NamedTuple):
    """The result of a merge."""

    places: Places
    #: The edited places that the third list lacks, so that their changes could not be carried over.
    gone: list[Place]


def carry_over(before: Places, after: Places, onto: Places) -> Merged:
    """Return `onto` with the cells changed, and the rows added or removed, from `before` to `after`."""
    rows, gone = {place.id: place for place in onto}, []
    for place in before:
        if place.id not in after.index_by_id:
            rows.pop(place.id, None)
    for place in after:
        if place.id not in before.index_by_id:
            rows.setdefault(place.id, place)
        elif place != (unedited := before[before.index_by_id[place.id]]):
            if place.id in rows:
                rows[place.id] = with_edits(rows[place.id], unedited, place)
            else:
                gone.append(place)
    order, earlier = list(rows), _groups(before)
    for name, members in _groups(after).items():
        if members != earlier.get(name):  # The user has made it, and its rows' order is its own.
            present = [member for member in members if member in rows]
            for row, member in zip(sorted(map(order.index, present)), present, strict=True):
                order[row] = member
    return Merged(replace(onto, rows=tuple(rows[own] for own in order)), gone)


def _groups(places: Places) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for place in places:
        if place.group:
            groups.setdefault(place.group.casefold(), []).append(place.id)
    return groups


def with_edits(place: Place, unedited: Place, edited: Place) -> Place:
    """Return `place` with those cells of `edited` that differ from `unedited`."""
    cells = {name: getattr(edited, name) for name in _CELLS}
    return replace(place, **{k: cell for k, cell in cells.items() if cell != getattr(unedited, k)})


def without_wishes(places: Places) -> Places:
    """Return the places with no must-see, skip, day, booking, time of day, group or tick."""

    def without_wish(place: Place) -> Place:
        if place.is_depot:
            return place
        place = replace(place, when="", group="", done=False, done_at=None)
        return replace(place, role="", day=None, booked_at=None, kept_on=None)

    return replace(places, rows=tuple(map(without_wish, places)))
