"""Finds the header among titles, notes and blank lines."""

from __future__ import annotations

import re
import statistics

from toplanner.errors import InputError
from toplanner.messages import reading as notes
from toplanner.readers.coordinates import parse_coordinate, parse_position
from toplanner.readers.numbers import is_blank
from toplanner.readers.table import Dropped, Row, Table, check_size
from toplanner.readers.vocabulary import affinity, is_title
from toplanner.wording import excerpt

SEARCHED_ROWS = 50


def numbers_in(cells: list[str]) -> int:
    """Count the numbers in a row. A position in one cell counts as two."""
    return sum(
        1 if parse_coordinate(cell) is not None else 2 if parse_position(cell) else 0
        for cell in cells[:100]
        if cell
    )


def has_fractions(cells: list[str]) -> bool:
    """Return whether a row has two numbers that are not whole, as a position in degrees has."""
    return numbers_in([cell for cell in cells[:100] if re.search(r"\d[.,]\d|°", cell)]) >= 2


def titles_in(cells: list[str]) -> int:
    """Count the different cells of a row that are nothing but the usual title of a column."""
    return sum(map(is_title, set(cells[:100])))


def names_a_position(cells: list[str]) -> bool:
    """Return whether a row has titles for both coordinates."""

    titles = [cell for cell in cells[:100] if not re.search(r"\d", cell)]

    def has(first: str, second: str) -> bool:
        firsts, seconds = ({t for t in titles if affinity(t, r) >= 85} for r in (first, second))
        return bool(firsts and seconds) and len(firsts | seconds) > 1

    return (has("lat", "lon") or has("x", "y")) and not has_fractions(cells)


def table_from(rows: list[Row]) -> Table:
    """Return the rows as a table, under their header if they have one."""
    rows = [row for row in rows if any(row[1])]
    if not rows:
        raise InputError("The file is empty.")
    width = max(len(cells) for _, cells in rows)
    check_size(len(rows) - 1, width)
    top = [cells for _, cells in rows[:SEARCHED_ROWS]]
    numeric = next((at for at, cells in enumerate(top) if numbers_in(cells) >= 2), None)
    header = _by_position_titles(top)
    if header is None:
        header = _by_titles(top, numeric)
    if header is None:
        header = _over_text(top) if numeric is None else _over_numbers(top, numeric)
    if header is not None:
        return _under(rows, header, has_numbers=numeric is not None)
    # Above the numbers, a row as wide as the table may be a place without a position.
    kept = [row for at, row in enumerate(rows) if at >= (numeric or 0) or len(row[1]) == width]
    return Table([""] * width, kept, has_header=False)


def _under(rows: list[Row], header: int, has_numbers: bool) -> Table:
    titles = rows[header][1]
    # Files that were joined repeat their header.
    table = Table(list(titles), [row for row in rows[header + 1 :] if row[1] != titles])
    table.left_out = [
        Dropped(number, excerpt(next(filter(None, cells))), notes.ABOVE_THE_HEADER())
        for number, cells in rows[:header]
        if (has_fractions(cells) if has_numbers else _filled(cells) >= _filled(titles))
    ]
    return table


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _by_position_titles(top: list[list[str]]) -> int | None:
    """Find the row that names the coordinates. With no numbers below, x and y are only ticks."""
    for at, cells in enumerate(top):
        if names_a_position(cells) and (
            titles_in(cells) == _filled(cells)
            or at == len(top) - 1 == SEARCHED_ROWS - 1
            or any(numbers_in(below) >= 2 for below in top[at + 1 :])
        ):
            return at
    return None


def _own_titles(top: list[list[str]], at: int) -> list[str]:
    """Return a row's titles, less those that recur in their column, as a category does."""
    others = [cells for cells in top if cells != top[at]]
    return [
        cell
        for column, cell in enumerate(top[at][:100])
        if is_title(cell) and not any(cells[column : column + 1] == [cell] for cells in others)
    ]


def _by_titles(top: list[list[str]], numeric: int | None) -> int | None:
    """Find the row above the numbers that has most known titles, if it has at least two."""
    counts = {}
    for at, cells in enumerate(top[:numeric]):
        titles = set(_own_titles(top, at))
        # Below rows that are as full, `Landmark` and `City` may just describe a place.
        is_first = all(_filled(above) < _filled(cells) for above in top[:at])
        is_sure = cells[0] in titles or any(affinity(title, "name") > 60 for title in titles)
        if len(titles) >= 2 and (is_first or is_sure):
            counts[at] = len(titles), _filled(cells)
    return max(counts, key=counts.__getitem__, default=None)


def _over_numbers(top: list[list[str]], numeric: int) -> int | None:
    """Find a row that has different words above the columns of the first row with numbers."""
    columns = [at for at, cell in enumerate(top[numeric][:100]) if numbers_in([cell])]

    def heads_them(cells: list[str]) -> bool:
        above = {cells[at] for at in columns if at < len(cells)}
        texts = [cell for cell in above if not is_blank(cell) and not cell.startswith("http")]
        is_wide = 2 * _filled(cells) > _filled(top[numeric])
        return is_wide and 2 * (len(texts) - numbers_in(texts)) > len(columns)

    rows = [at for at in range(numeric) if heads_them(top[at])]
    return max(rows, key=lambda at: _filled(top[at]), default=None)


def _over_text(top: list[list[str]]) -> int | None:
    """Find the header of a table with no numbers. In doubt there is none, so no place is lost."""
    usual = statistics.median_high(map(_filled, top))
    if max(map(_filled, top)) == 1:
        lone = ("".join(cells) for cells in top[:3])
        return next((at for at, cell in enumerate(lone) if heads_a_list(cell)), None)
    at = next(at for at, cells in enumerate(top) if _filled(cells) > max(usual / 2, 1))
    cells, below = top[at], top[at + 1 :]
    # Further right, a word such as `Landmark` is as likely the first place's category.
    if any(
        cell == cells[0] or not 0 < affinity(cell, "name") < 60 for cell in _own_titles(top, at)
    ):
        return at
    marked = re.compile(r"\d|https?:")
    if len(below) < 2 or any(map(marked.search, cells)):
        return None
    columns = ([row[column] for row in below if column < len(row)] for column in range(len(cells)))
    stands_out = (
        title and len(column) > 1 and all(map(marked.search, column))
        for title, column in zip(cells, columns, strict=True)
    )
    return at if any(stands_out) else None


def heads_a_list(cell: str) -> bool:
    """Return whether a cell is the title of a column of names or addresses."""
    return is_title(cell) and any(affinity(cell, role) for role in ("name", "address"))
