"""Warnings about places that were read, but look wrong."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from toplanner import wording
from toplanner.travel.straight import far_outliers
from toplanner.trips.model.duplicates import DuplicateFinder
from toplanner.trips.model.places import Places


def doubts_about(places: Places) -> Iterator[str]:
    def names(indices: Iterable[int]) -> str:
        return wording.listing(wording.excerpt(places[index].name) for index in indices)

    points = places.positions
    far = far_outliers(points, places.planar)
    if not places.planar:
        if null := np.flatnonzero(~points.any(axis=1)).tolist():
            yield f"At 0, 0, which usually stands for an unknown position: {names(null)}."
        middle = np.median(points, axis=0)
        swapped = [i for i in far if np.abs(points[i, ::-1] - middle).max() < 1 and i not in null]
        if swapped:
            yield f"Latitude and longitude look swapped for: {names(swapped)}."
        if (middle[0] < -60 or middle[0] > 80) and abs(middle[1]) <= 90:
            yield "The places lie near a pole. Latitude and longitude may be swapped."
        far = sorted(set(far) - {*null, *swapped})
    if far:
        yield f"Far from all the other places, so check the position: {names(far)}."

    spots, namesakes = defaultdict(list), defaultdict(list)
    for index, place in enumerate(places):
        if place.role not in ("start", "end"):
            spots[place.position].append(index)
            namesakes[place.name].append(index)
    if shared := [group for group in spots.values() if len(group) > 1]:
        groups = wording.listing(map(names, shared), 4, "; ")
        yield f"Possible duplicates share a position. Each is kept, and scores by itself: {groups}."
    if repeated := [group[0] for group in namesakes.values() if len(group) > 1]:
        yield f"Possible duplicates share a name. Each is kept: {names(repeated)}."
    if negative := [index for index, place in enumerate(places) if place.score < 0]:
        yield f"Negative scores, so left out unless they are must-see: {names(negative)}."
    for role in ("start", "end"):
        if len(marked := [i for i, place in enumerate(places) if place.role == role]) > 1:
            yield f"Several rows are marked {role}. The first counts, and none is a stop: {names(marked)}."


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
        if twin is not None and not {place.role, places[twin].role} & {"start", "end"}:
            doubts.append(f"perhaps the same as {wording.excerpt(places.labels[twin])}")
        doubts += ["a negative score"] * (place.score < 0)
        if doubts:
            found[index] = "; ".join(doubts)
    return found
