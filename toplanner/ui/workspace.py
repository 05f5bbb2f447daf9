"""One visitor's trip and the work going on for it. It outlives the page that shows it."""

from __future__ import annotations

import threading
from dataclasses import replace
from functools import partial
from typing import Any

from toplanner import config, readers
from toplanner.jobs.job import Job
from toplanner.jobs.pool import Pool
from toplanner.readers.draft import Draft
from toplanner.solvers.options import Options, cores
from toplanner.trips.itinerary import Solved
from toplanner.trips.places import Places
from toplanner.trips.planning import plan_trip
from toplanner.trips.settings import Day
from toplanner.trips.trip import Trip


def example_trip() -> Trip:
    return readers.read("example")[0].with_settings(tours=2)


class Workspace:
    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self.trip = example_trip()
        self.options = Options(time_limit=min(10, config.longest_solve()))
        self.shown: Solved | None = None
        self.job: Job | None = None
        self.draft: Draft | None = None
        self._lock = threading.RLock()

    @property
    def solving(self) -> bool:
        return self.job is not None and self.job.active

    @property
    def stale(self) -> bool:
        return self.shown is not None and self.shown.trip != self.trip

    def change(self, **settings: Any) -> None:
        self.trip = self.trip.with_settings(**settings)

    def change_options(self, **options: Any) -> None:
        self.options = replace(self.options, **options)

    def edit_places(self, places: Places) -> None:
        self.trip = replace(self.trip, places=places)

    def open_file(self, draft: Draft, again: bool = False) -> None:
        """A file that cannot be read leaves the trip as it is."""
        if draft.trip and not (again and draft.trip.places == self.trip.places):
            same_file = again and draft.trip.planar == self.trip.planar
            trip = replace(draft.trip, settings=self.trip.settings) if same_file else draft.trip
            self.open_places(trip, with_settings=same_file or draft.table is None)
        self.draft = draft if draft.table or draft.error else None

    def close_file(self) -> None:
        self.draft = None

    def open_places(self, trip: Trip, with_settings: bool = False) -> None:
        """Starts afresh with other places, and keeps the settings that still make sense."""
        if not with_settings and trip.planar == self.trip.planar:
            old = self.trip.settings
            days = tuple(Day(day.day_start, day.tmax) for day in old.days)
            trip = replace(trip, settings=replace(old, start=None, end=None, weights={}, days=days))
        with self._lock:
            self.trip, self.shown, self.draft = trip, None, None
            self.solve()

    def solve(self) -> None:
        """Plans the trip, starting from the plan on show."""
        with self._lock:
            self.stop()
            trip, shown = self.trip, self.shown
            seconds = min(self.options.time_limit, config.longest_solve())
            threads = max(1, cores() // (1 + self.pool.load))
            options = replace(self.options, time_limit=seconds, threads=threads)
            # A MILP that is asked for by name runs alone, with no plan to start from.
            carry_on = shown and options.method in ("auto", "search")
            starts = [shown.itinerary.indices] if shown and carry_on else []
            task = partial(plan_trip, trip, options, starts)
            self.job = Job(task, seconds, partial(self._take_plan, trip))
            self.pool.submit(self.job)

    def stop(self) -> None:
        if self.job and self.job.active:
            self.job.stop()

    def _take_plan(self, trip: Trip, job: Job) -> None:
        with self._lock:
            if job is not self.job or job.latest is None:
                return
            if job.latest.tours or job.latest.status.proven or not (job.stopped_at or job.error):
                self.shown = Solved(trip, job.latest)
