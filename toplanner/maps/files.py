"""How a trip names a map or a timetable, and what such a file must look like."""

from __future__ import annotations

import contextlib
import io
import re
import zipfile
from dataclasses import dataclass
from typing import Literal

from toplanner.errors import InputError

Kind = Literal["map", "timetable"]
MB = 1_000_000
MOST_BYTES: dict[Kind, int] = {"map": 2_000 * MB, "timetable": 300 * MB}
#: The most of a map that is prepared for its streets.
MOST_AREA_BYTES = 150 * MB


@dataclass(frozen=True)
class DataFile:
    """`fingerprint` is the SHA-256 of its content. There is no path, so a trip can name none."""

    name: str
    fingerprint: str
    size: int

    def __post_init__(self) -> None:
        if not re.fullmatch("[0-9a-f]{64}", self.fingerprint):
            raise InputError("A file's fingerprint must be its SHA-256, in 64 hexadecimal digits.")


def megabytes(size: float) -> str:
    return f"{size / MB:,.0f} MB" if size >= 10 * MB else f"{max(size / MB, 0.1):.1f} MB"


def is_map(head: bytes) -> bool:
    return head[4:15] == b"\n\tOSMHeader"


def is_timetable(data: bytes) -> bool:
    with contextlib.suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
        names = zipfile.ZipFile(io.BytesIO(data)).namelist() if data.startswith(b"PK") else []
        # Some cities publish a zip of feeds.
        return any(
            re.search(r"stop_times\.txt$|(gtfs|transit).*\.zip$", name.lower()) for name in names
        )
    return False


def check_size(kind: Kind, name: str, size: int) -> None:
    if size > MOST_BYTES[kind]:
        raise InputError(
            f"{name} has {megabytes(size)}, and a {kind} may have up to "
            f"{megabytes(MOST_BYTES[kind])}. Use one of a smaller region."
        )


def too_large(name: str) -> InputError:
    """Return the error for a part of a map that cannot be prepared."""
    return InputError(
        f"This part of {name} has more than {megabytes(MOST_AREA_BYTES)} of map, the most that can be "
        "prepared. Skip the places that lie far from the rest, or choose a smaller radius."
    )


def check_head(kind: Kind, name: str, head: bytes) -> None:
    """By the first bytes, whatever the file is called."""
    if is_map(head) if kind == "map" else head.startswith(b"PK\x03\x04"):
        return
    looks = {
        b"PK": "a zip archive",
        b"\x1f\x8b": "packed with gzip",
        b"BZh": "packed with bzip2",
        b"<!doctype html": "a web page",
        b"<html": "a web page",
        b"<": "XML",
    }
    start = head.lstrip().lower()
    found = next((text for mark, text in looks.items() if start.startswith(mark.lower())), "")
    found = "a map" if is_map(head) else found if head else "empty"
    wanted = "an OpenStreetMap extract (.osm.pbf)" if kind == "map" else "a GTFS feed (.zip)"
    raise InputError(f"{name} is {f'{found}, ' * bool(found)}not {wanted}.")
