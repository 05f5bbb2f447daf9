"""xlsx, xls and ods."""

from __future__ import annotations

import contextlib
import datetime as dt
import io
import re
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineWorkbook

from toplanner.errors import InputError
from toplanner.readers.archive import Archive
from toplanner.readers.header import table_from
from toplanner.readers.numbers import number_text
from toplanner.readers.table import MAX_CELLS, Row, Table, check_size


class Workbook:
    def __init__(self, data: bytes, archive: Archive | None = None) -> None:
        for name in archive.names if archive else ():
            assert archive
            _check_extent(name, archive.read(name))
        with _translated():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheets = tuple(self._book.sheet_names)

    def read(self, name: str) -> Table:
        return table_from(self.rows(name))

    def rows(self, name: str) -> list[Row]:
        with _translated():
            sheet = self._book.get_sheet_by_name(name)
        check_size(sheet.height - 1, sheet.width)
        first = sheet.start[0] + 1 if sheet.start else 1
        rows = enumerate(sheet.to_python(), first)
        return [(number, list(map(_text, cells))) for number, cells in rows]


@contextlib.contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        raise InputError(
            f"The spreadsheet cannot be opened; it may be damaged or have a password ({error})."
        ) from None


def _check_extent(name: str, xml: bytes) -> None:
    """A sheet is loaded as one rectangle, so one far cell in a tiny file could take gigabytes."""
    rows = columns = 0
    if name.startswith("xl/worksheets/"):
        cells = re.findall(rb"""\br=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>/]*>""", xml)
        rows = max((int(row) for _, row in cells), default=0)
        for letter in max(
            {letters.upper() for letters, _ in cells} or {b""}, key=lambda s: (len(s), s)
        ):
            columns = 26 * columns + letter - 64
    elif name == "content.xml":
        passed = 0
        for row in xml.split(b"<table:table-row")[1:]:
            passed += _repeats(row.partition(b">")[0], b"rows")
            if (last := row.rfind(b"office:value-type")) >= 0:
                tags = row[: row.find(b">", last)].split(b"table-cell ")[1:]
                rows, columns = passed, max(columns, sum(_repeats(tag, b"columns") for tag in tags))
            if b"</table:table>" in row:
                passed = 0
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"A sheet spans {rows:,} rows and {columns:,} columns, and at most {MAX_CELLS:,} cells "
            "can be read. Delete stray cells far from the table."
        )


def _repeats(tag: bytes, what: bytes) -> int:
    match = re.search(rb"number-%s-repeated=.(\d{1,12})" % what, tag)
    return int(match[1]) if match else 1


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, dt.datetime) and cell.year <= 1904:
        cell = cell.time()  # A time of day, as some programs store it.
    if isinstance(cell, dt.time):
        cell = dt.timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second + cell.microsecond / 1e6
        )
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return number_text(cell) if isinstance(cell, float) else str(cell)
