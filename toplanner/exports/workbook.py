"""Workbooks for Excel: the timetable of a plan, and any other set of tables."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from toplanner.exports.tables import night_rows, timetable_rows
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.model.itinerary import Solved

#: In pixels. Longer texts would push the other columns off the screen.
WIDEST_COLUMN = 900


def to_xlsx(solved: Solved) -> bytes:
    """Write a plan's timetable, the places that it leaves out, and any nights."""
    trip = solved.trip
    absent = [
        {"name": trip.places[index].name, "score": trip.score(index), "reason": reason}
        for index, reason in left_out(trip, solved.itinerary).items()
    ]
    sheets = {"Timetable": timetable_rows(solved), "Left out": absent}
    return workbook(sheets | ({"Nights": nights} if (nights := night_rows(solved)) else {}))


def workbook(sheets: Mapping[str, Sequence[Mapping[str, Any]]]) -> bytes:
    """Write a sheet for each table, with a column for each key that any of its rows has."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            keys = list(dict.fromkeys(key for row in rows for key in row))
            for column, key in enumerate(keys):
                sheet.write_string(0, column, key, bold)
            for number, row in enumerate(rows, 1):
                for column, cell in enumerate(map(row.get, keys)):
                    # `write` would make formulas and links of text that looks like them.
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    write(number, column, cell)
            sheet.freeze_panes(1, 0)
            sheet.autofit(WIDEST_COLUMN)
    return data.getvalue()
