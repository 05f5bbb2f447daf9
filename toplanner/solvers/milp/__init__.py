"""The paper's formulations, in Pyomo."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pkgutil import resolve_name

from toplanner.errors import InputError
from toplanner.messages.plans import MODEL_TOO_LARGE
from toplanner.problem import Problem
from toplanner.solvers.crew import Crew, Explore
from toplanner.solvers.frontier import Frontier
from toplanner.solvers.methods import FORMULATIONS, METHODS, refuse_other_rules
from toplanner.solvers.milp.adapter import Adapter
from toplanner.solvers.milp.compiled import Compiled, compiled
from toplanner.solvers.milp.external import PROGRAMS, solve_externally
from toplanner.solvers.milp.isolated import solve_in_child
from toplanner.solvers.milp.model_files import model_bytes
from toplanner.solvers.milp.network import Network
from toplanner.solvers.milp.routing import Model
from toplanner.solvers.milp.tree import Tree
from toplanner.solvers.reach import TourType, count_arcs, tour_types_of
from toplanner.solvers.reliability import Node
from toplanner.solvers.run import Run

#: Beyond this, the model and HiGHS together outgrow a gigabyte.
MOST_ARCS = 50_000
MOST_EXPORTED_ARCS = 500_000


def _formulation(method: str) -> Callable[[Network], Model]:
    build: Callable[[Network], Model] = resolve_name(f"{__name__}.{METHODS[method].model}")
    return build


def _copies(tour_types: list[TourType], method: str) -> list[TourType]:
    if method != "vf":
        return tour_types
    return [
        replace(tour_type, tours=(tour,)) for tour_type in tour_types for tour in tour_type.tours
    ]


class BranchOnArcs(Crew[Node]):
    """The tightened ABF in the built-in HiGHS. Its first thread builds the model."""

    def __init__(self, run: Run) -> None:
        super().__init__(Frontier(run, "abf", Node(math.inf)))
        self._run = run

    @cached_property
    def _model(self) -> tuple[Network, Compiled]:
        network = Network(self._run.problem, self._run.tour_types)
        return network, compiled(_formulation("abf")(network), self._run)

    def _new_explorer(self) -> Explore[Node]:
        return Tree(self._run, *self._model, self._frontier).dive


def has_own_tree(run: Run, method: str) -> bool:
    is_built_in = method == "abf" and run.options.has_built_in_solver
    return is_built_in and not run.has_no_plan and count_arcs(run.tour_types) <= MOST_ARCS


def solve_milp(run: Run, method: str) -> None:
    """On the calling thread."""
    if has_own_tree(run, method):
        BranchOnArcs(run).work()
        return
    tour_types = _copies(run.tour_types, method)
    if (arcs := count_arcs(tour_types)) > MOST_ARCS:
        run.note(MODEL_TOO_LARGE(method=method, arcs=arcs, limit=MOST_ARCS))
        return
    network = Network(run.problem, tour_types)
    if not (run.options.has_built_in_solver or run.options.solver in PROGRAMS):
        solve_in_child(_formulation(method), network, run, method)
        return
    model = _formulation(method)(network)
    if run.finished():
        return
    if run.options.solver in PROGRAMS:
        solve_externally(model, network, run, method)
        return
    matrix = compiled(model, run)
    del model
    if not run.finished():
        Adapter(matrix, network, run, method).solve()


def build_model(problem: Problem, method: str, settled: float = 0.0) -> tuple[Network, Model]:
    """Return a formulation's Pyomo model, with its arcs. `settled` is a score that every plan has."""
    if method not in FORMULATIONS:
        raise InputError(
            f"There is no formulation '{method}'. Choose from {', '.join(FORMULATIONS)}."
        )
    refuse_other_rules(problem, method, METHODS[method].rules)
    tour_types = _copies(tour_types_of(problem), method)
    if (arcs := count_arcs(tour_types)) > MOST_EXPORTED_ARCS:
        raise InputError(f"The model has {arcs:,} arcs; up to {MOST_EXPORTED_ARCS:,} can be built.")
    network = Network(problem, tour_types)
    model = _formulation(method)(network)
    if settled:
        model.score_1.expr += settled
    return network, model


def export_model(
    problem: Problem, method: str, extension: str, solver: str = "highs", settled: float = 0.0
) -> bytes:
    """The model as `lp` or `mps`. A method that has none of its own gives the tightened ABF."""
    model = build_model(problem, method if method in FORMULATIONS else "abf", settled)[1]
    return model_bytes(model, extension, solver)
