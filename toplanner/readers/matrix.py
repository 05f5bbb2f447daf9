"""A matrix of minutes, from row to column, with names in the first row and column."""

from __future__ import annotations

from toplanner.errors import InputError
from toplanner.problem import MAX_PLACES
from toplanner.readers import numbers
from toplanner.readers.archive import Archive
from toplanner.readers.delimited import split_rows
from toplanner.readers.spreadsheet import Workbook
from toplanner.readers.table import Row, check_bytes
from toplanner.readers.text import decode
from toplanner.readers.values import parse_visit
from toplanner.travel.matrix import Matrix
from toplanner.trips.model.places import numbered
from toplanner.wording import excerpt

_NO_WAY = {"inf", "infinity", "∞", "x"}


def read_matrix(data: bytes) -> Matrix:
    rows = [row for row in _rows(data) if any(row[1])]
    # The corner may be empty or missing, so a title is told from the names by its single cell.
    titles = 0
    while len(rows) - titles > 2 and sum(map(bool, rows[titles][1])) == 1:
        titles += 1
    del rows[:titles]
    if len(rows) < 2:
        raise InputError(
            "A matrix needs names in its first row and column, and times between them."
        )
    (_, header), *body = rows
    while not header[-1]:
        header.pop()
    sources = numbered([cells[0] for _, cells in body])
    cornerless = header[0] in sources and len(header) == len(sources)
    targets = numbered(header if cornerless else header[1:])
    if not set(sources) & set(targets):
        raise InputError("The matrix's first row and first column must list the same names.")
    decimal = numbers.decimal_mark(cell for _, cells in body[:20] for cell in cells[1:])
    names = tuple(dict.fromkeys(sources + targets))
    if len(names) > MAX_PLACES + 2:  # With a start and an end. The square of it is built below.
        raise InputError(
            f"The matrix has {len(names):,} names, and at most {MAX_PLACES + 2:,} can be read."
        )
    times = {}
    for source, (number, cells) in zip(sources, body, strict=True):
        if any(cells[len(targets) + 1 :]):
            raise InputError(f"Row {number} of the matrix has more times than there are names.")
        times[source] = {
            target: _minutes(cell, decimal, number, target)
            for target, cell in zip(targets, cells[1:], strict=False)
        }
    return Matrix(names, tuple(tuple(map(times.get(name, {}).get, names)) for name in names))


def _rows(data: bytes) -> list[Row]:
    check_bytes(data)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        book = Workbook(data, Archive(data) if data.startswith(b"PK") else None)
        return book.rows(book.sheets[0])
    return split_rows(decode(data)[0])[0]


def _minutes(cell: str, decimal: str | None, row: int, target: str) -> float | None:
    if numbers.is_blank(cell) or cell.lower() in _NO_WAY:
        return None
    value = numbers.parse_number(cell, decimal)
    value = parse_visit(cell) if value is None else value
    if value is None or value < 0:
        raise InputError(
            f"In row {row} of the matrix, '{excerpt(cell)}' under '{excerpt(target)}' is not a time. "
            "Give minutes, or leave it blank where there is no way."
        )
    return value
