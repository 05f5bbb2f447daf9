"""Holds what all visitors of one server share."""

from __future__ import annotations

import atexit
import contextlib
import threading
import weakref
from collections import deque
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from toplanner import config, readers
from toplanner.errors import ServiceError
from toplanner.jobs.job import Job
from toplanner.jobs.pool import Pool
from toplanner.solvers.options import Options
from toplanner.storage.revisions import Revisions
from toplanner.storage.store import Listing, Store
from toplanner.storage.trip_state import TripState
from toplanner.travel.geocoding import Geocoder, NominatimGeocoder, PhotonGeocoder
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.trip import Trip
from toplanner.workspace.editing.defaults import for_traveller
from toplanner.workspace.editing.history import TripHistory
from toplanner.workspace.running.batches import Batches
from toplanner.workspace.running.map_work import MapWork
from toplanner.workspace.running.trial import Trial
from toplanner.workspace.workspace import Workspace

RECENT_TRIPS, RECENT_TRIALS = 20, 200
EXAMPLE_TRIES = 3
#: How long a click waits for the store. A save that takes longer goes on in the background.
PATIENCE_SECONDS = 1.0


@cache
def example_trip() -> Trip:
    """Return the example trip, as a new visitor sees it."""
    return for_traveller(readers.read("example")[0].with_settings(tours=2), highlights=True)


class Registry:
    """One server's store, worker pool, address search, benchmark batches and open trips."""

    def __init__(self, folder: Path, pool: Pool) -> None:
        self.pool, self.batches = pool, Batches(folder, pool)
        pool.expect_first_plans()
        server = config.name_server()
        self.geocoder: Geocoder | None = None
        if server:
            kind = PhotonGeocoder if server[0] == "photon" else NominatimGeocoder
            self.geocoder = kind(server[1], folder)
        self._folder, self._store = folder, Store(folder, PATIENCE_SECONDS)
        self._lock = threading.RLock()
        self._unsaved_work: dict[str, Workspace] = {}
        #: Two tabs on one trip share its workspace, and a reload finds its running jobs.
        self._open: weakref.WeakValueDictionary[str, Workspace] = weakref.WeakValueDictionary()
        #: These stay in memory for a while, so that they survive a reload even if saving fails.
        self._recent: deque[Workspace] = deque(maxlen=RECENT_TRIPS)
        self._example_jobs: list[Job] = []
        #: The latest trials on benchmark instances, which a reload finds by their ids.
        self.trials: deque[Trial] = deque(maxlen=RECENT_TRIALS)

    def find(self, trip_id: str) -> Workspace | None:
        """Return the workspace of the trip with that id, or None if it is missing or deleted."""
        with self._lock:
            space = self._open.get(trip_id)
        if space is None and (stored := Store(self._folder).load(trip_id)):
            space = self._register(
                TripHistory(self._store, stored.revisions, trip_id, stored.stamp)
            )
        if space is None:
            return None
        space.history.refresh()
        return None if space.history.deleted else space

    def new(self, state: TripState) -> Workspace:
        """Return a workspace for a new trip, which is not stored until it is changed or kept."""
        return self._register(TripHistory(self._store, Revisions(state)))

    def example(self) -> Workspace:
        """Return a new workspace with the example trip.

        The example is solved for the first visitor, and for the next few if its plan is not yet
        proven.
        """
        trip = example_trip()
        state = TripState(trip, Options(time_limit=min(10, config.longest_solve())), origin=trip)
        with self._lock:
            self._example_jobs = [
                job
                for job in self._example_jobs
                if not (job.error or job.stopped_at or job.is_first_plan)
            ]
            found = [job.latest for job in self._example_jobs if not job.active]
            best = max(found, key=lambda plan: (plan.status.proven, plan.score), default=None)
            space = self.new(replace(state, shown=best and Solved(trip, best)))
            if shown := space.history.state.shown:
                space.verified.trust(shown)
            if not (best and (best.status.proven or len(found) >= EXAMPLE_TRIES)):
                self._example_jobs.append(space.planner.solve())
        return space

    def note_unsaved_work(self, browser: str, space: Workspace) -> None:
        """Remember that a trip with no address has work on a map, which a reload would lose."""
        with self._lock:
            others = [pair for pair in self._unsaved_work.items() if pair[1].map_work]
            self._unsaved_work = dict(others[-RECENT_TRIPS:]) | {browser: space}

    def take_unsaved_work(self, browser: str) -> MapWork[Any] | None:
        """Return that work for the browser's next tab on the example, which takes it over."""
        with self._lock:
            space = self._unsaved_work.pop(browser, None)
        if space is None or space.history.kept:
            return None
        with space.history.lock:
            work, space.map_work = space.map_work, None
        return work

    def hold(self, space: Workspace) -> None:
        """Keep the workspace in memory. An older one makes room, unless it has unsaved changes."""
        with self._lock:
            if space not in self._recent:
                if len(self._recent) == RECENT_TRIPS:
                    saved = (old for old in self._recent if not old.history.save_error)
                    self._recent.remove(next(saved, self._recent[0]))
                self._recent.append(space)

    def trips_of(self, browser: str) -> list[Listing]:
        """Return the trips that the browser has made or changed, the last used first."""
        return self._store.trips_of(browser)

    def mark_used(self, space: Workspace, browser: str) -> None:
        """Move the trip to the top of the browser's list."""
        with contextlib.suppress(ServiceError):  # Only the order of a list is at stake.
            self._store.mark_used(space.history.id, browser)

    def close(self) -> None:
        """Save every open trip, and stop the workers."""
        with self._lock:
            spaces = list(self._open.values())
        for space in spaces:
            space.history.save()
        self.pool.close()

    def _register(self, history: TripHistory) -> Workspace:
        with self._lock:
            return self._open.setdefault(history.id, Workspace(history, self.pool))


_lock = threading.Lock()
_registries: list[Registry] = []


def registry() -> Registry:
    """Return this process's registry, which is made on first use."""
    with _lock:
        if not _registries:
            _registries.append(Registry(config.home(), Pool(config.workers(), warm=2)))
            atexit.register(_registries[0].close)
        return _registries[0]
