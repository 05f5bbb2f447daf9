"""Warnings about places that were read, but look wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from toplanner import wording
from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.travel.straight import far_outliers
from toplanner.trips.model.duplicates import DuplicateFinder
from toplanner.trips.model.places import Places


def doubts_about(places: Places) -> Iterator[str]:
    def names(indices: Iterable[int]) -> list[str | int]:
        return shortlist(wording.excerpt(places[index].name) for index in indices)

    points = places.positions
    far = far_outliers(points, places.planar)
    if not places.planar:
        if null := np.flatnonzero(~points.any(axis=1)).tolist():
            yield notes.AT_ZERO(names=names(null))
        middle = np.median(points, axis=0)
        swapped = [i for i in far if np.abs(points[i, ::-1] - middle).max() < 1 and i not in null]
        if swapped:
            yield notes.SOME_SWAPPED(names=names(swapped))
        if (middle[0] < -60 or middle[0] > 80) and abs(middle[1]) <= 90:
            yield notes.NEAR_A_POLE()
        far = sorted(set(far) - {*null, *swapped})
    if far:
        yield notes.FAR_AWAY(names=names(far))

    spots, namesakes = defaultdict(list), defaultdict(list)
    for index, place in enumerate(places):
        if not place.is_depot:
            spots[place.position].append(index)
            namesakes[place.name].append(index)
    if shared := [group for group in spots.values() if len(group) > 1]:
        groups = [notes.NAMES(names=names(group)) for group in shared]
        yield notes.SAME_POSITION(groups=shortlist(groups, 4))
    if repeated := [group[0] for group in namesakes.values() if len(group) > 1]:
        yield notes.SAME_NAME(names=names(repeated))
    if negative := [index for index, place in enumerate(places) if place.score < 0]:
        yield notes.NEGATIVE_SCORES(names=names(negative))
    for role in ("start", "end"):
        if len(marked := [i for i, place in enumerate(places) if place.role == role]) > 1:
            yield notes.SEVERAL_MARKED(role=role, names=names(marked))


def row_doubts(places: Places, most: int) -> dict[int, str]:
    """The same doubts by the place's index, for the first `most` rows."""
    far, duplicates, found = (
        set(far_outliers(places.positions, places.planar)),
        DuplicateFinder(places),
        {},
    )
    for index, place in enumerate(places.rows[:most]):
        doubts = ["far from all the others"] * (index in far)
        doubts += ["at 0, 0"] * (not places.planar and not any(place.position))
        twin = duplicates.like(place, index)
        if twin is not None and not (place.is_depot or places[twin].is_depot):
            doubts.append(f"perhaps the same as {wording.excerpt(places.labels[twin])}")
        doubts += ["a negative score"] * (place.score < 0)
        if doubts:
            found[index] = "; ".join(doubts)
    return found
