"""Recognises the places of one list in another, though names and positions may have been corrected."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from toplanner.maps.box import KM_A_DEGREE
from toplanner.trips.model.duplicates import bare
from toplanner.trips.model.places import Place, Places

#: Three distances, and how alike the names of two places within each must be, from 0 to 1.
SAME_SPOT_KM, NEAR_KM, CLOSE_KM = 0.03, 0.3, 1.0
ALIKE_ON_SPOT, ALIKE_WHEN_NEAR, ALIKE_WHEN_CLOSE = 0.5, 0.75, 0.85
#: The name of each place is compared with those of so many neighbours.
NEIGHBOURS = 8
#: With more unmatched places than this, the lists are too different to search for corrections.
MOST_CORRECTED = 5_000


class Matches(NamedTuple):
    """Maps the index of a place in the old list to that of the same place in the new list."""

    #: Those whose names are the same or alike.
    sure: dict[int, int]
    #: Those that have quite another name now, but are the only candidate on their spot.
    by_position: dict[int, int]

    @property
    def all(self) -> dict[int, int]:
        return self.sure | self.by_position


def counterparts(old: Places, new: Places) -> dict[int, int]:
    """Return the new index of each old place whose id is still there."""
    there = new.index_by_id
    return {index: there[place.id] for index, place in enumerate(old) if place.id in there}


def match_places(
    old: Sequence[Place], new: Sequence[Place], planar: bool, same_source: bool = True
) -> Matches:
    """Pair the places of two lists by name and position, using the strongest evidence first.

    Less evidence is asked of two versions from the `same_source`, since a place that has left one
    is likely to be the one that has come into the other. A namesake may then be however far away.
    """
    matcher = _Matcher(old, new, planar)
    matcher.pair_equal(lambda place: (place.name, place.position))
    neighbours = matcher.neighbours()
    matcher.pair([n for n in neighbours if n.likeness == 1])
    matcher.pair([n for n in neighbours if n.km <= SAME_SPOT_KM and n.likeness >= ALIKE_ON_SPOT])
    if same_source:
        matcher.pair_equal(_own_name)
    matcher.pair([n for n in neighbours if n.likeness >= ALIKE_WHEN_CLOSE and n.same_numbers])
    if same_source:
        near = (n for n in neighbours if n.km <= NEAR_KM and n.same_numbers)
        matcher.pair(
            [n for n in near if n.likeness >= ALIKE_WHEN_NEAR or old[n.old].name == new[n.new].name]
        )
    sure = dict(matcher.pairs)
    on_spot = [n for n in neighbours if n.km <= SAME_SPOT_KM and matcher.is_free(n.old, n.new)]
    olds, news = Counter(n.old for n in on_spot), Counter(n.new for n in on_spot)
    return Matches(sure, {n.old: n.new for n in on_spot if olds[n.old] == news[n.new] == 1})


def with_ids_from(old: Places, new: Places) -> Places:
    """Return `new`, in which a place whose id `old` lacks takes that of a place that is missing."""
    missing = [place for place in old if place.id not in new.index_by_id]
    unknown = [index for index, place in enumerate(new) if place.id not in old.index_by_id]
    rows = list(new)
    for a, b in match_places(missing, [rows[i] for i in unknown], new.planar).all.items():
        rows[unknown[b]] = replace(rows[unknown[b]], id=missing[a].id)
    return replace(new, rows=tuple(rows))


def are_versions_of_one_list(old: Places, new: Places) -> bool:
    """Return whether at least half of the shorter list is in both, at about the same positions.

    A place or two from a long list do not make a version of it.
    """
    if old.planar != new.planar:
        return False
    shared = len(match_places(old.rows, new.rows, old.planar, same_source=False).all)
    return 2 * shared >= min(len(old), len(new)) and shared >= max(min(len(old) / 4, 5), 1)


class _Neighbours(NamedTuple):
    """A place of the old list and a close one of the new list."""

    old: int
    new: int
    km: float
    likeness: float
    #: "Pier 17" and "Pier 19" look alike, but are two places.
    same_numbers: bool


class _Matcher:
    """Collects pairs of indices, in which each place of either list appears at most once."""

    def __init__(self, old: Sequence[Place], new: Sequence[Place], planar: bool) -> None:
        self._old, self._new, self._planar = old, new, planar
        self.pairs: dict[int, int] = {}
        self._taken: set[int] = set()

    def is_free(self, old: int, new: int) -> bool:
        return old not in self.pairs and new not in self._taken

    def pair_equal(self, key: Callable[[Place], Hashable]) -> None:
        """Pair the free places that have the same key, in their order. An empty key never pairs."""
        olds, news = self._free()
        waiting = defaultdict[Hashable, deque[int]](deque)
        for index in news:
            waiting[key(self._new[index])].append(index)
        for index in olds:
            if (own := key(self._old[index])) and (candidates := waiting.get(own)):
                self._add(index, candidates.popleft())

    def pair(self, candidates: list[_Neighbours]) -> None:
        for candidate in sorted(candidates, key=lambda n: (-n.likeness, n.km)):
            if self.is_free(candidate.old, candidate.new):
                self._add(candidate.old, candidate.new)

    def neighbours(self) -> list[_Neighbours]:
        """Return the close pairs of free places. A plane has no scale, so there they must coincide."""
        olds, news = self._free()
        if not 0 < min(len(olds), len(news)) <= MOST_CORRECTED:
            return []
        from scipy.spatial import KDTree

        is_swapped = len(olds) > len(news)
        points = [
            [self._point(self._old[i]) for i in olds],
            [self._point(self._new[i]) for i in news],
        ]
        few, many = reversed(points) if is_swapped else points
        reach = 1e-9 if self._planar else CLOSE_KM
        distances, nearest = KDTree(many).query(few, NEIGHBOURS, distance_upper_bound=reach)
        found = []
        for row, column in np.argwhere(np.isfinite(distances)).tolist():
            other = int(nearest[row, column])
            old, new = (olds[other], news[row]) if is_swapped else (olds[row], news[other])
            names = _own_name(self._old[old]), _own_name(self._new[new])
            km = float(distances[row, column])
            same_numbers = re.findall(r"\d+", names[0]) == re.findall(r"\d+", names[1])
            found.append(_Neighbours(old, new, km, _likeness(*names), same_numbers))
        return found

    def _point(self, place: Place) -> tuple[float, ...]:
        """Return coordinates whose distances are in kilometres, or on a plane in its own units."""
        if self._planar:
            return place.position
        lat, lon = map(math.radians, place.position)
        radius = math.degrees(KM_A_DEGREE)
        across = radius * math.cos(lat)
        return across * math.cos(lon), across * math.sin(lon), radius * math.sin(lat)

    def _free(self) -> tuple[list[int], list[int]]:
        olds = [index for index in range(len(self._old)) if index not in self.pairs]
        return olds, [index for index in range(len(self._new)) if index not in self._taken]

    def _add(self, old: int, new: int) -> None:
        self.pairs[old] = new
        self._taken.add(new)


def _own_name(place: Place) -> str:
    """Return the name without case and accents. One that only numbers the row counts as empty."""
    return "" if re.fullmatch(r"Place \d+", place.name) else bare(place.name[:100]) or place.name


def _likeness(first: str, second: str) -> float:
    """Return how alike two names are, from 0 to 1. A missing name contradicts no other."""
    if not (first and second):
        return ALIKE_ON_SPOT
    likeness = SequenceMatcher(None, first, second).ratio()
    return max(likeness, ALIKE_ON_SPOT) if first in second or second in first else likeness
