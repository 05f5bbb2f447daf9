"""xlsx."""

from __future__ import annotations

import io

import xlsxwriter

from toplanner.exports.tables import timetable_rows
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.model.itinerary import Solved


def to_xlsx(solved: Solved) -> bytes:
    trip, data = solved.trip, io.BytesIO()
    absent = [
        {"name": trip.places[index].name, "score": trip.score(index), "reason": reason}
        for index, reason in left_out(trip, solved.itinerary).items()
    ]
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        for title, rows in (("Timetable", timetable_rows(solved)), ("Left out", absent)):
            sheet = book.add_worksheet(title)
            sheet.write_row(0, 0, list(rows[0]) if rows else [], book.add_format({"bold": True}))
            for number, row in enumerate(rows, 1):
                for column, cell in enumerate(row.values()):
                    # `write` would make formulas and links of text that looks like them.
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    write(number, column, cell)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return data.getvalue()
