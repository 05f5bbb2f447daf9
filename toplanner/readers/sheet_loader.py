"""Loads a spreadsheet, as a script in a process of its own whose memory is limited.

Calamine copies a text for each cell that shares or repeats it, and fills the whole rectangle round a
sheet's cells. So a small file can ask for gigabytes, and a failed allocation ends the process.
This script imports nothing of toplanner, so that it starts quickly.
"""

from __future__ import annotations

import contextlib
import io
import pickle
import sys
from typing import Any


def load(data: bytes, sheet: str | None, most_cells: int, most_characters: int) -> dict[str, Any]:
    """Return the names of the sheets, or one sheet's size and its numbered rows that are not empty.

    The rows stop as soon as the size is over a limit.
    """
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if sheet is None:
        return {"sheets": book.sheet_names}
    table = book.get_sheet_by_name(sheet)
    rows, characters = [], 0
    if table.height and (table.height - 1) * table.width <= most_cells:
        for number, cells in enumerate(table.iter_rows(), 1):
            characters += sum(len(cell) for cell in cells if isinstance(cell, str))
            if characters > most_characters:
                break
            if cells.count("") < len(cells):
                rows.append((number, cells))
    return {"height": table.height, "width": table.width, "characters": characters, "rows": rows}


def _limit_memory(most_bytes: int) -> None:
    if sys.platform == "linux":  # No other system enforces the limit.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError):  # The operator has set a lower limit.
            resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))


def main() -> None:
    sys.path[:], most_bytes, arguments = pickle.load(sys.stdin.buffer)
    _limit_memory(most_bytes)
    try:
        answer = load(*arguments)
    except (ImportError, MemoryError):
        raise
    except BaseException as error:  # A panic in Rust is no Exception.
        answer = {"error": str(error)}
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
