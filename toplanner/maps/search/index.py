"""An index of features by the terms of their names."""

from __future__ import annotations

import heapq
import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from statistics import median

from rapidfuzz import process
from rapidfuzz.distance import OSA

from toplanner.maps.box import km_between
from toplanner.maps.search.features import SETTLEMENTS, Feature, Standing
from toplanner.maps.search.fit import Fit, Locality, Terms, measure
from toplanner.maps.search.lexicon import EATING_KINDS
from toplanner.maps.search.matches import Finding, Query
from toplanner.maps.search.terms import (
    FIRST_UNSPACED,
    are_alike,
    core_of,
    errors_allowed,
    joined,
    terms_of,
)
from toplanner.maps.search.verdict import judge
from toplanner.travel.position import Position

#: Only the names that share most with a query are compared with it in full.
MOST_COMPARED = 60
#: Of the names that have a common term, only so many of the most prominent are considered.
MOST_BY_TERM = 2_000
#: A landmark within so many km may be named to say where something is.
BESIDE_KM = 0.5


class NameIndex:
    """Finds features by name. `region` names where they all are, which a query may repeat."""

    def __init__(self, features: Iterable[Feature], region: str = "") -> None:
        ranked = sorted(features, key=lambda feature: (-feature.standing, -feature.fame))
        #: Each name with its feature, the most prominent first. The tables refer to these by number.
        self._entries: list[tuple[Terms, Feature]] = []
        self._by_meaning: dict[str, list[int]] = defaultdict(list)
        self._by_spelling: dict[str, list[int]] = defaultdict(list)
        for feature in ranked:
            for name in dict.fromkeys(filter(None, map(terms_of, feature.names))):
                self._add(name, feature)
        self._words = sorted(self._by_meaning)
        self._spellings = list(self._by_spelling)
        self._settlements = [feature for feature in ranked if feature.is_settlement]
        sights = [feature.position for feature in ranked if feature.standing == Standing.SIGHT]
        lats, lons = zip(*sights, strict=True) if sights else ((), ())
        self._centre = (median(lats), median(lons)) if sights else None
        self._region = frozenset(term.text for term in terms_of(region))
        self._localities: dict[Position, Locality] = {}
        self._words_like = lru_cache(maxsize=10_000)(self._similar_words)

    def _add(self, name: Terms, feature: Feature) -> None:
        number = len(self._entries)
        self._entries.append((name, feature))
        for meaning in {*(term.meaning for term in name), *feature.kinds}:
            self._by_meaning[meaning].append(number)
        for spelling in {joined(name), core_of(name)} - {""}:
            self._by_spelling[spelling].append(number)

    def find(self, query: Query) -> Finding:
        """Return the features that the query may mean."""
        typed = terms_of(query.text)
        best: dict[int, tuple[Fit, Feature]] = {}
        for name, feature in map(self._entries.__getitem__, self._likely(typed)):
            is_beside = partial(self._is_beside, feature)
            fit = measure(typed, name, feature, self._locality_of(feature), is_beside)
            if id(feature) not in best or fit.points > best[id(feature)][0].points:
                best[id(feature)] = fit, feature
        return judge(query, best.values(), self._centre)

    def _likely(self, typed: Terms) -> list[int]:
        """Return the numbers of the names that share the rarest terms with the typed one."""
        shared = Counter[int]()
        for term in set(typed):
            words = [term.meaning] if term.is_kind else self._words_like(term.meaning)
            numbers = {n for word in words for n in self._by_meaning.get(word, [])[:MOST_BY_TERM]}
            rarity = math.ceil(10 * math.log(1 + len(self._entries) / max(len(numbers), 1)))
            shared.update(dict.fromkeys(numbers, rarity))
        likely = heapq.nsmallest(MOST_COMPARED, shared, key=lambda n: (-shared[n], n))
        spellings = {
            joined(typed),
            core_of(typed),
            *_near_misses(joined(typed), self._spellings, 1),
        }
        return likely + [n for s in spellings for n in self._by_spelling.get(s, [])[:MOST_COMPARED]]

    def _similar_words(self, word: str) -> list[str]:
        if word[0] >= FIRST_UNSPACED:
            return [known for known in self._words if word in known]
        first = bisect_left(self._words, word[:5])
        same_start = self._words[first : bisect_left(self._words, word[:5] + "\uffff", first)]
        found = {*same_start[:200], *_near_misses(word, self._words, 2)}
        return [word, *(known for known in found if are_alike(word, known))]

    def _locality_of(self, feature: Feature) -> Locality:
        def words_of(settlements: Iterable[Feature]) -> frozenset[str]:
            names = (name for settlement in settlements for name in settlement.names)
            return self._region.union(term.text for name in names for term in terms_of(name))

        cell = round(feature.position[0], 2), round(feature.position[1], 2)
        if cell not in self._localities:
            around = [
                s for s in self._settlements if km_between(cell, s.position) < s.reach_km + 0.5
            ]
            towns = (s for s in around if s.reach_km >= SETTLEMENTS["town"])
            self._localities[cell] = Locality(words_of(towns), words_of(around))
        return self._localities[cell]

    def _is_beside(self, feature: Feature, terms: Terms) -> bool:
        """Return whether the terms name the feature's street, or a landmark near it."""
        meanings = {term.meaning for term in terms}
        if meanings <= {term.meaning for term in terms_of(feature.where)}:
            return True
        if feature.standing == Standing.SIGHT:
            return False  # `Castle Gardens` is not the castle.
        town = self._locality_of(feature).town
        return any(
            {term.meaning for term in name if term.text not in town} == meanings
            and not EATING_KINDS.union(["shop", "hotel"]).intersection(other.kinds)
            and km_between(feature.position, other.position) < BESIDE_KM + min(other.reach_km, 1)
            for name, other in self._with_rarest(meanings)
        )

    def _with_rarest(self, meanings: set[str]) -> Iterator[tuple[Terms, Feature]]:
        numbers = min((self._by_meaning.get(meaning, []) for meaning in meanings), key=len)
        return map(self._entries.__getitem__, numbers[:200])


def _near_misses(typed: str, known: Sequence[str], most_errors: int) -> list[str]:
    # A word that lacks a letter is allowed the errors of the longer one that was meant.
    errors = min(errors_allowed(f"{typed}_"), most_errors)
    found = process.extract(typed, known, scorer=OSA.distance, score_cutoff=errors, limit=20)
    return [text for text, _, _ in found]
