"""Trip -> Problem, and the way back from nodes to places."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from toplanner.errors import InputError
from toplanner.plan import Tours
from toplanner.problem import MAX_PLACES, Problem, Shift
from toplanner.stopping import OnWait, unheeded
from toplanner.trips.model.trip import Site, Trip
from toplanner.trips.rules.hours_notes import hours_warnings
from toplanner.trips.rules.limits import limit_warnings, limits_of
from toplanner.trips.rules.locks import ResidualProblem, locks_of
from toplanner.trips.rules.unused_settings import unused_settings
from toplanner.trips.rules.windows import break_of, idle_rules, visit_windows
from toplanner.trips.sources.source import Source, TravelTimes
from toplanner.trips.sources.travel_times import source_for, travel_times


def warnings_about(trip: Trip) -> list[str]:
    """Those that a page can also show at the stop, the row or the control that they concern."""
    guess = f"No start was given, so tours start at the most central place, {trip.start.name}."
    return [*hours_warnings(trip), *limit_warnings(trip), *[guess] * trip.start_is_guessed]


class CompiledTrip:
    """Numbers the candidate places from 0, and the starts and ends after them.

    `like` is a layout of the same trip at another m or Tmax, whose travel times may serve again.
    """

    def __init__(
        self,
        trip: Trip,
        indices: list[int] | None = None,
        on_wait: OnWait = unheeded,
        like: CompiledTrip | None = None,
    ) -> None:
        self.trip = trip
        self.indices = trip.candidates if indices is None else indices
        if len(self.indices) > MAX_PLACES:
            raise InputError(
                f"One plan can choose from up to {MAX_PLACES:,} places, and this trip has "
                f"{len(self.indices):,}. Keep only some rows, such as one city or a few categories."
            )
        self.node_of = {index: node for node, index in enumerate(self.indices)}
        self.sites = [Site(trip.places[i].name, trip.places[i].position, i) for i in self.indices]
        self.sites += dict.fromkeys(site for pair in trip.ends for site in pair)
        self.warnings = [*trip.places.warnings, *warnings_about(trip), *idle_rules(trip)]
        self.warnings += unused_settings(trip)
        self.source: Source = source_for(trip, on_wait)
        self.travel: TravelTimes = (
            like.travel
            if like and like.sites == self.sites and like.source.scope == self.source.scope
            else travel_times(self.source, self.sites, len(self.indices))
        )
        travel = self.travel
        self.warnings += travel.warnings
        self.cut_off, self.off_street = travel.cut_off, travel.off_street
        padding = [0.0] * (len(self.sites) - len(self.indices))
        self.problem = Problem(
            travel.times,
            np.array([trip.objective_score(index) for index in self.indices] + padding),
            np.array([trip.visit(index) * trip.pace_factor for index in self.indices] + padding),
            tuple(self._shift(tour) for tour in range(trip.settings.tours)),
            frozenset(self.node_of[i] for i in self.indices if trip.is_required(i)),
            tuple(limit.row(self.node_of) for limit in limits_of(trip)),
        )
        #: As nodes. `problem` knows nothing of them: the solver gets `rest`.
        self.locks = {
            tour: tuple(self.node_of[index] for index in stops if index in self.node_of)
            for tour, stops in locks_of(trip).items()
        }

    @cached_property
    def residual(self) -> ResidualProblem:
        forgiving = any(self.trip.settings.day(tour).anyway for tour in self.locks)
        return ResidualProblem(self.problem, self.locks, forgiving)

    @cached_property
    def fingerprint(self) -> str:
        """Of the Problem and the locks. A proof holds for one fingerprint."""
        if not self.locks:
            return self.problem.fingerprint
        locks = [(*lock, self.trip.settings.day(lock[0]).anyway) for lock in self.locks.items()]
        return hashlib.sha256(repr((self.problem.fingerprint, locks)).encode()).hexdigest()[:32]

    def score_of(self, nodes: list[int]) -> float:
        return math.fsum(self.problem.scores[nodes])

    def visits(self, tours: Tours) -> Tours:
        """Tours of nodes as tours of places."""
        return tuple(tuple(self.indices[node] for node in tour) for tour in tours)

    def nodes(self, tours: Iterable[Sequence[int]]) -> Tours:
        """Tours of places as m tours of nodes, less the places that are no candidates here."""
        kept = [tuple(self.node_of[i] for i in tour if i in self.node_of) for tour in tours]
        count = self.trip.settings.tours
        return tuple((kept + [()] * count)[:count])

    def _shift(self, tour: int) -> Shift:
        trip = self.trip
        start, end = (self.sites.index(site, len(self.indices)) for site in trip.ends[tour])
        windows = {node: visit_windows(trip, index, tour) for index, node in self.node_of.items()}
        limited = {node: spans for node, spans in windows.items() if spans is not None}
        return Shift(start, end, trip.settings.limit(tour), limited, break_of(trip.in_force, tour))
