"""What a solve returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pandas import DataFrame

    from toplanner.problem import Problem

Tours = tuple[tuple[int, ...], ...]
#: The node of a hotel for each night.
Hotels = tuple[int, ...]
#: The authors that are no method: of a bound that needs no model, and of what the caller gave as a start.
SIMPLE_BOUND, ALREADY_KNOWN = "bound", "known"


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
    `found_by` and `bound_by` name the methods that gave the score and the bound. A plan for a
    caller's own model has that model's `objective`, and `bound` and `gap` are then of that.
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
    found_by: str = ""
    bound_by: str = ""
    objective: float | None = None
    #: The problem, for the table and the map. The public functions fill it in.
    problem: Problem | None = field(default=None, compare=False, repr=False)

    @property
    def proved_by(self) -> str | None:
        """The method that gave the proof, "bound" for a simple bound, or None if there is no proof."""
        return (self.bound_by or None) if self.status.proven else None

    def to_frame(self) -> DataFrame:
        """Return a pandas table with a row for each stop: its tour, its node, its score and its times."""
        from toplanner.exports import notebook

        return notebook.plan_frame(self)

    def _repr_html_(self) -> str:
        from toplanner.exports import notebook

        return notebook.plan_html(self)

    @property
    def gap(self) -> float | None:
        """The most by which the score can fall short of the best, as a share of the bound.

        Where a negative score is larger in size than the bound, it is a share of that size.
        """
        if self.bound is None or not self.status.has_plan:
            return None
        if self.objective is not None:
            larger = max(abs(self.bound), abs(self.objective))
            return abs(self.bound - self.objective) / larger if larger else 0.0
        if self.bound <= self.score:
            return 0.0
        return (self.bound - self.score) / max(abs(self.bound), abs(self.score))
