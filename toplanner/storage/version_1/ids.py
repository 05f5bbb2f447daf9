"""Gives ids to the places of a version 1 document, so that they agree across its lists."""

from __future__ import annotations

import hashlib
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from operator import itemgetter

from toplanner.storage.version_1.outline import Json

#: How version 1 found a place in another list: unchanged, else renamed, else moved.
_MATCHES = (itemgetter("name", "position"), itemgetter("position"), itemgetter("name"))


def assign_ids(origin: list[Json], current: list[Json], all_lists: Iterable[list[Json]]) -> None:
    """Set the id of every row. `origin` is the list as its file had it, and may be `current` too.

    The origin's ids are those that reading its file gives. They are therefore also the same in
    every step of a history that has this origin, although each step is migrated on its own.
    """
    new_ids = _NewIds()
    known = _KnownPlaces(new_ids)
    known.identify(origin)
    if current is not origin:
        known.identify(current)

    # A plan's places are looked for in the current list first, as they were when it was shown.
    known = _KnownPlaces(new_ids)
    known.add(current)
    known.add(origin)
    for rows in all_lists:
        if rows is not origin and rows is not current:
            known.identify(rows)


class _NewIds:
    """Makes ids from a place's name and position, and never the same one twice."""

    def __init__(self) -> None:
        self._uses = Counter[str]()

    def make(self, row: Json) -> str:
        key = f"{row['name']!r} {row['position'][0]} {row['position'][1]}"
        stem = hashlib.blake2b(key.encode(), digest_size=5).hexdigest()
        repeats = self._uses[stem]
        self._uses[stem] += 1
        return f"{stem}-{repeats}" if repeats else stem


class _KnownPlaces:
    """The ids of the places seen so far, by each of the ways to match a place."""

    def __init__(self, new_ids: _NewIds) -> None:
        self._new_ids = new_ids
        # The inner dictionaries serve as ordered sets.
        self._ids = [defaultdict[Hashable, dict[str, None]](dict) for _ in _MATCHES]

    def add(self, rows: list[Json]) -> None:
        for key_of, ids in zip(_MATCHES, self._ids, strict=True):
            for row in rows:
                ids[key_of(row)][row["id"]] = None

    def identify(self, rows: list[Json]) -> None:
        """Give each row the id of the first known place that matches and is free, or a new one."""
        found: dict[int, str] = {}
        taken: set[str] = set()
        for key_of, ids in zip(_MATCHES, self._ids, strict=True):
            candidates: dict[Hashable, Iterator[str]] = {}
            for index, row in enumerate(rows):
                if index not in found and (key := key_of(row)) in ids:
                    remaining = candidates.setdefault(key, iter(ids[key]))
                    if free := next((known for known in remaining if known not in taken), None):
                        found[index] = free
                        taken.add(free)
        for index, row in enumerate(rows):
            row["id"] = found.get(index) or self._new_ids.make(row)
        self.add(rows)
