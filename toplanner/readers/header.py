"""Finds the header among titles, notes and blank lines."""

from __future__ import annotations

import re

from toplanner.errors import InputError
from toplanner.readers.coordinates import parse_coordinate, parse_position
from toplanner.readers.table import Row, Table, check_size
from toplanner.readers.vocabulary import affinity

SEARCHED_ROWS = 50
_TELLING_ROLES = ("lat", "lon", "x", "y", "position", "name", "score", "visit", "address")


def numbers_in(cells: list[str]) -> int:
    return sum(
        1 if parse_coordinate(cell) is not None else 2 if parse_position(cell) else 0
        for cell in cells[:100]
        if cell
    )


def table_from(rows: list[Row]) -> Table:
    rows = [row for row in rows if any(row[1])]
    if not rows:
        raise InputError("The file is empty.")
    width = max(len(cells) for _, cells in rows)
    check_size(len(rows) - 1, width)
    top = [cells for _, cells in rows[:SEARCHED_ROWS]]
    named = next((at for at, cells in enumerate(top) if _names_a_position(cells)), None)
    if named is not None:
        return _under(rows, named)
    first_data = next((at for at, cells in enumerate(top) if numbers_in(cells) >= 2), None)
    above = top if first_data is None else top[:first_data]
    if first_data is None and (titles := next(filter(_are_titles, top), None)):
        return _under(rows, top.index(titles))  # Cells further down may hold such words too.
    header = max(range(len(above)), key=lambda at: _header_merit(above[at], at), default=None)
    if header is not None and first_data is not None:
        known, filled, _ = _header_merit(above[header], header)
        if known < 2 and filled <= sum(map(bool, top[first_data])) / 2:
            header = None  # Only a title.
    if header is None:
        # A row as wide as the data is a place without a position, to be listed as such.
        wide = [
            row for row in rows[:first_data] if len(row[1]) == width and sum(map(bool, row[1])) > 1
        ]
        return Table([""] * width, wide + rows[first_data:], has_header=False)
    return _under(rows, header)


def _under(rows: list[Row], header: int) -> Table:
    titles = rows[header][1]
    # Files that were joined repeat their header.
    return Table(list(titles), [row for row in rows[header + 1 :] if row[1] != titles])


def _names_a_position(cells: list[str]) -> bool:
    def has(role: str) -> bool:
        return any(
            affinity(cell, role) >= 85 and not re.search(r"\d", cell) for cell in cells[:100]
        )

    return (has("lat") and has("lon")) or (has("x") and has("y"))


def _are_titles(cells: list[str]) -> bool:
    filled = list(filter(None, cells[:100]))
    is_plain = not any(re.search(r"^\d|https?:", cell) for cell in filled)
    known = any(affinity(cell, role) > 60 for cell in filled for role in _TELLING_ROLES)
    return len(filled) > 1 and 2 * len(filled) > len(cells[:100]) and is_plain and known


def _header_merit(cells: list[str], at: int) -> tuple[int, int, int]:
    known = sum(
        any(affinity(cell, role) for role in _TELLING_ROLES) for cell in cells[:100] if cell
    )
    return known, sum(map(bool, cells)), -at
