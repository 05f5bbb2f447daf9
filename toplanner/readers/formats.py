"""Tells a file's format by its content, whatever it is called."""

from __future__ import annotations

from toplanner.errors import InputError
from toplanner.readers.delimited import read_delimited
from toplanner.readers.instances import read_instance
from toplanner.readers.interpret import Choices
from toplanner.readers.table import MAX_BYTES, Table
from toplanner.readers.text import decode
from toplanner.trips.trip import Trip


def load(data: bytes, choices: Choices) -> Table | Trip:
    """A table still to be interpreted, or a whole trip where the format leaves no doubt."""
    if len(data) > MAX_BYTES:
        raise InputError(
            f"The file is larger than {MAX_BYTES // 2**20} MB, the most that can be read."
        )
    text, encoding, warnings = decode(data, choices.encoding)
    if trip := read_instance(text):
        return trip
    table = read_delimited(text)
    table.encoding = encoding
    table.warnings[:0] = warnings
    return table
