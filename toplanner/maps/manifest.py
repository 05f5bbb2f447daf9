"""Tells whether a prepared folder is still as it was built, so that a damaged one is built again."""

from __future__ import annotations

import json
import os
import zlib
from pathlib import Path

from toplanner.maps.files import MB

FILE_NAME = "manifest.json"


def _checksum(path: Path) -> int:
    total = 0
    with path.open("rb") as file:
        while chunk := file.read(MB):
            total = zlib.crc32(chunk, total)
    return total


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def seal(folder: Path) -> None:
    """List the folder's files, and bring all to the disk, so that a crash leaves none half written."""
    listed = {}
    for path in filter(Path.is_file, folder.rglob("*")):
        _flush(path)
        status = path.stat()
        name = path.relative_to(folder).as_posix()
        listed[name] = status.st_size, status.st_mtime_ns, _checksum(path)
    (folder / FILE_NAME).write_text(json.dumps(listed), "utf-8")
    _flush(folder / FILE_NAME)


def is_intact(folder: Path) -> bool:
    """Return whether the folder has all that it was built with. Only a touched file is read again."""
    try:
        for name, (size, modified, checksum) in json.loads(
            (folder / FILE_NAME).read_bytes()
        ).items():
            status = (folder / name).stat()
            is_touched = status.st_mtime_ns != modified
            if status.st_size != size or (is_touched and _checksum(folder / name) != checksum):
                return False
    except (OSError, ValueError, TypeError, AttributeError):
        return False
    return True
