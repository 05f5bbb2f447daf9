"""The paper's formulations, in Pyomo."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path

from toplanner.errors import InputError
from toplanner.problem import Problem
from toplanner.solvers.board import Board
from toplanner.solvers.milp.abf import paper_abf, tightened_abf
from toplanner.solvers.milp.adapter import Adapter
from toplanner.solvers.milp.external import PROGRAMS, require, solve_externally
from toplanner.solvers.milp.isolated import solve_in_child
from toplanner.solvers.milp.nbf import nbf
from toplanner.solvers.milp.network import Network, count_arcs
from toplanner.solvers.milp.vf import vf
from toplanner.solvers.options import Options
from toplanner.solvers.reach import Kind, kinds_of

FORMULATIONS = {"abf": tightened_abf, "abf-paper": paper_abf, "nbf": nbf, "vf": vf}

#: Names for the HiGHS that is built in.
HIGHS = ("highs", "appsi_highs")

#: Beyond this, the model and HiGHS together outgrow a gigabyte.
MOST_ARCS = 50_000
MOST_EXPORTED_ARCS = 500_000


def check_support(problem: Problem, options: Options) -> None:
    """Refuses, by name, a rule that the method cannot model."""
    if options.solver not in HIGHS:
        require(options.solver)
    if options.method in FORMULATIONS and options.method != "abf" and problem.timed:
        rule = "a break" if any(shift.pause for shift in problem.shifts) else "opening hours"
        raise InputError(f"The {options.method} method cannot model {rule}. Use abf or auto.")


def _copies(kinds: list[Kind], method: str) -> list[Kind]:
    if method != "vf":
        return kinds
    return [replace(kind, tours=(tour,)) for kind in kinds for tour in kind.tours]


def solve_milp(board: Board, method: str, warm_start: bool = False) -> None:
    kinds = _copies(board.kinds, method)
    if (arcs := count_arcs(kinds)) > MOST_ARCS:
        board.note(
            f"The {method} model would have {arcs:,} arcs, and the limit is {MOST_ARCS:,}. "
            "Use the auto or search method, or fewer places."
        )
        return
    network = Network(board.problem, kinds)
    if board.options.solver not in (*HIGHS, *PROGRAMS):
        solve_in_child(FORMULATIONS[method], network, board, method)
        return
    model = FORMULATIONS[method](network)
    if board.finished():
        return
    if board.options.solver in PROGRAMS:
        solve_externally(model, network, board, method)
        return
    adapter = Adapter(model, network, board, method)
    del model
    if not board.finished():
        adapter.solve(warm_start)


def export_model(problem: Problem, method: str, extension: str) -> bytes:
    """The model as `lp` or `mps`. A method that has none of its own gives the tightened ABF."""
    method = method if method in FORMULATIONS else "abf"
    check_support(problem, Options(method))
    kinds = _copies(kinds_of(problem), method)
    if (arcs := count_arcs(kinds)) > MOST_EXPORTED_ARCS:
        raise InputError(
            f"The model has {arcs:,} arcs; up to {MOST_EXPORTED_ARCS:,} can be written."
        )
    model = FORMULATIONS[method](Network(problem, kinds))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{extension}")
        model.write(str(path), io_options={"symbolic_solver_labels": True})
        return path.read_bytes()
