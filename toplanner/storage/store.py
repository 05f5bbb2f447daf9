"""Trips with their histories, each under an id that cannot be guessed."""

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

#: The stamp of a trip that was deleted. One that is merely missing, as with its folder, has none.
DELETED = "deleted"


class ConflictError(Exception):
    """The trip was saved or deleted by someone else since it was loaded."""


class Stored(NamedTuple):
    """Every save gives the trip a new `stamp`."""

    revisions: Revisions
    stamp: str


class Listing(NamedTuple):
    id: str
    name: str
    places: int
    used_at: dt.datetime


def new_id() -> str:
    """Never with a dash in front, which a command line would take for an option."""
    while (token := secrets.token_urlsafe(16)).startswith("-"):
        pass
    return token


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _stamp(database: sqlite3.Connection, trip_id: str) -> str | None:
    """Empty for a trip from version 1, which has no head."""
    query = "SELECT coalesce(stamp, '') FROM trips LEFT JOIN heads ON trip = id WHERE id = ?"
    row = database.execute(query, (trip_id,)).fetchone()
    if row:
        return str(row[0])
    query = "SELECT 1 FROM deleted WHERE digest = ?"
    return DELETED if database.execute(query, (_digest(trip_id.encode()),)).fetchone() else None


def _list(database: sqlite3.Connection, trip_id: str, browser: str) -> None:
    row = (_digest(browser.encode()), trip_id, time.time())
    database.execute("INSERT OR REPLACE INTO browsers VALUES (?, ?, ?)", row)


class Store:
    """Each save is one transaction, so a crash leaves the old trip or the new one.

    A `browser` is the secret that one browser keeps. Only its digest is stored.
    """

    def __init__(self, folder: Path, patience: float = 10.0) -> None:
        self.path, self._patience = folder / "trips.sqlite", patience

    def stamp(self, trip_id: str) -> str | None:
        with self._reading() as database:
            return _stamp(database, trip_id)

    def load(self, trip_id: str) -> Stored | None:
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
        """Replaces the trip if it still has that stamp or is missing, and lists it for the browsers.

        A new trip has the stamp None. Returns the new one.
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
                _list(database, trip_id, browser)
        return new_stamp

    def delete(self, trip_id: str) -> None:
        with self._writing() as database:
            database.execute("DELETE FROM trips WHERE id = ?", (trip_id,))
            database.execute("REPLACE INTO deleted VALUES (?)", (_digest(trip_id.encode()),))
            for table in ("heads", "snapshots", "browsers"):
                database.execute(f"DELETE FROM {table} WHERE trip = ?", (trip_id,))

    def trips_of(self, browser: str) -> list[Listing]:
        """Those that the browser has made or changed, the last used first."""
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
        """Moves the trip to the top of the browser's list, if it is in it."""
        if any(entry.id == trip_id for entry in self.trips_of(browser)):
            with self._writing() as database:
                _list(database, trip_id, browser)

    def all_trips(self) -> list[Listing]:
        """For the folder's owner; no page shows this. The last saved comes first."""
        with self._reading() as database:
            rows = database.execute(
                "SELECT id, name, places, saved_at FROM trips LEFT JOIN heads ON trip = id "
                "ORDER BY saved_at DESC, trips.rowid DESC"
            ).fetchall()
        entries = []
        for trip_id, name, places, saved_at in rows:
            if name is None:
                name, places = self._outline(trip_id)
            when = dt.datetime.fromisoformat(saved_at).replace(tzinfo=dt.UTC)
            entries.append(Listing(trip_id, name, places, when))
        return entries

    def _outline(self, trip_id: str) -> tuple[str, int]:
        with contextlib.suppress(InputError):
            if stored := self.load(trip_id):
                trip = stored.revisions.state.trip
                return trip.name, len(trip.places)
        return "(cannot be read)", 0

    def _reading(self) -> contextlib.AbstractContextManager[sqlite3.Connection]:
        return transaction(self.path, False, self._patience)

    def _writing(self) -> contextlib.AbstractContextManager[sqlite3.Connection]:
        return transaction(self.path, True, self._patience)
