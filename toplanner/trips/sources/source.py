"""What all sources of travel times have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from toplanner.problem import Floats
from toplanner.stopping import OnWait
from toplanner.travel.position import Position
from toplanner.trips.model.trip import Site, Trip


@dataclass
class TravelTimes:
    """`cut_off` says why no way leads to some nodes."""

    times: Floats
    warnings: list[str] = field(default_factory=list)
    cut_off: dict[int, str] = field(default_factory=dict)
    #: The nodes that lie some way from a street.
    off_street: frozenset[int] = frozenset()


class Source(ABC):
    """Making one is quick. Whatever is slow happens on first use, and reports to `on_wait`."""

    def __init__(self, trip: Trip, on_wait: OnWait) -> None:
        self.trip, self.on_wait = trip, on_wait

    @abstractmethod
    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        """The sites from `first_end` on are starts and ends."""

    def path(self, points: Sequence[Position]) -> tuple[Position, ...]:
        """The way through the points, in their order. Empty where only its time is known."""
        return ()

    @property
    def scope(self) -> Hashable:
        """Where another m or Tmax leaves this equal, it leaves the times equal too."""
        return None
