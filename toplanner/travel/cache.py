"""Answers from servers, kept on disk for a month. Where the disk refuses, nothing is kept."""

from __future__ import annotations

import contextlib
import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

KEEP_SECONDS = 30 * 24 * 3600
#: Part of the file's name: a cache in another format is simply not found.
VERSION = 1


class Cache:
    def __init__(self, folder: Path, scope: str) -> None:
        self._path, self._scope = folder / f"answers-v{VERSION}.sqlite", scope

    def get(self, keys: Iterable[str]) -> dict[str, bytes]:
        found = {}
        with contextlib.suppress(OSError, sqlite3.Error), self._database() as database:
            query = "SELECT value FROM answers WHERE scope = ? AND key = ? AND expires > ?"
            for key in keys:
                if row := database.execute(query, (self._scope, key, time.time())).fetchone():
                    found[key] = row[0]
        return found

    def put(self, values: Mapping[str, bytes]) -> None:
        expires = time.time() + KEEP_SECONDS
        with contextlib.suppress(OSError, sqlite3.Error), self._database() as database:
            database.execute("DELETE FROM answers WHERE expires < ?", (time.time(),))
            rows = [(self._scope, key, expires, value) for key, value in values.items()]
            database.executemany("INSERT OR REPLACE INTO answers VALUES (?, ?, ?, ?)", rows)

    @contextlib.contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with contextlib.closing(sqlite3.connect(self._path, timeout=10)) as database, database:
            database.execute(
                "CREATE TABLE IF NOT EXISTS answers (scope, key, expires, value, PRIMARY KEY (scope, key))"
            )
            yield database
