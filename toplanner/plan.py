"""What a solve returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

Tours = tuple[tuple[int, ...], ...]
#: The node of a hotel for each night.
Hotels = tuple[int, ...]


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"

    @property
    def has_plan(self) -> bool:
        return self in (Status.OPTIMAL, Status.FEASIBLE)

    @property
    def proven(self) -> bool:
        return self in (Status.OPTIMAL, Status.INFEASIBLE)


class Moment(NamedTuple):
    """The best score and bound after so many seconds."""

    seconds: float
    score: float | None
    bound: float | None


@dataclass(frozen=True)
class Plan:
    """Tours as node numbers without their start and end, and what is proven about them.

    `conflict` lists required nodes that make the problem infeasible, where they are known.
    `hotels` has the hotel of each night, if the problem has nights to choose.
    """

    status: Status
    tours: Tours = ()
    score: float = 0.0
    bound: float | None = None
    method: str = ""
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    conflict: tuple[int, ...] = ()
    statistics: Mapping[str, float] = field(default_factory=dict)
    trace: tuple[Moment, ...] = ()
    hotels: Hotels = ()

    @property
    def gap(self) -> float | None:
        """The most by which the score can fall short of the best, as a share of the bound.

        Where a negative score is larger in size than the bound, it is a share of that size.
        """
        if self.bound is None or not self.status.has_plan:
            return None
        if self.bound <= self.score:
            return 0.0
        return (self.bound - self.score) / max(abs(self.bound), abs(self.score))
