"""Loads the solvers, and compiles their kernels if this machine has not done so yet."""

from __future__ import annotations

import importlib
from functools import cache

from toplanner.problem import Problem
from toplanner.solvers.board import Board
from toplanner.solvers.jit import is_cached
from toplanner.solvers.options import Options
from toplanner.solvers.search import Search
from toplanner.solvers.search.anneal import anneal


def is_compiled() -> bool:
    return is_cached(anneal)


@cache
def warm_up(method: str = "auto") -> None:
    problem = Problem.plain([[0, 1, 1], [1, 0, 1], [1, 1, 0]], [0, 1, 0], tours=1, tmax=2)
    Search(Board(problem, Options(iterations=1, time_limit=1e6))).run()
    if method != "search":
        importlib.import_module("toplanner.solvers.milp")
