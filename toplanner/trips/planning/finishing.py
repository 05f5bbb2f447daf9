"""Turns a solve's plans into whole ones, with their lines and rides, while the solve goes on."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from toplanner.messages.plans import REPAIRED
from toplanner.plan import Hotels, Plan, Status, Tours
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.geometry import add_route_geometry
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.planning.ride_repairs import fitted

#: After each plan, the thread rests so many times as long, to leave the cores to the solver.
REST = 2.0


class PlanFinisher:
    """Adds lines and rides to a running solve's plans in a thread, and reports each result.

    Only the newest plan is worked on. `translate` makes an itinerary on the Problem's times.
    """

    def __init__(
        self,
        compiled: CompiledTrip,
        translate: Callable[[Plan], Itinerary],
        report: Callable[[Itinerary], None],
    ) -> None:
        self._compiled, self._translate, self._report = compiled, translate, report
        self._fitted: dict[tuple[Tours, Hotels], Tours] = {}
        #: The best tours so far that keep every rule on the timetable, their score and their hotels.
        self._best: tuple[Tours, float, Hotels] | None = None
        self._newest: list[Plan] = []
        self._news, self._closed = threading.Event(), threading.Event()
        self._error: Exception | None = None
        #: What was last reported.
        self.latest: Itinerary | None = None
        self._thread = threading.Thread(target=self._work, name="toplanner-finisher", daemon=True)
        self._thread.start()

    def offer(self, plan: Plan) -> None:
        """Queue a plan in place of any that still waits. One with no tours is reported at once."""
        if not plan.status.has_plan:
            self._report(self._translate(plan))
            return
        self._newest[:] = [plan]
        self._news.set()

    def close(self) -> None:
        """Wait for the thread to end, and raise any error that it met."""
        self._closed.set()
        self._news.set()
        self._thread.join()
        if self._error:
            raise self._error

    def finished(self, plan: Plan, may_recall: bool = True) -> Itinerary:
        """Return the plan with its lines and rides, repaired if the timetable requires that.

        With `may_recall`, an earlier plan stands in if it does better on the timetable.
        """
        compiled, key = self._compiled.at(plan.hotels), (plan.tours, plan.hotels)
        residual = compiled.residual
        if not (compiled.trip.uses_transit and plan.status.has_plan):
            return add_route_geometry(compiled, self._translate(plan))
        if key not in self._fitted:
            self._fitted[key] = residual.part_of(fitted(compiled, residual.with_locks(plan.tours)))
        tours = self._fitted[key]
        found, score = self._with_tours(plan, tours), self._score(tours)
        if may_recall and self._best and (found.is_broken or self._best[1] > score):
            return self._with_tours(replace(plan, hotels=self._best[2]), self._best[0])
        if not found.is_broken:
            self._best = tours, score, plan.hotels
        return found

    def _score(self, tours: Tours) -> float:
        return self._compiled.score_of([node for tour in tours for node in tour])

    def _with_tours(self, plan: Plan, tours: Tours) -> Itinerary:
        """Return the plan with these tours. Its bound holds, as they are valid on typical times."""
        if (score := self._score(tours)) < self._score(plan.tours):
            plan = replace(plan, status=Status.FEASIBLE, notes=(REPAIRED(), *plan.notes))
        return add_route_geometry(
            self._compiled, self._translate(replace(plan, tours=tours, score=score))
        )

    def _work(self) -> None:
        try:
            while self._news.wait() and not self._closed.is_set():
                self._news.clear()
                if self._newest:
                    began = time.monotonic()
                    self.latest = self.finished(self._newest.pop())
                    self._report(self.latest)
                    self._closed.wait(REST * (time.monotonic() - began))
        except Exception as error:
            self._error = error
