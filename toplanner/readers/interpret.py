"""Table -> Places, with an account of everything that was dropped, guessed or filled in."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from toplanner import wording
from toplanner.errors import InputError
from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.messages.message import list_text
from toplanner.readers.cells import Cells
from toplanner.readers.columns import POSITION_GROUPS, assign_roles
from toplanner.readers.doubts import doubts_about
from toplanner.readers.estimates import by_own_tags
from toplanner.readers.lists.unplaced import UnplacedRows
from toplanner.readers.positions import Positions, why_no_position
from toplanner.readers.repeats import without_repeats
from toplanner.readers.table import Dropped, Table
from toplanner.trips.model.list_lines import MOST_LINES, ListLine
from toplanner.trips.model.places import Places
from toplanner.trips.model.reading_choices import Choices

_WKT_LINE = re.compile(r"(?:srid=\d+;)?\s*(?:multi)?linestring", re.IGNORECASE)
TOTALS = {
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "итого",
    "合計",
    "合计",
}


@dataclass(frozen=True)
class Reading:
    """The places of a file, and how they were read."""

    places: Places
    #: The column that was taken for each role.
    roles: dict[str, str]
    dropped: tuple[Dropped, ...] = ()
    #: The rows that name a place without its position, and so can be looked up.
    lines: tuple[ListLine, ...] = ()
    #: The number of the row of each place that came with its position.
    rows: tuple[int, ...] = ()
    #: If there are only lines, why none of them has a position.
    lack: str = ""


def interpret(table: Table, choices: Choices) -> Reading:
    """Read a table's places. It may have none, if it has rows that can be looked up."""
    if not table.rows:
        where = (
            "The note names no places"
            if table.is_note
            else "The file has no rows of places under its header"
        )
        raise InputError(f"{where}.")
    roles, guesses = assign_roles(table, choices.columns)
    table, filtering = _kept_rows(table, choices.keep)
    table, routes = _without_routes(table, roles)
    positions = Positions(table, roles, choices.columns)
    long_rows = _long_rows(table, positions)
    names = table.column(roles["name"]) if "name" in roles else [""] * len(table.rows)
    if len(names) > 2 and names[-1].casefold().rstrip(":") in TOTALS:
        positions.found[-1] = notes.ROW_OF_TOTALS()
    usable = [not isinstance(found, str) for found in positions.found]
    dropped = tuple(
        Dropped(number, name or wording.excerpt(next(filter(None, cells), "")), found)
        for (number, cells), name, found in zip(table.rows, names, positions.found, strict=True)
        if isinstance(found, str)
    )
    unplaced = UnplacedRows(table, roles, positions, choices.decimal)
    warnings = [*table.warnings, *guesses, *filtering, *routes, *positions.warnings, *long_rows]
    others = [notes.NOT_READ_AS_PLACES(rows=_listed(table.left_out))] if table.left_out else []
    if not any(usable):
        lack = why_no_position(table, roles)
        if any(set(group) <= set(roles) for group in POSITION_GROUPS):
            lack = f"No row has a usable position: {list_text(_listed(dropped), '; ')}."
        if not unplaced.table.rows:
            raise InputError(lack)
        if len(unplaced.table.rows) > MOST_LINES:
            raise InputError(f"{lack} Up to {MOST_LINES:,} places can be looked up by name.")
        warnings += _note_on_dropped(dropped, {number for number, _ in unplaced.table.rows})
        places, lines = unplaced.as_whole_list([*warnings, *others])
        unread = {line.row for line in lines if line.match}
        dropped = tuple(row for row in dropped if row.row not in unread)
        return Reading(places, roles, tuple(sorted([*dropped, *table.left_out])), lines, (), lack)
    kept = replace(table, rows=[row for row, ok in zip(table.rows, usable, strict=True) if ok])
    points = [found for found in positions.found if not isinstance(found, str)]
    kept, points, repeats = without_repeats(kept, roles, points)
    cells = Cells(kept, roles, choices.decimal, positions.planar)
    places = Places(cells.places(points), positions.planar, currency=cells.currency())
    lines = unplaced.lines()
    numbers = {line.row for line in lines}
    if named := [row for row in dropped if row.row in numbers]:
        warnings.append(notes.LINES_DROPPED(count=len(named), rows=_listed(named)))
    warnings += _note_on_dropped(dropped, numbers)
    if repeats:
        repeated = shortlist(dict.fromkeys(wording.excerpt(row.name) for row in repeats))
        warnings.append(notes.ROWS_MERGED(count=len(repeats), names=repeated))
    warnings += [*others, *cells.warnings, *doubts_about(places)]
    places = replace(places, warnings=tuple(warnings), from_osm=table.from_osm)
    if table.has_map_sights:
        places = replace(places, rows=tuple(replace(p, is_map_sight=True) for p in places))
    if choices.estimate and table.has_tags:
        places = by_own_tags(places, kept)
    dropped = tuple(sorted([*dropped, *repeats, *table.left_out]))
    return Reading(places, roles, dropped, lines, tuple(row for row, _ in kept.rows))


def _note_on_dropped(dropped: tuple[Dropped, ...], searchable: set[int]) -> list[str]:
    """Return a warning on those of the dropped rows that cannot be looked up, if there are any."""
    rest = [row for row in dropped if row.row not in searchable]
    return [notes.ROWS_DROPPED(count=len(rest), rows=_listed(rest))] if rest else []


def _listed(rows: Iterable[Dropped]) -> list[str | int]:
    return shortlist(
        (notes.DROPPED_ROW(row=d.row, name=wording.excerpt(d.name), cause=d.cause) for d in rows),
        10,
    )


def _kept_rows(table: Table, keep: Mapping[str, Collection[str]]) -> tuple[Table, list[str]]:
    total = len(table.rows)
    keep = {name: values for name, values in keep.items() if values}
    for name, values in keep.items():
        title = table.find(name)
        wanted = {
            value.strip().casefold() for value in ([values] if isinstance(values, str) else values)
        }
        cells = table.column(title)
        rows = [
            row for row, cell in zip(table.rows, cells, strict=True) if cell.casefold() in wanted
        ]
        if not rows:
            known = wording.listing(map(wording.excerpt, dict.fromkeys(filter(None, cells))), 12)
            raise InputError(f"No row is left to keep by '{title}'. Its values are: {known}.")
        table = replace(table, rows=rows)
    if not keep:
        return table, []
    return table, [notes.ROWS_FILTERED(kept=len(table.rows), total=total, columns=shortlist(keep))]


def _without_routes(table: Table, roles: dict[str, str]) -> tuple[Table, list[str]]:
    """A line among pins is a route. Where there are only lines, they are the places."""
    lines = set(table.lines)
    if "position" in roles:
        cells = zip(table.rows, table.column(roles["position"]), strict=True)
        lines |= {number for (number, _), cell in cells if _WKT_LINE.match(cell)}
    if not lines:
        return table, []
    kept = replace(table, rows=[row for row in table.rows if row[0] not in lines])
    column = next((roles[role] for role in ("lat", "position") if role in roles), None)
    if not (column and any(kept.column(column))):
        return table, [notes.ONLY_LINES()]
    drawn = replace(table, rows=[row for row in table.rows if row[0] in lines])
    names = drawn.column(roles["name"]) if "name" in roles else [""] * len(drawn.rows)
    listed = [
        wording.excerpt(name) or notes.ROW(row=n)
        for (n, _), name in zip(drawn.rows, names, strict=True)
    ]
    return kept, [
        notes.LINES_LEFT_OUT(count=len(listed), names=shortlist(listed))
    ] if listed else []


def _long_rows(table: Table, positions: Positions) -> list[str]:
    """An unquoted separator shifts a row's cells, and its numbers may still look sound."""
    width = len(table.header)
    long = [at for at, (_, cells) in enumerate(table.rows) if any(cells[width:])]
    found = [p for at in long if not isinstance(p := positions.found[at], str)]
    whole = all(value.is_integer() for point in found for value in point)
    if (
        table.separator == ","
        and len(found) > len(table.rows) / 2
        and whole
        and not positions.planar
    ):
        raise InputError(
            "Most rows have more cells than the header, so the file seems to use commas both in "
            "and between numbers. Save it with semicolons, or with decimal points."
        )
    if not long:
        return []
    return [notes.LONG_ROWS(rows=shortlist(table.rows[at][0] for at in long))]
