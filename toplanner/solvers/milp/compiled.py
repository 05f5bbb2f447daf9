"""A Pyomo model as a matrix, which goes to highspy directly.

Pyomo's own solver classes redirect the process's output, which breaks beside other threads, and offer
no callbacks.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from toplanner.problem import Floats
from toplanner.solvers.highs import Highs
from toplanner.solvers.milp.network import Arc, TypedPlace
from toplanner.solvers.milp.routing import Model
from toplanner.solvers.run import Run


@dataclass(frozen=True)
class Compiled:
    """A minimisation: the costs are minus the scores, in the scale's unit."""

    costs: Floats
    matrix: sparse.csc_array
    rows: tuple[Floats, Floats]
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    #: The columns of x, and of z if the model has it.
    arcs: dict[Arc, int]
    visits: dict[TypedPlace, int]

    def into(self, highs: Highs, integer: bool) -> Highs:
        columns = self.lower, self.upper
        highs.load(self.costs, self.matrix, self.rows, columns, self.integer & integer)
        return highs

    def chosen(self, values: Floats) -> list[Arc]:
        return [arc for arc, column in self.arcs.items() if values[column] > 0.5]


def compiled(model: Model, run: Run) -> Compiled:
    """Return the matrix of one of our own models, and note its size in the run's log."""
    found = with_columns(model, run.scale.unit)[0]
    run.log.statistics.update(variables=found.matrix.shape[1], constraints=found.matrix.shape[0])
    return found


def with_columns(model: Model, unit: float) -> tuple[Compiled, list[Model], float]:
    """Return the matrix, the variable of each column, and the constant that the costs leave out."""
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    sense, rhs = np.array([int(row[1]) for row in form.rows]), np.array(form.rhs, float)
    column = {id(variable): number for number, variable in enumerate(form.columns)}
    found = Compiled(
        form.c.toarray()[0] / unit,
        form.A,
        (np.where(sense <= 0, rhs, -np.inf), np.where(sense >= 0, rhs, np.inf)),
        np.array([-np.inf if v.lb is None else v.lb for v in form.columns], float),
        np.array([np.inf if v.ub is None else v.ub for v in form.columns], float),
        np.array([v.is_integer() for v in form.columns]),
        {arc: column[id(x)] for arc, x in model.x.items()},
        {stop: column[id(z)] for stop, z in getattr(model, "z", {}).items() if id(z) in column},
    )
    return found, form.columns, float(form.c_offset[0])
