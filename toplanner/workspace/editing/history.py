"""One trip's history, kept in step with the store.

A change counts at once, and waits in a queue until it is saved. If another server has saved the
trip in the meantime, the waiting changes are applied again on top of that server's.
"""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from toplanner.errors import InputError, ServiceError
from toplanner.storage.revisions import Revision, Revisions
from toplanner.storage.store import DELETED, ConflictError, Store, new_id
from toplanner.storage.trip_state import TripState
from toplanner.workspace.editing.edits import Edit

#: Progress is saved this often. What the user changes, and every result, is saved at once.
SAVE_SECONDS = 2.0
#: Between tries of a failed save. After the last, the next look at the trip starts them anew.
RETRY_SECONDS = (0.5, 1, 2, *[5] * 720)


class _Change(NamedTuple):
    """A change that waits to be saved.

    The user's own has a `label`. A solver's result has a `slot`, in which it replaces the one before.
    """

    apply: Callable[[Revisions], Revisions]
    label: str = ""
    slot: str = ""


class Merge(NamedTuple):
    """What became of waiting changes that met another server's."""

    text: str
    lost: bool


class TripHistory:
    """A trip's revisions, which it saves as they change.

    With no `stamp`, the trip is not in the store, and stays out of it until a user changes it.
    """

    def __init__(
        self, store: Store, revisions: Revisions, trip_id: str = "", stamp: str | None = None
    ) -> None:
        self.id = trip_id or new_id()
        self.revisions = revisions
        self.kept = stamp is not None
        self.deleted = False
        self.save_error = ""
        self.merges: list[Merge] = []
        self.lock = threading.RLock()
        self._store, self._stamp = store, stamp
        self._waiting: list[_Change] = []
        self._browsers: set[str] = set()
        self._saved_at = 0.0
        self._retrying = False

    @property
    def state(self) -> TripState:
        return self.revisions.state

    def edit(self, edit: Edit, browser: str) -> bool:
        """Apply an edit as a new revision. Return False, and make none, if it changes nothing."""
        revision = Revision(label=edit.label)

        def apply(revisions: Revisions) -> Revisions:
            old, new = revisions.state, edit.apply(revisions.state)
            unchanged = new == old and new.trip.name == old.trip.name and not edit.keeps_plan
            return revisions if unchanged else revisions.edited(new, revision)

        return self._make(_Change(apply, edit.label), browser)

    def move(self, step: Callable[[Revisions], Revisions], label: str, browser: str) -> None:
        """Undo or redo a step, provided that the trip is still at the present revision."""
        expected = self.revisions.revision

        def apply(revisions: Revisions) -> Revisions:
            if revisions.revision != expected:
                raise InputError("The trip has had other changes since.")
            return step(revisions)

        self._make(_Change(apply, label), browser)

    def keep(self, browser: str) -> None:
        """Store the trip as it is, and list it for that browser."""
        with self.lock:
            self.kept = True
            self._browsers.add(browser)
            self._save_now_or_later()

    def put_result(
        self, slot: str, change: Callable[[TripState], TripState], final: bool = True
    ) -> None:
        """Add a plan or a comparison to the current revision, without making a step for Undo."""

        def apply(revisions: Revisions) -> Revisions:
            return replace(revisions, state=change(revisions.state))

        with self.lock:
            self.revisions = apply(self.revisions)
            while self._waiting and self._waiting[-1].slot == slot:
                self._waiting.pop()
            self._waiting.append(_Change(apply, slot=slot))
            if final or time.monotonic() > self._saved_at + SAVE_SECONDS:
                self._save_now_or_later()

    def refresh(self) -> None:
        """Take in what other servers have saved. If that cannot be read, the next save reports it."""
        with self.lock, contextlib.suppress(ServiceError, InputError):
            if self.save_error:
                self._retry_later()
            elif self._stamp is not None and self._store.stamp(self.id) != self._stamp:
                self._rebase()

    def delete(self) -> None:
        with self.lock:
            if self._stamp is not None:
                self._store.delete(self.id)
            self.deleted = True

    def save(self) -> None:
        """Write the waiting changes to the store. A failure is kept in `save_error`."""
        with self.lock:
            try:
                while self.kept and not self.deleted and (self._waiting or self._browsers):
                    self._save_or_rebase()
                self.save_error = ""
            except (ServiceError, InputError) as error:
                self.save_error = str(error)
            self._saved_at = time.monotonic()

    def _make(self, change: _Change, browser: str) -> bool:
        with self.lock:
            if self.deleted:
                raise InputError("This trip was deleted in another tab.")
            revisions = change.apply(self.revisions)
            if revisions is self.revisions:
                return False
            self.revisions = revisions
            self._waiting.append(change)
            self.keep(browser)
            return True

    def _save_or_rebase(self) -> None:
        try:
            self._stamp = self._store.save(self.id, self.revisions, self._stamp, self._browsers)
        except ConflictError:
            self._rebase()
        else:
            self._waiting.clear()
            self._browsers.clear()

    def _rebase(self) -> None:
        """Load the trip as another server saved it, and apply the waiting changes on top."""
        stored = self._store.load(self.id)
        if stored is None:
            self.deleted = self._store.stamp(self.id) == DELETED
            return
        revisions, applied = stored.revisions, []
        for change in self._waiting:
            try:
                revisions = change.apply(revisions)
                applied.append(change)
            except InputError as error:
                text = f"Your change “{change.label}” could not be kept. {error}"
                self.merges.append(Merge(text, lost=True))
        known = {step.revision for step in (*self.revisions.past, *self.revisions.future)}
        is_news = stored.revisions.revision not in {*known, self.revisions.revision}
        if is_news and any(change.label for change in applied):
            last = stored.revisions.revision.label
            text = (
                f"This trip was also changed elsewhere: {last}. Your own changes come after that."
            )
            self.merges.append(Merge(text, lost=False))
        self.revisions, self._stamp, self._waiting = revisions, stored.stamp, applied

    def _save_now_or_later(self) -> None:
        if not self.save_error:  # A store that fails slowly must not hold up every click.
            self.save()
        if self.save_error:
            self._retry_later()

    def _retry_later(self) -> None:
        if not self._retrying:
            self._retrying = True
            threading.Thread(target=self._retry, daemon=True).start()

    def _retry(self) -> None:
        for seconds in RETRY_SECONDS:
            time.sleep(seconds)
            with self.lock:
                self.save()
                if not self.save_error:
                    self._retrying = False
                    return
        self._retrying = False
