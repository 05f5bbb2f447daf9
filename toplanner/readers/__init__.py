"""bytes -> table -> column roles -> Places"""

from __future__ import annotations

import os
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from toplanner.errors import InputError
from toplanner.maps.files import DataFile, is_map
from toplanner.maps.intake import take_in
from toplanner.messages import reading as notes
from toplanner.readers.draft import Draft
from toplanner.readers.interpret import Reading
from toplanner.readers.lists.whole_list import found_on_map
from toplanner.readers.map_sights import trip_on
from toplanner.readers.table import MAX_BYTES
from toplanner.stopping import OnWait, unheeded
from toplanner.trips.model.reading_choices import Choices
from toplanner.trips.model.settings import Settings
from toplanner.trips.model.trip import Trip

Source = str | os.PathLike[str] | bytes


def read(
    source: Source,
    choices: Choices | None = None,
    on_wait: OnWait = unheeded,
    map_file: DataFile | None = None,
) -> tuple[Trip, Reading]:
    """The trip in a file, in bytes or in the word `example`, and how it was read.

    Rows with no position are looked up on `map_file`. If all of them are in doubt, it has no places.
    """
    if source == "example":
        trip, reading = read(packaged("rome.csv"), choices)
        places = replace(trip.places, warnings=(notes.EXAMPLE(), *trip.places.warnings))
        return Trip(places, Settings(), "Rome"), replace(reading, places=places)
    name = "My trip" if isinstance(source, bytes) else Path(source).stem
    data = read_bytes(source)
    if is_map(data):
        trip = trip_on(take_in(source, "map", on_wait), None, on_wait)
        return trip, Reading(trip.places, {})
    draft = Draft(data, name, choices)
    if draft.trip is None or draft.reading is None:
        raise InputError(draft.error)
    reading = draft.reading
    if map_file and any(line.is_unsettled for line in reading.lines):
        reading = found_on_map(reading, draft.title, map_file, on_wait)
    elif reading.lack and not reading.places:
        raise InputError(
            f"{reading.lack} To look the places up by name, give a map of their area with --map, or "
            "open the file in the dashboard."
        )
    return replace(draft.trip, places=reading.places), reading


def read_bytes(source: Source) -> bytes:
    if isinstance(source, bytes):
        return source
    try:
        with open(source, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(source)}: {error.strerror}.") from None


def packaged(name: str) -> bytes:
    return files("toplanner").joinpath("data", name).read_bytes()
