"""Hands files to libosmium, which on Windows cannot open a path that has an accent in it."""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path

import osmium

from toplanner.maps.files import MB

#: The size of a map whose nodes take about half a gigabyte.
MOST_IN_MEMORY = 200 * MB


def plain_path(path: Path) -> str:
    """Return a spelling of the path in ASCII, if it has one from the working folder.

    The preparing process works in the folder of maps, below which all names are in ASCII.
    """
    with contextlib.suppress(ValueError):  # It is on another drive.
        if not str(path).isascii() and (relative := os.path.relpath(path)).isascii():
            return relative
    return str(path)


@cache
def _readable(path: Path) -> str:
    if plain_path(path).isascii():
        return plain_path(path)
    copy = Path(tempfile.mkdtemp(), "map.osm.pbf")
    try:
        os.link(path, copy)
    except OSError:
        shutil.copyfile(path, copy)
    return plain_path(copy)


def located_objects_in(path: Path) -> osmium.FileProcessor:
    """Return a reader whose ways know their nodes' locations. Those of a large map are kept on disk."""
    if path.stat().st_size <= MOST_IN_MEMORY:
        return objects_in(path).with_locations()
    file = Path(tempfile.mkdtemp(), "nodes")
    return objects_in(path).with_locations(f"sparse_file_array,{plain_path(file)}")


def objects_in(
    path: Path, kinds: osmium.osm.osm_entity_bits = osmium.osm.ALL
) -> osmium.FileProcessor:
    """Return a reader of those kinds of object in a map, whatever the file is called."""
    return osmium.FileProcessor(osmium.io.File(_readable(path), "pbf"), kinds)
