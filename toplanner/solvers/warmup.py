"""Loads the solvers, and compiles their kernels if this machine has not done so yet."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from functools import cache

import numpy as np

from toplanner.problem import Problem
from toplanner.solvers import cutting, pricing
from toplanner.solvers.background import Background
from toplanner.solvers.held_karp import subsets_that_fit
from toplanner.solvers.kernel_cache import INTERPRETED, note_compiled, parts_of
from toplanner.solvers.methods import FORMULATIONS
from toplanner.solvers.options import Options
from toplanner.solvers.pricing.labelling import new_sweep
from toplanner.solvers.pricing.pricer import Pricer
from toplanner.solvers.pricing.setup import Setup
from toplanner.solvers.run import Run
from toplanner.solvers.search import Search
from toplanner.stopping import never


def _ring() -> Run:
    """A tour reaches two neighbours of five. The first relaxations are fractional."""
    points = np.array([0, *np.exp(2j * np.pi * np.arange(5) / 5), 0])
    problem = Problem.plain(np.abs(points[:, None] - points), [0, 7, 7, 8, 8, 9, 0], 3, 3.2)
    return Run(problem, Options(iterations=1, time_limit=1e6))


def _on_own_thread(run: Run, work: Callable[[], None]) -> None:
    thread = Background(run, work)
    thread.join()
    thread.wait()


def _warm_up_search() -> None:
    search = Search(_ring())
    search.run()
    search.mender()(((), (), ()))


def _warm_up_prover(prover: str) -> None:
    run = _ring()
    if prover == "abf":
        subsets_that_fit(np.zeros((3, 3)), 1.0)
        return
    team = pricing.BranchAndPrice if prover == "bp" else cutting.BranchAndCut
    _on_own_thread(run, team(run).work)
    if prover == "bp":  # So small a tree may close before it lists any tours.
        run = _ring()
        setup = Setup(run, ())
        graph, master = setup.graphs[0], setup.new_master()
        pricer = Pricer(graph, setup.neighbourhoods, new_sweep(graph.size, 10_000), never)
        pricer.enumerate(master.prices(master.unnamed({})), 0.0, pricer.most_listed)


@cache
def _warm_up_part(part: str) -> None:
    if part == "search":
        _warm_up_search()
    else:
        _warm_up_prover(part)
    note_compiled(part)


def warm_up(method: str = "auto") -> None:
    for part in () if INTERPRETED else parts_of(method):
        _warm_up_part(part)
    if method in FORMULATIONS:  # Pyomo takes a second to load, and auto seldom gets to need it.
        importlib.import_module("toplanner.solvers.milp")
