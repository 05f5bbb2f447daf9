"""Trips in SQLite, each under an id that cannot be guessed. There is no way to list them."""

from __future__ import annotations

import contextlib
import json
import secrets
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from toplanner.errors import InputError, ServiceError
from toplanner.storage import document
from toplanner.storage.notebook import Notebook

VERSION = 1


def new_id() -> str:
    return secrets.token_urlsafe(16)


class Store:
    """Each save is one transaction, so a crash leaves the old trip or the new one."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "trips.sqlite"

    def load(self, trip_id: str) -> Notebook | None:
        if not self.path.exists():
            return None
        with self._connection("read") as database:
            if not database.execute("PRAGMA user_version").fetchone()[0]:
                return None
            row = database.execute("SELECT document FROM trips WHERE id = ?", (trip_id,)).fetchone()
        try:
            return document.parse(json.loads(row[0])) if row else None
        except json.JSONDecodeError:
            raise InputError("The stored trip is damaged.") from None

    def save(self, trip_id: str, notebook: Notebook) -> None:
        with self._writing() as database:
            database.execute(
                "INSERT OR REPLACE INTO trips VALUES (?, ?, datetime('now'))",
                (trip_id, document.dump(notebook).decode()),
            )

    def delete(self, trip_id: str) -> None:
        with self._writing() as database:
            database.execute("DELETE FROM trips WHERE id = ?", (trip_id,))

    @contextlib.contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with self._connection("saved") as database:
            database.execute("PRAGMA secure_delete = ON")
            database.execute("BEGIN IMMEDIATE")
            database.execute(
                "CREATE TABLE IF NOT EXISTS trips "
                "(id TEXT PRIMARY KEY, document TEXT NOT NULL, saved_at TEXT NOT NULL)"
            )
            database.execute(f"PRAGMA user_version = {VERSION}")
            yield database
            database.execute("COMMIT")

    @contextlib.contextmanager
    def _connection(self, verb: str) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            connection = sqlite3.connect(self.path, timeout=20, isolation_level=None)
            with contextlib.closing(connection):
                if connection.execute("PRAGMA user_version").fetchone()[0] > VERSION:
                    raise ServiceError(
                        f"Trips cannot be {verb}: their store is from a newer toplanner."
                    )
                yield connection
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", None) or error
            raise ServiceError(f"Trips cannot be {verb} in the data folder ({cause}).") from None
