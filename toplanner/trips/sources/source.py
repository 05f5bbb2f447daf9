"""The interface that all sources of travel times share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np

from toplanner.problem import Floats
from toplanner.stopping import OnWait
from toplanner.travel import straight
from toplanner.travel.position import Position
from toplanner.trips.model.settings import DETOUR
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip

#: A warning names up to this many places, and counts the others.
MOST_NAMED = 30


@dataclass
class TravelTimes:
    """The times between all nodes, with what the user should know about them."""

    times: Floats
    warnings: list[str] = field(default_factory=list)
    #: For each node to which no way leads, the reason.
    cut_off: dict[int, str] = field(default_factory=dict)
    #: The nodes that lie some way from a street.
    off_street: frozenset[int] = frozenset()
    #: The lengths of the same ways, if the trip limits them.
    distances: Floats | None = None


class Source(ABC):
    """A source of travel times for one trip.

    Making one is quick. Whatever is slow happens on first use, and reports to `on_wait`.
    """

    def __init__(self, trip: Trip, on_wait: OnWait) -> None:
        self.trip, self.on_wait = trip, on_wait

    @abstractmethod
    def times(self, sites: Sequence[Site], first_end: int) -> TravelTimes:
        """Return the times between the sites, of which those from `first_end` on are starts and ends."""

    def distances(self, sites: Sequence[Site]) -> Floats:
        """Return the km of the ways between the sites. Here they are estimated from straight lines."""
        points, detour = (
            np.array([site.position for site in sites], float),
            self.trip.settings.detour,
        )
        if self.trip.planar:
            return straight.euclidean(points) * (detour or 1.0)
        return straight.geodesic_km(points) * (detour or DETOUR)

    def path(self, points: Sequence[Position]) -> tuple[Position, ...]:
        """Return the way through the points in their order, or nothing if only its time is known."""
        return ()

    @property
    def scope(self) -> Hashable:
        """A key for reusing times: if another m or Tmax leaves it equal, the times are equal too."""
        return None
