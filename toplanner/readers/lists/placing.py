"""Puts the lines that have been found among a trip's places."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from toplanner import wording
from toplanner.messages import reading as notes
from toplanner.messages import shortlist, without
from toplanner.readers.lists.items import joined_remarks
from toplanner.trips.model.list_lines import ListLine
from toplanner.trips.model.places import Places


def with_lines(places: Places, lines: Sequence[ListLine]) -> tuple[Places, tuple[ListLine, ...]]:
    """Add a place for each line that is found and has none yet. Return the places and the lines.

    Lines that mean the same thing on the map share one place.
    """
    by_priority = bool(notes.PRIORITY_SCORES.find_in(places.warnings))
    rows, placed = {place.id: place for place in places}, []
    known = {(place.matched or place.name, place.position): place.id for place in places}
    for line in lines:
        if line.match and not line.place_id:
            new = line.as_place(by_priority)
            place_id = known.setdefault((new.matched or new.name, new.position), new.id)
            if (old := rows.setdefault(place_id, new)) is not new:
                note = old.note if new.note in old.note else joined_remarks(old.note, new.note)
                rows[place_id] = replace(old, note=note, score=max(old.score, new.score))
            line = replace(line, place_id=place_id)
        placed.append(line)
    # A match with no name is a position that the user gave.
    from_osm = places.from_osm or any(line.match and line.match.name for line in lines)
    places = replace(places, rows=tuple(rows.values()), from_osm=from_osm)
    return with_note_on(places, placed), tuple(placed)


def with_note_on(places: Places, lines: Sequence[ListLine]) -> Places:
    """Return the places with a warning that names the lines which have no position yet."""
    warnings = without(places.warnings, notes.LINES_UNPLACED, notes.LINES_DROPPED)
    if unsettled := [wording.excerpt(line.name) for line in lines if line.is_unsettled]:
        warnings += (notes.LINES_UNPLACED(count=len(unsettled), names=shortlist(unsettled, 10)),)
    return replace(places, warnings=warnings)
