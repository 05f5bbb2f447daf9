"""One trip and the work going on for it. All tabs on the trip share it, and it outlives them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from toplanner.jobs.pool import Pool
from toplanner.readers.draft import Draft
from toplanner.scenarios.alternatives import Alternatives
from toplanner.scenarios.comparison import Comparison
from toplanner.solvers.options import Options
from toplanner.trips.changes import Changes, changes
from toplanner.trips.itinerary import BY_HAND, Solved
from toplanner.trips.trip import Trip
from toplanner.workspace.editing.merging import counterparts
from toplanner.workspace.editing.record import Record
from toplanner.workspace.running.claims import Claims
from toplanner.workspace.running.comparer import Comparer
from toplanner.workspace.running.map_work import MapWork
from toplanner.workspace.running.planner import Planner, allowed
from toplanner.workspace.running.rechecks import Rechecks
from toplanner.workspace.running.weigher import Weigher


class Workspace:
    """Pages take results from here, where they have no claim that has not been checked."""

    def __init__(self, record: Record, pool: Pool) -> None:
        self.record, self.pool = record, pool
        self.claims = Claims()
        self.planner = Planner(record, self.claims, pool)
        self.comparer = Comparer(record, self.claims, pool)
        self.weigher = Weigher(record, self.claims, pool)
        self.rechecks = Rechecks(
            record, self.claims, pool, self.planner, self.comparer, self.weigher
        )
        #: It ends in something for a visitor to carry out: see Mapper.
        self.map_work: MapWork[Callable[[Any], None]] | None = None
        #: The last file, for as long as the user may want to correct how it was read.
        self.last_file: Draft | None = None
        #: The last plan that was arranged by hand, after the one that it was made from.
        self.last_move: tuple[Solved, Solved] | None = None

    @property
    def trip(self) -> Trip:
        return self.record.notebook.trip

    @property
    def options(self) -> Options:
        return allowed(self.record.notebook.options)

    @property
    def shown(self) -> Solved | None:
        shown = self.record.notebook.shown
        return shown and self.claims.plan(shown)

    @property
    def pins(self) -> dict[str, Solved]:
        return {name: self.claims.plan(pin) for name, pin in self.record.notebook.pins.items()}

    @property
    def comparison(self) -> Comparison | None:
        comparison = self.record.notebook.comparison
        return comparison and self.claims.comparison(comparison)

    @property
    def alternatives(self) -> Alternatives | None:
        found = self.record.notebook.alternatives
        return found and self.claims.alternatives(found)

    @property
    def stale(self) -> bool:
        notebook = self.record.notebook
        return notebook.shown is not None and notebook.shown.trip != notebook.trip

    @property
    def is_by_hand(self) -> bool:
        shown = self.record.notebook.shown
        return shown is not None and shown.itinerary.method == BY_HAND

    @property
    def changes(self) -> Changes | None:
        """What the last solve or move has made of the plan before it."""
        shown, before = self.record.notebook.shown, None
        if self.last_move and self.last_move[1] is shown:
            before = self.last_move[0]
        elif self.planner.current_job and not self.stale:
            before = self.planner.before
        if not (shown and before and shown.itinerary.tours and before.itinerary.tours):
            return None
        pairs = counterparts(before.trip.places, shown.trip.places)
        return None if before is shown else changes(before, shown, pairs)

    @property
    def draft(self) -> Draft | None:
        """The last file, unless its reading has been undone."""
        draft = self.last_file
        return draft if draft and (draft.error or self.has_read(draft)) else None

    def has_read(self, draft: Draft) -> bool:
        origin = self.record.notebook.origin
        return bool(origin and draft.trip and origin.places == draft.trip.places)

    def doubt_street_times(self) -> None:
        """They can change while the trip does not."""
        notebook = self.record.notebook
        results = (notebook.shown, *notebook.grids, *notebook.pins.values())
        if any(result.trip.settings.streets for result in results if result):
            self.claims.doubt_all()

    def drop_outdated_work(self) -> None:
        """For when the trip has become quite another, as by Undo."""
        if self.planner.current_job is None or self.is_by_hand or not self.planner.solving:
            self.planner.abandon()
        grid = self.comparer.run
        if grid and not grid.comparison.matches(self.trip):
            self.comparer.abandon()
        rivals = self.weigher.run
        if rivals and not rivals.alternatives.matches(self.trip):
            self.weigher.abandon()

    def delete(self) -> None:
        self.record.delete()
        self.planner.abandon()
        self.comparer.abandon()
        self.weigher.abandon()
        self.rechecks.stop()
        if self.map_work:
            self.map_work.activity.stop()
