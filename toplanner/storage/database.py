"""The store's SQLite file: its tables, its version and its transactions."""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from toplanner.errors import ServiceError

VERSION = 2
#: Each table, with the version that added it.
TABLES = [
    (1, "trips (id TEXT PRIMARY KEY, document TEXT NOT NULL, saved_at TEXT NOT NULL)"),
    (
        2,
        "heads (trip TEXT PRIMARY KEY, stamp TEXT NOT NULL, revision TEXT NOT NULL, "
        "label TEXT NOT NULL, name TEXT NOT NULL, places INTEGER NOT NULL, steps TEXT NOT NULL)",
    ),
    (2, "snapshots (trip TEXT, digest TEXT, packed BLOB NOT NULL, PRIMARY KEY (trip, digest))"),
    (2, "browsers (browser TEXT, trip TEXT, used_at REAL NOT NULL, PRIMARY KEY (browser, trip))"),
    (2, "deleted (digest TEXT PRIMARY KEY)"),
]


@contextlib.contextmanager
def transaction(path: Path, write: bool, patience: float) -> Iterator[sqlite3.Connection]:
    """Open the file for one transaction, and raise a ServiceError if that fails.

    A write brings the file up to VERSION, and a read leaves an older file as it is. `patience` is
    how many seconds to wait for another server's write.
    """
    verb = "saved" if write else "read"
    try:
        if write:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        name = path if write or path.exists() else ":memory:"
        with contextlib.closing(sqlite3.connect(name, patience, isolation_level=None)) as database:
            database.execute("PRAGMA secure_delete = ON")
            database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if version > VERSION:
                raise ServiceError(
                    f"Trips cannot be {verb}: their store is from a newer toplanner."
                )
            for table in (table for since, table in TABLES if since > version):
                database.execute(f"CREATE {'' if write else 'TEMP'} TABLE {table}")
            if write and version < VERSION:
                database.execute(f"PRAGMA user_version = {VERSION}")
            yield database
            database.execute("COMMIT")
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise ServiceError(f"Trips cannot be {verb} in the data folder ({cause}).") from None
