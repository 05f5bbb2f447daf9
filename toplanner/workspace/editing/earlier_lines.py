"""Carries what was found for a list's lines, and what the user answered, over to its next version."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from toplanner.maps.search.features import Feature, Standing
from toplanner.maps.search.index import NameIndex
from toplanner.maps.search.matches import Finder, Finding, Query
from toplanner.readers.lists.lookup import look_up
from toplanner.trips.model.duplicates import bare
from toplanner.trips.model.list_lines import ListLine, Suggestion
from toplanner.trips.model.places import Places


def are_versions(old: Sequence[ListLine], new: Sequence[ListLine]) -> bool:
    """Return whether at least half of the shorter list's names are in both."""
    names = {bare(line.name) for line in old}
    # A line that named two places, or had a remark in its name, is known by its first words.
    starts = tuple(name for name in names if len(name) > 5)
    shared = sum((name := bare(line.name)) in names or name.startswith(starts) for line in new)
    return 2 * shared >= min(len(old), len(new)) and shared >= max(min(len(old) / 4, 5), 1)


def carried_over(
    old: Sequence[ListLine], new: Sequence[ListLine], finder: Finder | None
) -> tuple[ListLine, ...]:
    """Return the new lines, each as it was settled before or else as `finder` finds it."""
    earlier, lines = _Earlier(old, new), []
    for line in new:
        search = _Search(earlier, line.address, finder)
        parts = look_up(line, search) if line.is_unsettled else [line]
        if finder is None and not search.has_known:
            parts = [line]
        lines += [earlier.continued(part, is_searched=finder is not None) for part in parts]
    return tuple(lines)


def without_withdrawn(places: Places, old: Sequence[ListLine], new: Sequence[ListLine]) -> Places:
    """Return the places without the suggestions that were taken, and that the list no longer makes."""
    kept = {(line.id, s) for line in new for s in line.suggestions}
    rows = {place.id: place for place in places}
    for line in (line for line in old if line.place_id in rows and not line.is_added):
        for suggestion in line.suggestions:
            if (line.id, suggestion) not in kept and suggestion.holds_for(rows[line.place_id]):
                rows[line.place_id] = suggestion.removed_from(rows[line.place_id])
    return replace(places, rows=tuple(rows.values()))


class _Earlier:
    """The lines of the last version."""

    def __init__(self, old: Sequence[ListLine], new: Sequence[ListLine]) -> None:
        self._by_name: dict[tuple[str, str], list[ListLine]] = defaultdict(list)
        for line in old:
            self._by_name[bare(line.name), line.address].append(line)
        names = {bare(line.name) for line in new}
        #: Those that were found and are gone, since they may only be spelled in another way now.
        self._gone = {o.match.position: o for o in old if o.match and bare(o.name) not in names}
        self._respelled = NameIndex(
            Feature([line.name, line.match.name], at, "", Standing.VENUE)
            for at, line in self._gone.items()
            if line.match
        )
        self._used: set[str] = set()

    def named(self, text: str, address: str) -> list[ListLine]:
        """Return the lines of that name. Those that no new line continues yet come first."""
        same = self._by_name.get((bare(text), address)) or self._by_name.get((bare(text), ""), [])
        return sorted(same, key=lambda line: line.id in self._used)

    def respelled(self, text: str) -> ListLine | None:
        match = self._respelled.find(Query(text)).sure
        return self._gone[match.position] if match else None

    def continued(self, line: ListLine, is_searched: bool) -> ListLine:
        """Give a new line the id of the one that it continues, and the user's answers about that."""
        same = [*self.named(line.name, line.address)]
        if line.match and line.match.position in self._gone:
            same.append(self._gone[line.match.position])
        old = next((old for old in same if old.id not in self._used), None)
        if old is None:
            is_unsearched = line.status == "open" and not (is_searched or line.candidates)
            return replace(line, status="new") if is_unsearched else line
        self._used.add(old.id)
        answers = {_meaning(suggestion): suggestion for suggestion in old.suggestions}
        return replace(
            line,
            place=replace(line.place, id=old.id),
            status=line.status if line.match else old.status if old.match is None else "open",
            candidates=old.candidates or line.candidates,
            suggestions=tuple(answers.get(_meaning(s), s) for s in line.suggestions),
        )


def _meaning(suggestion: Suggestion) -> Suggestion:
    return replace(suggestion, words="", status="new")


class _Search:
    """A Finder for one line, which answers from the last version before it asks another."""

    def __init__(self, earlier: _Earlier, address: str, other: Finder | None) -> None:
        self._earlier, self._address, self._other = earlier, address, other
        self.has_known = False

    def find(self, query: Query) -> Finding:
        known = next(iter(self._earlier.named(query.text, self._address)), None)
        if known is None or (known.status == "new" and self._other):
            found = self._other.find(query) if self._other else Finding()
            if found.is_sure or not (known := self._earlier.respelled(query.text)):
                return found
        self.has_known = True
        if known.match is None:
            return Finding(known.candidates)
        return Finding([known.match], True, is_settled=known.address == self._address)
