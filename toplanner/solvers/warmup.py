"""Loads the solvers, and compiles their kernels if this machine has not done so yet."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from functools import cache

import numpy as np

from toplanner.problem import Problem
from toplanner.solvers import cutting, pricing
from toplanner.solvers.background import Background
from toplanner.solvers.cutting import sets
from toplanner.solvers.held_karp import subsets_that_fit
from toplanner.solvers.jit import is_cached
from toplanner.solvers.methods import FORMULATIONS
from toplanner.solvers.options import Options
from toplanner.solvers.pricing import enumeration
from toplanner.solvers.pricing.labelling import new_sweep
from toplanner.solvers.pricing.pricer import Pricer
from toplanner.solvers.pricing.setup import Setup
from toplanner.solvers.run import Run
from toplanner.solvers.search import Search
from toplanner.solvers.search.anneal import make_fit
from toplanner.stopping import never

#: By method, the provers whose kernels it needs. ABF finds its sets with those of branch-and-cut.
PROVERS = {"auto": ("bp", "bc", "abf"), "bp": ("bp",), "bc": ("bc",), "abf": ("bc", "abf")}


def is_compiled(method: str = "auto") -> bool:
    last_kernels = {"bp": enumeration.write_paths, "bc": sets.handles}
    needed = [last_kernels[prover] for prover in PROVERS.get(method, ()) if prover in last_kernels]
    return all(map(is_cached, [make_fit, *needed]))


def _ring() -> Run:
    """A tour reaches two neighbours of five. The first relaxations are fractional."""
    points = np.array([0, *np.exp(2j * np.pi * np.arange(5) / 5), 0])
    problem = Problem.plain(np.abs(points[:, None] - points), [0, 7, 7, 8, 8, 9, 0], 3, 3.2)
    return Run(problem, Options(iterations=1, time_limit=1e6))


def _on_own_thread(run: Run, work: Callable[[], None]) -> None:
    thread = Background(run, work)
    thread.join()
    thread.wait()


@cache
def _warm_up_search() -> None:
    search = Search(_ring())
    search.run()
    search.mender()(((), (), ()))


@cache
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
        pricer.enumerate(master.prices(master.unnamed({})), 0.0)


def warm_up(method: str = "auto") -> None:
    _warm_up_search()
    for prover in PROVERS.get(method, ()):
        _warm_up_prover(prover)
    if method in FORMULATIONS:  # Pyomo takes a second to load, and auto seldom gets to need it.
        importlib.import_module("toplanner.solvers.milp")
