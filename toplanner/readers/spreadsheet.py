"""xlsx, xls and ods."""

from __future__ import annotations

import datetime as dt
import pickle
import re
import subprocess
import sys
from typing import Any

from toplanner.errors import InputError, ServiceError
from toplanner.readers import sheet_loader
from toplanner.readers.archive import Archive
from toplanner.readers.header import table_from
from toplanner.readers.numbers import number_text
from toplanner.readers.table import MAX_CELLS, MAX_CHARACTERS, Row, Table, TooLarge, check_size

#: The bytes of memory that loading may take: for any file's text, and for each cell it may have.
_MEMORY_FOR_TEXT, _MEMORY_PER_CELL = 350 * 2**20, 100
#: No format stores a cell in fewer bytes than this.
_SMALLEST_CELL = 6
#: An xls file does not show its extent before it is loaded. This is a stray cell in its last row.
_XLS_EXTENT = 65_536 * 50


class Workbook:
    def __init__(self, data: bytes, archive: Archive | None = None) -> None:
        cells = len(data) // _SMALLEST_CELL + _XLS_EXTENT
        if archive:
            parts = ((name, archive.read(name)) for name in archive.names)
            cells = sum(
                max(_extent(name, part), len(part) // _SMALLEST_CELL) for name, part in parts
            )
        self._data = data
        self._memory = _MEMORY_FOR_TEXT + _MEMORY_PER_CELL * min(cells, MAX_CELLS)
        self.sheets = tuple(self._load(None)["sheets"])

    def read(self, name: str) -> Table:
        return table_from(self.rows(name))

    def rows(self, name: str) -> list[Row]:
        sheet = self._load(name)
        check_size(sheet["height"] - 1, sheet["width"])
        if sheet["characters"] > MAX_CHARACTERS:
            raise TooLarge(
                f"The sheet's cells hold more than {MAX_CHARACTERS // 2**20} MB of text, the most that "
                "can be read. Shorten or delete long text that many cells repeat."
            )
        return [(number, list(map(_text, cells))) for number, cells in sheet["rows"]]

    def _load(self, sheet: str | None) -> dict[str, Any]:
        request = (sys.path, self._memory, (self._data, sheet, MAX_CELLS, MAX_CHARACTERS))
        done = subprocess.run(
            [sys.executable, "-P", sheet_loader.__file__],
            input=pickle.dumps(request),
            capture_output=True,
        )
        # Rust, Python, and a Python object that Rust could not make, each say it in their own way.
        if re.search(rb"memory allocation|MemoryError|pointer is null", done.stderr):
            raise TooLarge(
                f"The spreadsheet takes more than {self._memory // 2**20:,} MB of memory to open, so it "
                "cannot be read. Shorten or delete long text that many cells repeat, and delete "
                "stray cells far from the table."
            )
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ServiceError(f"The reader of spreadsheets failed: {said or done.returncode}.")
        answer: dict[str, Any] = pickle.loads(done.stdout)
        if "error" in answer:
            raise InputError(
                "The spreadsheet cannot be opened; it may be damaged or have a password "
                f"({answer['error']})."
            )
        return answer


def _extent(name: str, xml: bytes) -> int:
    """Return the number of cells in the rectangle that a sheet spans, and refuse too many."""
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
    return rows * columns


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
