"""Checks stored results in the background, and proves again what has lost its proof."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from toplanner.errors import InputError
from toplanner.jobs.batch import run_all
from toplanner.jobs.pool import Pool
from toplanner.scenarios.alternatives import Alternatives, Topic
from toplanner.scenarios.comparison import Comparison, merged, rechecked_comparison
from toplanner.stopping import ShouldStop
from toplanner.storage.trip_state import TripState
from toplanner.trips.model.itinerary import BY_HAND, Itinerary, Solved
from toplanner.trips.planning.proofs import rechecked
from toplanner.trips.planning.solving import plan_trip
from toplanner.workspace.editing.history import TripHistory
from toplanner.workspace.running.activity import Activity
from toplanner.workspace.running.alternatives_runner import AlternativesRunner
from toplanner.workspace.running.comparison_runner import ComparisonRunner
from toplanner.workspace.running.planner import Planner, allowed
from toplanner.workspace.running.verified import VerifiedResults

#: Most checks end within this time. Waiting for them keeps a page from briefly showing no proof.
WAIT_SECONDS = 0.5


class Rechecks:
    """Checks one trip's results against today's travel times, and solves again where a proof is lost."""

    def __init__(
        self,
        history: TripHistory,
        verified: VerifiedResults,
        pool: Pool,
        planner: Planner,
        comparison_runner: ComparisonRunner,
        alternatives_runners: Mapping[Topic, AlternativesRunner],
    ) -> None:
        self._history, self._verified, self._pool = history, verified, pool
        self._planner, self._comparison_runner = planner, comparison_runner
        self._alternatives_runners = alternatives_runners
        self._plan: Activity | None = None
        self._scenarios: Activity | None = None

    @property
    def checking_plan(self) -> bool:
        """Whether the plan on show is being checked."""
        return self._plan is not None and self._plan.active

    @property
    def checking_scenarios(self) -> bool:
        """Whether the comparison, the alternatives or the pins are being checked."""
        return self._scenarios is not None and self._scenarios.active

    @property
    def plan_error(self) -> str:
        """The reason why the plan on show could not be checked, or an empty string."""
        shown = self._history.state.shown
        return self._plan.error if self._plan and shown and not self._verified.holds(shown) else ""

    @property
    def scenarios_error(self) -> str:
        """The reason why the other results could not be checked, or an empty string."""
        state = self._history.state
        results = (state.comparison, *state.alternatives, *state.pins.values())
        doubted = any(result and not self._verified.holds(result) for result in results)
        return self._scenarios.error if self._scenarios and doubted else ""

    def check_plan(self) -> None:
        """Start checking the plan on show, unless that has been done or tried."""
        shown = self._history.state.shown
        if shown and not self.checking_plan and self._verified.take_for_check(shown):
            self._plan = Activity(lambda _: self._check_shown(shown))
            self._plan.wait(WAIT_SECONDS)

    def check_scenarios(self) -> None:
        """Start checking the comparison, the alternatives and the pins, where that is still to do."""
        if (
            self.checking_scenarios
            or self._comparison_runner.active
            or any(runner.active for runner in self._alternatives_runners.values())
        ):
            return
        state, wanted = self._history.state, self._verified.take_for_check
        grid = state.comparison if state.comparison and wanted(state.comparison) else None
        pins = [pin for pin in state.pins.values() if wanted(pin)]
        others = [found for found in state.alternatives if wanted(found)]
        if grid or others or pins:
            self._scenarios = Activity(partial(self._check_scenarios, grid, others, pins))
            self._scenarios.wait(WAIT_SECONDS)

    def stop(self) -> None:
        """Ask the check of the scenarios to stop."""
        if self._scenarios:
            self._scenarios.stop()

    def _check_shown(self, old: Solved) -> None:
        new = self._replace_plan(old, rechecked(old))
        with self._history.lock:
            state = self._history.state
            current = state.shown is new and new.trip == state.trip
            is_by_hand = new.itinerary.method == BY_HAND
            if current and not is_by_hand and _lost_claim(old.itinerary, new.itinerary):
                self._planner.solve("auto")

    def _check_scenarios(
        self,
        grid: Comparison | None,
        others: list[Alternatives],
        pins: list[Solved],
        should_stop: ShouldStop,
    ) -> None:
        if grid:
            self._check_grid(grid, should_stop)
        for found in others:
            self._check_alternatives(found, should_stop)
        checked = [
            (old, self._replace_plan(old, rechecked(old))) for old in pins if not should_stop()
        ]
        open_pins = [new for old, new in checked if _lost_claim(old.itinerary, new.itinerary)]
        options = replace(allowed(self._history.state.options), method="auto", threads=1)
        work = (
            (
                pin,
                partial(
                    plan_trip,
                    pin.trip,
                    options,
                    [pin.itinerary.indices],
                    nights=pin.itinerary.nights,
                ),
                options.time_limit,
            )
            for pin in open_pins
        )
        for pin, job, ended in run_all(self._pool, work, should_stop, at_once=1):
            found = job.latest
            if ended and found and found.fingerprint == pin.itinerary.fingerprint:
                self._replace_plan(pin, Solved(pin.trip, _with_bound_of(pin.itinerary, found)))

    def _check_grid(self, old: Comparison, should_stop: ShouldStop) -> None:
        new = self._verified.trust(rechecked_comparison(old))
        if new is old:
            return

        def swap(state: TripState) -> TripState:
            return replace(state, comparison=new) if state.comparison is old else state

        with self._history.lock, contextlib.suppress(InputError):  # The grid may be too large now.
            self._history.put_result("checked comparison", swap)
            state = self._history.state
            current = state.comparison is new and new.matches(state.trip)
            lost = any(_lost_claim(old[cell], new[cell]) for cell in old.cells)
            if current and lost and not should_stop():
                self._comparison_runner.start(new.tours, new.tmax)

    def _check_alternatives(self, old: Alternatives, should_stop: ShouldStop) -> None:
        new = self._verified.trust(old.with_grids(map(rechecked_comparison, old.grids)))

        def swap(state: TripState) -> TripState:
            is_there = any(found is old for found in state.alternatives)
            return state.with_alternatives(new) if is_there else state

        with self._history.lock, contextlib.suppress(InputError):
            self._history.put_result(f"checked {old.topics}", swap)
            state, topic = self._history.state, new.topics[0]
            current = any(found is new for found in state.alternatives) and new.matches(state.trip)
            pairs = zip(old.scenarios.values(), new.scenarios.values(), strict=True)
            lost = any(_lost_claim(before.itinerary, now.itinerary) for before, now in pairs)
            if current and lost and not should_stop():
                self._alternatives_runners[topic].start(topic, new.choices(topic))

    def _replace_plan(self, old: Solved, new: Solved) -> Solved:
        """Put the new plan wherever the old one still is, on show or pinned, and return it."""

        def swap(state: TripState) -> TripState:
            pins = {name: new if pin is old else pin for name, pin in state.pins.items()}
            return replace(state, shown=new if state.shown is old else state.shown, pins=pins)

        self._verified.trust(new)
        if new is not old:
            self._history.put_result(f"checked {id(old)}", swap)
        return new


def _lost_claim(old: Itinerary, new: Itinerary) -> bool:
    def has_claim(itinerary: Itinerary) -> bool:
        return itinerary.status.proven or itinerary.bound is not None

    return has_claim(old) and not has_claim(new)


def _with_bound_of(pinned: Itinerary, found: Itinerary) -> Itinerary:
    """Return the pinned plan with the new bound. It keeps its stops, even if a better plan is known."""
    best = merged(pinned, found)
    status = best.status if best.score <= pinned.score else pinned.status
    return replace(pinned, status=status, bound=best.bound)
