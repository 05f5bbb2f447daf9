"""Picks out the rows of a table that can be looked up."""

from __future__ import annotations

from dataclasses import replace

from toplanner.messages import reading as notes
from toplanner.messages import without
from toplanner.readers.cells import Cells
from toplanner.readers.lists.placing import with_lines
from toplanner.readers.lists.rows import lines_of, with_names
from toplanner.readers.numbers import is_blank
from toplanner.readers.positions import Positions
from toplanner.readers.table import Table
from toplanner.trips.model.list_lines import MOST_LINES, NOWHERE, ListLine
from toplanner.trips.model.places import Places


class UnplacedRows:
    """The rows of a table that have no position, but a name or an address to look for."""

    def __init__(
        self, table: Table, roles: dict[str, str], positions: Positions, decimal: str | None
    ) -> None:
        lacking = [
            row
            for row, found in zip(table.rows, positions.found, strict=True)
            if isinstance(found, str)
            and not (positions.planar or notes.ROW_OF_TOTALS.matches(found))
        ]
        named, self._roles = with_names(replace(table, rows=lacking), roles)
        rows = [row for row in named.rows if table.is_note or not is_blank(row[1][-1])]
        self.table, self._decimal = replace(named, rows=rows), decimal

    def lines(self) -> tuple[ListLine, ...]:
        """Return the first of them as lines, for a table in which other rows have positions."""
        table = replace(self.table, rows=self.table.rows[:MOST_LINES])
        if not table.rows:
            return ()
        places = Cells(table, self._roles, self._decimal, False).places([NOWHERE] * len(table.rows))
        return lines_of(table, self._roles, places, by_priority=False)

    def as_whole_list(self, warnings: list[str]) -> tuple[Places, tuple[ListLine, ...]]:
        """Return all of them as lines, and a list that has only those whose links give a position."""
        cells = Cells(self.table, self._roles, self._decimal, False)
        listed, currency = cells.places([NOWHERE] * len(self.table.rows)), cells.currency()
        lines = lines_of(self.table, self._roles, listed, by_priority=True)
        own = without(cells.warnings, notes.NO_SCORE_COLUMN, notes.NO_VISIT_COLUMN)
        if "score" not in self._roles:
            own += (notes.PRIORITY_SCORES(),)
        return with_lines(Places((), warnings=(*warnings, *own), currency=currency), lines)
