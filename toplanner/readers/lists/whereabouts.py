"""Works out from a list itself where its trip goes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from toplanner.maps.destinations import Destination, destination_named, town_near
from toplanner.maps.search.terms import terms_of
from toplanner.readers.lists.calendar_words import without_dates
from toplanner.stopping import OnWait, unheeded
from toplanner.travel.straight import most_central
from toplanner.trips.model.list_lines import ListLine, Whereabouts

#: Words of a title that name no destination, though some village is called so.
_NO_DESTINATION = re.compile(
    r"(?i)\b(?:my|our|a|an|in|to|for|and|with|of|the|at|trip|travel|itinerary|weekend|long|holidays?|"
    r"vacation|break|days?|one|two|three|four|five|week|list|saved|places|pasted|plans?|ideas?|notes?|"
    r"things|do|see|go|want|visit|must|best|top|favou?rites?|family|kids|summer|winter|spring|autumn|"
    r"christmas|easter|honeymoon|birthday|food|sights|guide|final|copy|sheet|export|takeout|reise|nach|"
    r"wochenende|voyage|viaje|à)\b"
)
#: The renown that a place needs if a title names it, and if a word only recurs in the names.
KNOWN, WELL_KNOWN = 4.5, 6.0


def whereabouts_of(destination: Destination) -> Whereabouts:
    """Return what a trip keeps of its destination."""
    return Whereabouts(destination.title, destination.position, destination.km)


def suggest_destination(
    title: str, lines: Sequence[ListLine], on_wait: OnWait = unheeded
) -> Destination | None:
    """Return the destination that a list shows, if any.

    The evidence is, in this order: the positions that its links hint at, its title,
    and a town that recurs in its addresses, headings and names.
    """
    if hints := [line.near for line in lines if line.near]:
        return town_near(hints[most_central(np.array(hints), planar=False)], on_wait)
    for text in _phrases(title):
        if found := destination_named(text, KNOWN, on_wait):
            return found
    for text, least_renown in _recurring(lines):
        if found := destination_named(text, least_renown, on_wait):
            return found
    return None


def _phrases(title: str) -> Iterator[str]:
    """Yield the runs of words in a title that may be a destination, the longest first."""
    text = without_dates(re.sub(r"_|(?<=[a-z])-(?=[a-z]+$)", " ", title[:200]))
    whole = text.strip(" !?:-–—,")
    if _NO_DESTINATION.sub("", whole).strip():  # Isle of Skye has a word that is passed over below.
        yield whole
    runs = [run.split() for run in re.split(r"[!?:|()&+/]| [-–—] ", _NO_DESTINATION.sub("|", text))]
    for size in range(4, 0, -1):
        for words in runs[:8]:
            for at in range(min(len(words) - size + 1, 6)):
                if len(phrase := " ".join(words[at : at + size]).strip(" ,.-–—")) > 2:
                    yield phrase


def _recurring(lines: Sequence[ListLine]) -> Iterator[tuple[str, float]]:
    """Yield texts that many lines share, each with the renown that it needs to be believed."""
    towns, words = Counter[str](), Counter[str]()
    for line in lines[:300]:
        parts = [*line.address.split(",")[1:], *line.heading.split(","), *line.others[-2:]]
        parts += line.name.split(",")[1:]
        cleaned = (re.sub(r"\S*\d\S*", "", part).strip() for part in parts)
        towns.update(dict.fromkeys((t for t in cleaned if t and not _NO_DESTINATION.search(t)), 1))
        names = re.findall(r"[A-ZÀ-Þ][^\W\d]{3,}(?: [A-ZÀ-Þ][^\W\d]{2,})?", line.name)
        words.update(dict.fromkeys((text for name in names for text in (name, *name.split())), 1))
    for town, count in towns.most_common(5):
        if 3 * count >= len(lines):
            yield town, 0
    for word, count in words.most_common(12):
        is_common = all(term.is_kind or term.meaning != term.text for term in terms_of(word))
        if count > 1 and not is_common and not _NO_DESTINATION.search(word):
            yield word, WELL_KNOWN
