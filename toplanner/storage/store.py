"""Stores trips with their histories, each under an id that cannot be guessed."""

from __future__ import annotations

import contextlib
import datetime as dt
import hashlib
import json
import secrets
import sqlite3
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from toplanner.errors import InputError
from toplanner.storage import document
from toplanner.storage.database import transaction
from toplanner.storage.revisions import Revision, Revisions, Snapshot

#: The stamp of a trip that was deleted. A trip that is merely missing, as when the data folder has
#: been lost, has no stamp.
DELETED = "deleted"


class ConflictError(Exception):
    """The trip was saved or deleted by someone else since it was loaded."""


class Stored(NamedTuple):
    """A trip's revisions as they were loaded, with its `stamp`, which changes at every save."""

    revisions: Revisions
    stamp: str


class Listing(NamedTuple):
    """What a list of trips shows of one trip."""

    id: str
    name: str
    places: int
    used_at: dt.datetime


def new_id() -> str:
    """Return a random id. It never begins with a dash, which would look like a command's option."""
    while (token := secrets.token_urlsafe(16)).startswith("-"):
        pass
    return token


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _stamp(database: sqlite3.Connection, trip_id: str) -> str | None:
    """Return the trip's stamp. It is empty for a trip from store version 1, which has no head."""
    query = "SELECT coalesce(stamp, '') FROM trips LEFT JOIN heads ON trip = id WHERE id = ?"
    row = database.execute(query, (trip_id,)).fetchone()
    if row:
        return str(row[0])
    query = "SELECT 1 FROM deleted WHERE digest = ?"
    return DELETED if database.execute(query, (_digest(trip_id.encode()),)).fetchone() else None


def _list_for_browser(database: sqlite3.Connection, trip_id: str, browser: str) -> None:
    row = (_digest(browser.encode()), trip_id, time.time())
    database.execute("INSERT OR REPLACE INTO browsers VALUES (?, ?, ?)", row)


class Store:
    """The trips of one data folder.

    Each save is one transaction, so a crash leaves the old trip or the new one. A `browser` is the
    secret that one browser keeps, of which only the digest is stored.
    """

    def __init__(self, folder: Path, patience: float = 10.0) -> None:
        self.path, self._patience = folder / "trips.sqlite", patience

    def stamp(self, trip_id: str) -> str | None:
        """Return the trip's stamp, DELETED if it was deleted, or None if it is missing."""
        with self._reading() as database:
            return _stamp(database, trip_id)

    def load(self, trip_id: str) -> Stored | None:
        """Return the trip with its history, or None if there is none with that id."""
        with self._reading() as database:
            row = database.execute(
                "SELECT document, stamp, revision, label, steps "
                "FROM trips LEFT JOIN heads ON trip = id WHERE id = ?",
                (trip_id,),
            ).fetchone()
            query = "SELECT digest, packed FROM snapshots WHERE trip = ?"
            packed = dict(database.execute(query, (trip_id,)))
        if row is None:
            return None
        text, stamp, revision, label, steps = row
        state = document.load(text)
        if stamp is None:
            return Stored(Revisions(state), "")
        past, future = (
            tuple(Snapshot(Revision(*step), packed.get(digest, b"")) for digest, *step in side)
            for side in json.loads(steps)
        )
        return Stored(Revisions(state, Revision(revision, label), past, future), stamp)

    def save(
        self, trip_id: str, revisions: Revisions, stamp: str | None, browsers: Iterable[str] = ()
    ) -> str:
        """Save the trip, list it for the browsers, and return its new stamp.

        A new trip has the stamp None. Raises ConflictError unless the stored trip still has that
        stamp or is missing.
        """
        trip, text = revisions.state.trip, document.dump(revisions.state).decode()
        packed: dict[str, bytes] = {}

        def listed(step: Snapshot) -> tuple[str, str, str]:
            packed[digest := _digest(step.packed)] = step.packed
            return digest, step.revision.id, step.revision.label

        steps = json.dumps([list(map(listed, side)) for side in (revisions.past, revisions.future)])
        new_stamp, now = secrets.token_hex(8), revisions.revision
        with self._writing() as database:
            if _stamp(database, trip_id) not in (stamp, None):
                raise ConflictError
            database.execute(
                "INSERT OR REPLACE INTO trips VALUES (?, ?, datetime('now'))", (trip_id, text)
            )
            database.execute(
                "INSERT OR REPLACE INTO heads VALUES (?, ?, ?, ?, ?, ?, ?)",
                (trip_id, new_stamp, now.id, now.label, trip.name, len(trip.places), steps),
            )
            query = "SELECT digest FROM snapshots WHERE trip = ?"
            there = {digest for (digest,) in database.execute(query, (trip_id,))}
            database.executemany(
                "DELETE FROM snapshots WHERE trip = ? AND digest = ?",
                [(trip_id, digest) for digest in there - packed.keys()],
            )
            database.executemany(
                "INSERT INTO snapshots VALUES (?, ?, ?)",
                [(trip_id, digest, packed[digest]) for digest in packed.keys() - there],
            )
            for browser in browsers:
                _list_for_browser(database, trip_id, browser)
        return new_stamp

    def delete(self, trip_id: str) -> None:
        """Delete the trip and its history, and keep other servers from saving it again."""
        with self._writing() as database:
            database.execute("DELETE FROM trips WHERE id = ?", (trip_id,))
            database.execute("REPLACE INTO deleted VALUES (?)", (_digest(trip_id.encode()),))
            for table in ("heads", "snapshots", "browsers"):
                database.execute(f"DELETE FROM {table} WHERE trip = ?", (trip_id,))

    def trips_of(self, browser: str) -> list[Listing]:
        """Return the trips that the browser has made or changed, the last used first."""
        with self._reading() as database:
            rows = database.execute(
                "SELECT trip, name, places, used_at FROM browsers JOIN heads USING (trip) "
                "WHERE browser = ? ORDER BY used_at DESC",
                (_digest(browser.encode()),),
            ).fetchall()
        return [
            Listing(trip_id, name, places, dt.datetime.fromtimestamp(used_at, dt.UTC))
            for trip_id, name, places, used_at in rows
        ]

    def mark_used(self, trip_id: str, browser: str) -> None:
        """Move the trip to the top of the browser's list, if it is in that list."""
        if any(entry.id == trip_id for entry in self.trips_of(browser)):
            with self._writing() as database:
                _list_for_browser(database, trip_id, browser)

    def all_trips(self) -> list[Listing]:
        """Return every trip, the last saved first. This is for the folder's owner, not for a page."""
        with self._reading() as database:
            rows = database.execute(
                "SELECT id, name, places, saved_at FROM trips LEFT JOIN heads ON trip = id "
                "ORDER BY saved_at DESC, trips.rowid DESC"
            ).fetchall()
        entries = []
        for trip_id, name, places, saved_at in rows:
            if name is None:
                name, places = self._name_and_size(trip_id)
            when = dt.datetime.fromisoformat(saved_at).replace(tzinfo=dt.UTC)
            entries.append(Listing(trip_id, name, places, when))
        return entries

    def _name_and_size(self, trip_id: str) -> tuple[str, int]:
        with contextlib.suppress(InputError):
            if stored := self.load(trip_id):
                trip = stored.revisions.state.trip
                return trip.name, len(trip.places)
        return "(cannot be read)", 0

    def _reading(self) -> contextlib.AbstractContextManager[sqlite3.Connection]:
        return transaction(self.path, False, self._patience)

    def _writing(self) -> contextlib.AbstractContextManager[sqlite3.Connection]:
        return transaction(self.path, True, self._patience)
