"""Takes maps and timetables in. One that turns out to be damaged is not kept."""

from __future__ import annotations

import os

from toplanner.errors import InputError
from toplanner.maps.files import DataFile, Kind
from toplanner.maps.library import Library
from toplanner.maps.prepared_map import PreparedMap
from toplanner.maps.transit import dates_of
from toplanner.stopping import OnWait, unheeded


def take_in(
    source: str | os.PathLike[str] | bytes, kind: Kind, on_wait: OnWait = unheeded, name: str = ""
) -> DataFile:
    """Bytes are stored under `name`. A file is read from where it lies."""
    if isinstance(source, bytes):
        name = name or ("map.osm.pbf" if kind == "map" else "gtfs.zip")
        return checked(Library().add(source, name, kind), kind, on_wait)
    return checked(Library().link(source, kind), kind, on_wait)


def checked(file: DataFile, kind: Kind, on_wait: OnWait) -> DataFile:
    try:
        (PreparedMap if kind == "map" else dates_of)(file, on_wait)
    except InputError:
        Library().remove(file)
        raise
    return file
