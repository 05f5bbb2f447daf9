"""One trip and the work going on for it. It outlives the page that shows it, and saves itself."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from toplanner import config
from toplanner.errors import InputError, ServiceError
from toplanner.jobs.job import Job, State
from toplanner.jobs.pool import Pool
from toplanner.readers.draft import Draft
from toplanner.scenarios.grid import Grid
from toplanner.solvers.options import Options, cores
from toplanner.storage.notebook import Notebook
from toplanner.storage.store import Store
from toplanner.travel.matrix import Matrix
from toplanner.trips.itinerary import Itinerary, Solved
from toplanner.trips.places import Places
from toplanner.trips.planning import plan_trip
from toplanner.trips.settings import Anchor, Day
from toplanner.trips.trip import Trip
from toplanner.trips.what_if import requiring
from toplanner.ui.activity import Activity

#: Progress is saved this often. What the user changes, and every result, is saved at once.
SAVE_SECONDS = 2.0
MAX_PINS = 50


class Question(NamedTuple):
    """What would it cost to see the place at `place`?"""

    place: int
    before: Solved
    job: Job


class Workspace:
    def __init__(self, trip_id: str, notebook: Notebook, pool: Pool, store: Store) -> None:
        self.id, self.notebook, self.pool = trip_id, notebook, pool
        self.job: Job | None = None
        self.grid: Grid | None = None
        self.grid_work: Activity | None = None
        self.draft: Draft | None = None
        self.question: Question | None = None
        self.save_error = ""
        self.deleted = False
        self._store = store
        self._saved_at = 0.0
        self._lock = threading.RLock()

    @property
    def trip(self) -> Trip:
        return self.notebook.trip

    @property
    def options(self) -> Options:
        """The visitor's, within the operator's limit."""
        chosen = self.notebook.options
        return replace(chosen, time_limit=min(chosen.time_limit, config.longest_solve()))

    @property
    def shown(self) -> Solved | None:
        return self.notebook.shown

    @property
    def solving(self) -> bool:
        return self.job is not None and self.job.active

    @property
    def asking(self) -> bool:
        return self.question is not None and self.question.job.active

    @property
    def comparing(self) -> bool:
        return self.grid_work is not None and self.grid_work.active

    @property
    def stale(self) -> bool:
        return self.shown is not None and self.shown.trip != self.trip

    def _update(self, urgent: bool = True, **changes: Any) -> None:
        with self._lock:
            self.notebook = replace(self.notebook, **changes)
            if urgent or time.monotonic() > self._saved_at + SAVE_SECONDS:
                self.save()

    def save(self) -> None:
        with self._lock:
            try:
                if not self.deleted:
                    self._store.save(self.id, self.notebook)
                self.save_error = ""
            except ServiceError as error:
                self.save_error = str(error)
            self._saved_at = time.monotonic()

    def delete(self) -> None:
        with self._lock:
            if not self.save_error or self._store.path.exists():
                self._store.delete(self.id)
            self.deleted = True
        self.stop()
        self.stop_comparing()

    def change(self, **settings: Any) -> None:
        self._update(trip=self.trip.with_settings(**settings))

    def change_options(self, **options: Any) -> None:
        self._update(options=replace(self.options, **options))

    def rename(self, name: str) -> None:
        self._update(trip=replace(self.trip, name=name.strip() or self.trip.name))

    def use_matrix(self, matrix: Matrix | None) -> None:
        self._update(trip=replace(self.trip, matrix=matrix))
        self.solve()

    def use_straight_lines(self) -> None:
        self.change(streets=False)
        self.solve()

    def edit_places(self, places: Places) -> None:
        """A start or end follows its place when that is renamed, and stays put when it goes."""
        old, settings = self.trip.places, self.trip.settings

        def follow(anchor: Anchor | None) -> Anchor | None:
            index = (
                old.find(anchor)
                if isinstance(anchor, str) and places.find(anchor) is None
                else None
            )
            return anchor if index is None else places.anchor_at(old[index].position)

        days = tuple(replace(d, start=follow(d.start), end=follow(d.end)) for d in settings.days)
        settings = replace(
            settings, start=follow(settings.start), end=follow(settings.end), days=days
        )
        self._update(trip=replace(self.trip, places=places, settings=settings))

    def open_file(self, draft: Draft, again: bool = False) -> None:
        """A file that cannot be read leaves the trip as it is."""
        if draft.trip and not (again and draft.trip.places == self.trip.places):
            same_file = again and draft.trip.planar == self.trip.planar
            trip = replace(self.trip, places=draft.trip.places) if same_file else draft.trip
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
        self.stop_comparing()
        with self._lock:
            self.grid = None
            self._update(trip=trip, shown=None, comparison=None)
            self.solve()

    def show(self, trip: Trip, itinerary: Itinerary) -> None:
        """Makes a plan from elsewhere the current one, with its places and settings."""
        with self._lock:
            self.stop()
            self.job = None
            self._update(trip=replace(trip, name=self.trip.name), shown=Solved(trip, itinerary))

    def solve(self) -> Job:
        """Plans the trip, starting from the plan on show."""
        with self._lock:
            self.stop()
            trip, shown, others = self.trip, self.shown, max(self.pool.load - self.solving, 0)
            options = replace(self.options, threads=max(1, cores() // (1 + others)))
            # A MILP that is asked for by name runs alone, with no plan to start from.
            carry_on = options.method in ("auto", "search")
            starts = [shown.itinerary.indices] if shown and carry_on else []
            task = partial(plan_trip, trip, options, starts)
            self.job = Job(task, options.time_limit, partial(self._take_plan, trip))
            return self.pool.submit(self.job)

    def stop(self) -> None:
        for job in (self.job, self.question and self.question.job):
            if job and job.active:
                job.stop()

    def overrule(self, index: int, **changes: Any) -> None:
        """Changes one place, and plans again from the current plan."""
        self.edit_places(self.trip.places.with_change(index, **changes))
        self.solve()

    def ask(self, index: int) -> None:
        self.stop()
        if self.shown:
            options = replace(self.options, method="auto", threads=1)
            task = partial(
                plan_trip,
                requiring(self.shown.trip, index),
                options,
                [self.shown.itinerary.indices],
            )
            self.question = Question(
                index, self.shown, self.pool.submit(Job(task, options.time_limit))
            )

    def adopt_answer(self) -> None:
        if self.question:
            index, before, job = self.question
            self.show(requiring(before.trip, index), job.latest)

    def _take_plan(self, trip: Trip, job: Job) -> None:
        with self._lock:
            found, ended = job.latest, job.state is not State.RUNNING
            if job is not self.job or found is None:
                return
            # The idle plan that every solve begins with is not worth showing.
            if (
                found.visited
                or found.status.proven
                or (ended and not (job.stopped_at or job.error))
            ):
                self._update(ended, shown=Solved(trip, found))

    def pin(self, name: str) -> None:
        name, pins = " ".join(name.split()), self.notebook.pins
        if not name or name in pins:
            raise InputError("Give the plan a name that no other pinned plan has.")
        if len(pins) >= MAX_PINS:
            raise InputError(f"A trip holds up to {MAX_PINS} pinned plans. Remove one first.")
        if self.shown and self.shown.itinerary.tours:
            self._update(pins={**pins, name: self.shown})

    def unpin(self, name: str) -> None:
        self._update(pins={key: pin for key, pin in self.notebook.pins.items() if key != name})

    def compare(self, tours: list[int], tmax: list[float]) -> None:
        if len(tours) * len(tmax) > config.largest_grid():
            raise InputError(
                f"That makes {len(tours) * len(tmax):,} scenarios, and up to "
                f"{config.largest_grid():,} can be compared at once here."
            )
        self.stop_comparing()
        notebook, options = self.notebook, self.options
        plans = [*notebook.pins.values(), *filter(None, [notebook.shown])]
        self.grid = grid = Grid(self.trip, tours, tmax, notebook.comparison, plans)
        self._update(comparison=grid.comparison)

        def take(urgent: bool) -> None:
            if grid is self.grid:
                self._update(urgent, comparison=grid.comparison)

        def work(should_stop: Callable[[], bool]) -> None:
            try:
                grid.run(self.pool, options, lambda _: take(False), should_stop)
            finally:
                take(True)

        self.grid_work = Activity(work)

    def stop_comparing(self) -> None:
        if self.grid_work:
            self.grid_work.stop()
