"""Finds hotels, stations and sights by name in a map."""

from __future__ import annotations

import difflib
from collections.abc import Sequence

from toplanner.maps.box import Box, km_between
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import PreparedMap
from toplanner.maps.sights import Sight, words_of
from toplanner.travel.geocoding import MATCHES, Geocoder, Match
from toplanner.travel.position import Position

#: How alike a word must be to count as a slip of the finger.
ALIKE = 0.8


class MapFinder:
    """It searches the area of `positions`. What that does not have is left to `fallback`."""

    def __init__(
        self, file: DataFile, positions: Sequence[Position], fallback: Geocoder | None = None
    ) -> None:
        self._file, self._positions, self._fallback = file, positions, fallback

    def search(self, text: str, near: Sequence[Position] = ()) -> list[Match]:
        found = self._in_map(text)
        return found if found or not self._fallback else self._fallback.search(text, near)

    def _in_map(self, text: str) -> list[Match]:
        """The best fit first, and of equal ones the nearest."""
        if not (wanted := words_of(text[:300])):
            return []
        area = PreparedMap(self._file).area_for(self._positions)
        centre = Box.around(self._positions).centre
        ranked = sorted(
            (-fit, km_between(sight.position, centre), _match(sight, is_stay))
            for sights, is_stay in ((area.stays(), True), (area.sights(), False))
            for sight in sights
            if (fit := _fit(wanted, sight))
        )
        return [match for *_, match in ranked[:MATCHES]]


def _match(sight: Sight, is_stay: bool) -> Match:
    parts = [sight.names[0], sight.category.lower(), sight.note * is_stay]
    return Match(", ".join(filter(None, parts)), sight.position, sight.names[0])


def _fit(wanted: list[str], sight: Sight) -> float:
    """Zero unless every word is found. A name with no further words fits best."""
    best, beside = 0.0, words_of(f"{sight.category} {sight.note}")
    for name in map(words_of, sight.names):
        fits = [_word_fit(word, [*name, *beside]) for word in wanted]
        if all(fits):
            own = sum(bool(_word_fit(word, name)) for word in wanted)
            best = max(best, sum(fits) + own / (1 + len(name)))
    return best


def _word_fit(word: str, words: list[str]) -> float:
    if word in words:
        return 1.0
    if any(word in other for other in words) and (len(word) > 2 or not word.isascii()):
        return 0.6
    return 0.4 * bool(len(word) > 3 and difflib.get_close_matches(word, words, 1, ALIKE))
