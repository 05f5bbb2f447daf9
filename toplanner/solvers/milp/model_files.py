"""Writes a Pyomo model as an LP or an MPS file."""

from __future__ import annotations

import tempfile
from pathlib import Path

import pyomo.environ as pyo

from toplanner.errors import InputError
from toplanner.solvers.milp.routing import Model

#: Solvers that do not heed the OBJSENSE section, by which an MPS file says that it maximises.
ONLY_MINIMISING = ("glpk", "cbc")
_SIGN_NOTE = b"* This file minimises the negated objective, so its optimum has the opposite sign.\n"
_GLPK_NOTE = b"* GLPK cannot read OBJSENSE. For GLPK, save the model with the solver glpk named.\n"


def objective_of(model: Model) -> Model:
    """Return the model's one active objective."""
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(
            f"The model must have one active objective, and it has {len(objectives)}. Before you add "
            "your own, call model.score_1.deactivate()."
        )
    return objectives[0]


def model_bytes(model: Model, extension: str, solver: str = "highs") -> bytes:
    """Return the model as `lp` or `mps`, in the form that the solver reads."""
    if extension not in ("lp", "mps"):
        raise InputError(f"A model is saved as .lp or .mps, and not as .{extension}.")
    objective, options = objective_of(model), {"symbolic_solver_labels": True}
    expression, sense = objective.expr, objective.sense
    is_plain = extension == "mps" and solver.lower() in ONLY_MINIMISING
    is_negated = is_plain and sense == pyo.maximize
    if is_plain:
        options["skip_objective_sense"] = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{extension}")
        try:
            if is_negated:
                objective.expr, objective.sense = -expression, pyo.minimize
            model.write(str(path), io_options=options)
        except (ValueError, RuntimeError) as error:
            raise InputError(f"Pyomo cannot write this model as .{extension}. {error}") from None
        finally:
            objective.expr, objective.sense = expression, sense
        note = _GLPK_NOTE if extension == "mps" and not is_plain else _SIGN_NOTE * is_negated
        return note + path.read_bytes()
