"""Writes and reads the trip file: one JSON document, which the store and downloads both use."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

from pydantic import TypeAdapter, ValidationError

from toplanner.errors import InputError
from toplanner.storage import version_1
from toplanner.storage.decoding import decode
from toplanner.storage.encoding import encode
from toplanner.storage.schema import FORMAT, VERSION, Document
from toplanner.storage.trip_state import TripState


def _with_list_of_alternatives(document: Any) -> Any:
    """Migrate version 3, which held the alternatives of only one question."""
    found = document.get("alternatives")
    return {**document, "version": 4, "alternatives": [] if found is None else [found]}


#: For each earlier version, the function that turns its decoded JSON into the next version's.
MIGRATIONS: dict[int, Callable[[Any], Any]] = {
    1: version_1.migrate,
    # Version 3 only adds the time zone, which has a default.
    2: lambda document: {**document, "version": 3},
    3: _with_list_of_alternatives,
    # Version 5 adds limits, evenings, meals, groups and the present moment, which all have defaults.
    4: lambda document: {**document, "version": 5},
    # Version 6 adds road trips, whose keys all have defaults.
    5: lambda document: {**document, "version": 6},
}

_ADAPTER = TypeAdapter(Document)
#: How every document that `dump` writes begins.
_OPENING = f'{{"format":"{FORMAT}","version":{VERSION},'.encode()


def is_trip(document: Any) -> bool:
    """Return whether the decoded JSON says that it is a trip file, of any version."""
    return isinstance(document, dict) and document.get("format") == FORMAT


def dump(state: TripState) -> bytes:
    """Return the state as a trip file of the current version."""
    # Readers of text drop byte order marks wherever they stand, so those in a name are escaped.
    return _ADAPTER.dump_json(encode(state)).replace("\ufeff".encode(), rb"\ufeff")


def load(text: str | bytes) -> TripState:
    """Read what `dump` wrote, in this release or an earlier one."""
    data = text.encode() if isinstance(text, str) else text
    if data.startswith(_OPENING):  # It needs no migration, so the quicker parser can have it.
        return _read(lambda: _ADAPTER.validate_json(data))
    try:
        return parse(json.loads(data))
    except (json.JSONDecodeError, UnicodeDecodeError):
        raise InputError("The stored trip is damaged.") from None


def parse(document: Any) -> TripState:
    """Read a trip file from decoded JSON. Its plans are taken on trust: see `distrusted`."""
    return _read(lambda: _ADAPTER.validate_python(_migrated(document)))


def _migrated(document: Any) -> Any:
    version = document.get("version") if is_trip(document) else None
    if not isinstance(version, int) or version < 1:
        raise InputError("The saved trip is damaged: it has no version.")
    if version > VERSION:
        raise InputError(
            f"The trip was saved by a newer toplanner (format {version}; this one reads up to "
            f"{VERSION}). Upgrade toplanner to open it."
        )
    for step in range(version, VERSION):
        document = MIGRATIONS[step](document)
    return document


def _read(validate: Callable[[], Document]) -> TripState:
    """Decode the document that `validate` returns, and word whatever either step refuses."""
    try:
        document = validate()
    except ValidationError as error:
        first = error.errors()[0]
        where = f" at {'.'.join(map(str, first['loc']))}" if first["loc"] else ""
        raise InputError(f"The saved trip is damaged{where}: {first['msg']}.") from None
    try:
        return decode(document)
    except InputError as error:
        raise InputError(f"The saved trip is damaged. {error}") from None
