"""Times and lines along one mode's streets in an area."""

from __future__ import annotations

import itertools
import json
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from toplanner.maps.box import Box
from toplanner.maps.prepared_map import Area
from toplanner.maps.tables import Tables
from toplanner.problem import Floats
from toplanner.stopping import OnWait
from toplanner.travel.graph import Graph
from toplanner.travel.network import Network, Snaps
from toplanner.travel.position import Position

#: So many metres from the street to the door count as part of the visit. The rest is walked.
DOORWAY_METRES = 50.0
WALKING_KMH = 4.5


@lru_cache(maxsize=2)
def _network(path: Path) -> Network:
    return Network.load(path)


def extent_of(path: Path) -> Box:
    """Return how far the streets of a prepared network reach."""
    return Box(*json.loads(path.with_name("extent.json").read_bytes()))


@lru_cache(maxsize=2)
def _graph(path: Path, positions: tuple[Position, ...]) -> Graph:
    return Graph(_network(path), _network(path).snap(np.array(positions, float)))


class Streets:
    """`speed` is in km/h. A car with none goes by the streets' limits."""

    def __init__(self, area: Area, mode: str, speed: float | None, on_wait: OnWait) -> None:
        self._path, self._on_wait = area.network(mode, speed is None, on_wait), on_wait
        self._minutes_a_unit = 60 / 100_000 / speed if speed else 1 / 60_000
        self._goes_by_limits = speed is None
        self._on_foot = speed if speed and mode == "walk" else WALKING_KMH
        self._lines: dict[tuple[Position, Position], list[Position]] = {}

    @property
    def extent(self) -> Box:
        """How far the streets reach."""
        return extent_of(self._path)

    def table(self, positions: Sequence[Position]) -> tuple[Floats, Floats]:
        """The minutes, infinite where there is no way, and each position's metres from a street."""
        distinct, back = np.unique(np.array(positions, float), axis=0, return_inverse=True)
        snaps, cut_off = _network(self._path).joins(distinct)
        minutes = self._costs(distinct, snaps) * self._minutes_a_unit
        on_foot = np.maximum(snaps.metres - DOORWAY_METRES, 0).round() * 0.06 / self._on_foot
        minutes += on_foot[:, None] + on_foot
        minutes[cut_off], minutes[:, cut_off] = np.inf, np.inf
        np.fill_diagonal(minutes, 0)
        return minutes[np.ix_(back, back)], snaps.metres[back]

    def kilometres(self, positions: Sequence[Position]) -> Floats:
        """The lengths of the quickest ways, as far as they follow the streets."""
        distinct, back = np.unique(np.array(positions, float), axis=0, return_inverse=True)
        snaps = _network(self._path).snap(distinct)
        if not self._goes_by_limits:  # At one speed, the costs are the lengths in centimetres.
            return self._costs(distinct, snaps)[np.ix_(back, back)] / 100_000

        def fill(metres: Floats, _: np.ndarray) -> None:
            graph = Graph(_network(self._path), snaps)
            metres[:] = graph.metres(lambda _: self._on_wait("Working out distances"))

        return (
            Tables(self._path.parent, "metres").between(distinct, fill)[np.ix_(back, back)] / 1000
        )

    def _costs(self, distinct: Floats, snaps: Snaps) -> Floats:
        def fill(costs: Floats, new: np.ndarray) -> None:
            graph, both_ways = Graph(_network(self._path), snaps), len(new) < len(costs)
            done, steps = 0, len(new) * (1 + both_ways)

            def on_step(count: int) -> None:
                nonlocal done
                done += count
                self._on_wait(f"Working out street times, {20 * done // steps * 5}%")

            costs[new] = graph.costs_from(new, on_step)
            if both_ways:
                costs[:, new] = graph.costs_to(new, on_step)

        return Tables(self._path.parent).between(distinct, fill)

    def lines(
        self, positions: Sequence[Position], among: Sequence[Position]
    ) -> list[list[Position]]:
        """One for each leg. `among` has all that may be asked for, so that one graph serves."""
        legs = list(itertools.pairwise(positions))
        if missing := [leg for leg in legs if leg not in self._lines]:
            known = tuple(dict.fromkeys([*among, *positions]))
            graph = _graph(self._path, known)
            self._lines |= {leg: graph.line(*map(known.index, leg)) for leg in missing}
        return [self._lines[leg] for leg in legs]
