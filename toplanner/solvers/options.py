"""How to solve, as opposed to what."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass

from toplanner.errors import InputError
from toplanner.solvers.methods import FORMULATIONS, METHODS

#: Names for the HiGHS that is built in.
HIGHS = ("highs", "appsi_highs")


def cores() -> int:
    """The processor cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Options:
    """`time_limit` is in wall-clock seconds, and `threads` defaults to all cores.

    With `iterations`, the search makes that many rounds on one thread, so a seed repeats exactly.
    """

    method: str = "auto"
    time_limit: float = 30.0
    threads: int | None = None
    seed: int = 0
    iterations: int | None = None
    #: For the MILP formulations: HiGHS, or any solver that Pyomo finds.
    solver: str = "highs"
    #: Whether a formulation is always built, and gets no help from the search or a simple bound.
    alone: bool = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"Unknown method '{self.method}'. Choose from {', '.join(METHODS)}.")
        if not 0 < self.time_limit < math.inf:
            raise InputError("The time limit must be a positive number of seconds.")
        if self.threads is not None and self.threads < 1:
            raise InputError("The number of threads must be 1 or more.")
        if self.iterations is not None and self.iterations < 1:
            raise InputError("The iteration limit must be 1 or more.")

    @property
    def is_model_alone(self) -> bool:
        """Whether the method is a formulation that gets no help."""
        return self.alone and self.method in FORMULATIONS

    @property
    def has_built_in_solver(self) -> bool:
        return self.solver in HIGHS

    @property
    def thread_count(self) -> int:
        return min(self.threads or cores(), cores())
