"""The export formats, by file extension."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from pathlib import Path

from toplanner.errors import InputError
from toplanner.trips.itinerary import Solved


@dataclass(frozen=True)
class Format:
    """`writer` names a module and its function, which is only imported when it is used."""

    label: str
    mime: str
    writer: str

    def write(self, solved: Solved) -> bytes:
        module, function = self.writer.split(".")
        return bytes(getattr(importlib.import_module(f"{__package__}.{module}"), function)(solved))


FORMATS = {
    "csv": Format("Timetable (CSV)", "text/csv", "tables.to_csv"),
    "json": Format("This plan as a trip file", "application/json", "saved.to_saved_trip"),
}


def format_for(path: Path) -> Format:
    extension = path.suffix.lower().lstrip(".")
    if extension not in FORMATS:
        raise InputError(f"Cannot export as '{path.name}'. End the name in {', '.join(FORMATS)}.")
    return FORMATS[extension]
