"""Looks up a whole list on a map with no questions, for commands and Python callers."""

from __future__ import annotations

from dataclasses import replace

from toplanner import wording
from toplanner.errors import InputError
from toplanner.maps.files import DataFile
from toplanner.maps.prepared_map import PreparedMap
from toplanner.messages import reading as notes
from toplanner.messages import shortlist, without
from toplanner.readers.interpret import Reading
from toplanner.readers.lists.lookup import look_up
from toplanner.readers.lists.on_map import finder_on
from toplanner.readers.lists.placing import with_lines
from toplanner.readers.lists.whereabouts import suggest_destination, whereabouts_of
from toplanner.readers.table import Dropped
from toplanner.stopping import OnWait, unheeded
from toplanner.trips.model.list_lines import ListLine, Whereabouts
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.suggestions import describe, take_suggestions, why_unfit


def found_on_map(
    reading: Reading, title: str, file: DataFile, on_wait: OnWait = unheeded
) -> Reading:
    """Return the reading with the lines that the map surely has among its places, in their order."""
    positions = [place.position for place in reading.places]
    prepared_map, searched, whereabouts = PreparedMap(file, on_wait), [], None
    if not (prepared_map.is_small or positions) and prepared_map.towns:
        shown = suggest_destination(title, reading.lines, on_wait=on_wait)
        is_on_it = shown and prepared_map.may_hold(shown.position)
        whereabouts = (
            whereabouts_of(shown) if shown and is_on_it else Whereabouts(*prepared_map.towns[0])
        )
        searched.append(notes.SEARCHED_ROUND(town=whereabouts.title))
    finder = finder_on(file, whereabouts, positions, on_wait)
    lines = [
        part
        for line in reading.lines
        for part in (look_up(line, finder) if line.is_unsettled else [line])
    ]
    places, placed = with_lines(reading.places, lines)
    if not (places or any(line.candidates for line in placed)):
        names = wording.listing((wording.excerpt(line.name) for line in placed), 5)
        where = f" round {whereabouts.title}" if whereabouts else ""
        raise InputError(f"None of the places was found on {file.name}{where}: {names}.")
    rows = dict(zip((place.id for place in reading.places), reading.rows, strict=False))
    order = {line.place_id: (line.row, at) for at, line in reversed(list(enumerate(placed)))}
    in_order = sorted(places, key=lambda place: order.get(place.id) or (rows[place.id], 0))
    dropped = [row for line in placed if (row := _as_dropped(line, order[line.place_id][0]))]
    others = (row for row in reading.dropped if row.row not in {line.row for line in reading.lines})
    warnings = [*without(places.warnings, notes.LINES_UNPLACED), *searched, *_doubts(placed)]
    return replace(
        reading,
        places=replace(places, rows=tuple(in_order), warnings=tuple(warnings)),
        dropped=tuple(sorted([*others, *dropped], key=lambda row: row.row)),
        lines=placed,
    )


def _as_dropped(line: ListLine, first_row: int) -> Dropped | None:
    if line.match is None:
        return Dropped(
            line.row, line.name, notes.IN_DOUBT() if line.candidates else notes.NOT_FOUND()
        )
    is_repeat = line.place_id != line.id
    return Dropped(line.row, line.name, notes.REPEATS_ROW(row=first_row)) if is_repeat else None


def _doubts(lines: tuple[ListLine, ...]) -> list[str]:
    unsettled = [line for line in lines if line.is_unsettled]
    absent = [wording.excerpt(line.name) for line in unsettled if not line.candidates]
    doubts: list[str] = [
        notes.MAY_MEAN(
            name=wording.excerpt(line.name),
            candidates=[f"{match.name} ({match.details})" for match in line.candidates[:3]],
        )
        for line in unsettled
        if line.candidates
    ]
    return [*doubts[:20], *([notes.LINES_NOT_FOUND(names=shortlist(absent, 20))] if absent else [])]


def require_places(trip: Trip) -> None:
    """Raise an InputError if the lookup has left the trip with no places."""
    if not trip.places:
        doubts = [note for note in trip.places.warnings if notes.MAY_MEAN.matches(note)]
        raise InputError(" ".join(["No place was found for certain.", *doubts[:5]]))


def with_suggestions(trip: Trip, reading: Reading, on_wait: OnWait = unheeded) -> Trip:
    """Return the trip with the suggestions that fit it, and warnings that name those and the others."""
    if not (trip.places and any(line.suggestions for line in reading.lines)):
        return trip
    trip, lines = take_suggestions(trip, reading.lines, on_wait)
    told: dict[str, list[str]] = {"taken": [], "unfit": []}
    for line in lines:
        for suggestion in (s for s in line.suggestions if s.status in told):
            cause = (
                f" ({why_unfit(trip, line, suggestion)})" if suggestion.status == "unfit" else ""
            )
            told[suggestion.status].append(
                f"{wording.excerpt(line.name)}: {describe(suggestion)}{cause}"
            )
    templates = {"taken": notes.SUGGESTIONS_TAKEN, "unfit": notes.SUGGESTIONS_UNFIT}
    news = [
        templates[status](items=shortlist(items, 20)) for status, items in told.items() if items
    ]
    return replace(trip, places=replace(trip.places, warnings=(*trip.places.warnings, *news)))
