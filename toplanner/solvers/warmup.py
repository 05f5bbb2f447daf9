"""Loads the solvers, and compiles their kernels if this machine has not done so yet."""

from __future__ import annotations

import importlib
from functools import cache

from toplanner.problem import Problem
from toplanner.solvers.background import Background
from toplanner.solvers.jit import is_cached
from toplanner.solvers.options import Options
from toplanner.solvers.pricing import branch_and_price, labelling
from toplanner.solvers.run import Run
from toplanner.solvers.search import Search
from toplanner.solvers.search.anneal import anneal

PRICED = ("auto", "bp")


def is_compiled(method: str = "auto") -> bool:
    return is_cached(anneal) and (method not in PRICED or is_cached(labelling.advance))


@cache
def warm_up(method: str = "auto") -> None:
    problem = Problem.plain([[0, 1, 1], [1, 0, 1], [1, 1, 0]], [0, 1, 0], tours=1, tmax=2)
    options = Options(iterations=1, time_limit=1e6)
    Search(Run(problem, options)).run()
    if method in PRICED:
        run = Run(problem, options)
        pricing = Background(run, lambda: branch_and_price(run))
        pricing.join()
        pricing.wait()
        from toplanner.solvers.pricing.tree import Tree
        import numpy as np
        ring = np.exp(2j * np.pi * np.arange(5) / 5)
        pts = np.array([0, *ring, 0])
        run = Run(Problem.plain(np.abs(pts[:, None] - pts), [0, 7, 7, 7, 7, 7, 0], 3, 3.2), options)
        Tree(run).run()
    if method not in ("search", "bp"):
        importlib.import_module("toplanner.solvers.milp")
