"""Zip files: KMZ, xlsx, ods and Google Takeout."""

from __future__ import annotations

import io
import zipfile
import zlib

from toplanner.errors import InputError
from toplanner.readers.table import MAX_EXPANDED_BYTES

MAX_MEMBERS = 20_000


class Archive:
    """Never unpacks more than the limit, whatever sizes the archive claims."""

    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise InputError("The file is a damaged or incomplete zip archive.") from None
        members = self._zip.infolist()
        if len(members) > MAX_MEMBERS or sum(m.file_size for m in members) > MAX_EXPANDED_BYTES:
            raise InputError(
                f"The file unpacks to more than {MAX_EXPANDED_BYTES // 2**20} MB or "
                f"{MAX_MEMBERS:,} parts, the most that can be read."
            )
        self.names = [
            m.filename for m in members if not m.is_dir() and "__MACOSX" not in m.filename
        ]

    def read(self, name: str) -> bytes:
        member = self._zip.getinfo(name)
        try:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError  # The other methods unpack without a bound.
            with self._zip.open(member) as file:
                return file.read(member.file_size + 1)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OSError):
            raise InputError(
                f"'{name}' in the archive is damaged, encrypted or packed in an unusual way."
            ) from None
