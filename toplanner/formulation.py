"""The paper's models, for a caller to read, change and solve."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, overload

from toplanner.errors import InputError
from toplanner.plan import Plan
from toplanner.problem import Problem
from toplanner.solvers.options import Options
from toplanner.stopping import ShouldStop, never
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.trip_model import TripModel

if TYPE_CHECKING:
    from toplanner.solvers.milp.network import Arc

Result = TypeVar("Result", Plan, Itinerary)
#: A Problem's node, or a trip's place by its index or its label. "start" and "end" are the first
#: tour's start and the last one's end, unless a place has that name.
Stop = int | str


class Formulation(Generic[Result]):
    """A Pyomo model of a problem or a trip, which `formulate` makes.

    Change `model` as you like: add constraints and variables, fix variables, or replace the objective.
    Its variables are indexed by (k, i, j) or (k, i), where k counts the kinds of tour from 0, and i and j
    are nodes, with -1 for the start and -2 for the end. Where a constraint is in Derya et al. (2016), its
    name ends with the number of its equation there.
    """

    def __init__(self, subject: Problem | Trip, method: str = "abf") -> None:
        from toplanner.solvers.milp import build_model

        self.method: str = method
        self._trip: TripModel | None = TripModel(subject) if isinstance(subject, Trip) else None
        problem = self._trip.problem if self._trip else subject
        if not isinstance(problem, Problem):
            raise InputError(
                f"A model is made for a Problem or a Trip, not a {type(subject).__name__}."
            )
        #: The numbers that the model is built on.
        self.problem: Problem = problem
        #: The Pyomo model.
        self.model: Any
        settled = self._trip.settled_score if self._trip else 0.0
        self._network, self.model = build_model(problem, method, settled)
        self._arcs: dict[tuple[Stop, Stop], list[Arc]] = {}
        for arc in self._network.time:
            origin, target = map(self._stop_at, self._network.nodes_of(arc))
            if origin is not None and target is not None:
                self._arcs.setdefault((origin, target), []).append(arc)

    @property
    def places(self) -> list[Stop]:
        """The places that some tour can visit. The model has no variables for any others."""
        stops = map(self._stop_at, self._network.places)
        return [s for s in stops if s is not None and not (self._trip and self._trip.is_hotel(s))]

    @property
    def arcs(self) -> list[tuple[Stop, Stop]]:
        """The pairs (i, j) for which some tour can go straight from i to j, starts and ends included."""
        return list(self._arcs)

    def arc(self, i: Stop, j: Stop) -> Any:
        """Return a Pyomo expression that is 1 if some tour goes straight from i to j, and else 0.

        From the start straight to the end, it counts the tours that make no stop.
        """
        arcs = self._arcs.get((self._known(i), self._known(j)), [])
        return self._sum([self.model.x[arc] for arc in arcs])

    def visit(self, i: Stop) -> Any:
        """Return a Pyomo expression that is 1 if some tour visits i, and else 0.

        It is always 1 for a start or an end. A hotel that the model may choose has no such expression.
        """
        if (node := self.node(i)) in self.problem.depots:
            if not any(node in (shift.start, shift.end) for shift in self.problem.shifts):
                raise InputError(
                    f"{i!r} is a place to sleep, which several nights may use. Use arc() to or from it."
                )
            return self._sum([]) + 1
        if hasattr(self.model, "z"):
            return self._sum(
                [self.model.z[stop] for stop in self._network.stops if stop[1] == node]
            )
        return self._sum([self.model.x[arc] for arc in self._into(node)])

    def arrival(self, i: Stop) -> Any:
        """Return a Pyomo expression for the time of arrival at the place i, which is 0 with no visit.

        In NBF, it may be later than the earliest possible arrival. VF has no times.
        """
        if self.method == "vf":
            raise InputError("VF has no times of arrival. Use abf, abf-paper or nbf.")
        if (node := self.node(i)) in self.problem.depots:
            raise InputError(f"{i!r} is a start or an end, which has no single time of arrival.")
        if self.method == "nbf":
            times = [self.model.v[stop] for stop in self._network.stops if stop[1] == node]
        else:
            times = [self.model.y[arc] for arc in self._into(node)]
        return self._sum(times) / self._network.scale

    def node(self, i: Stop) -> int:
        """Return the node of a place in `problem`, by which the model's own variables know it."""
        if self._trip:
            return self._trip.node_of(i)
        ends = {"start": self.problem.shifts[0].start, "end": self.problem.shifts[-1].end}
        node = ends.get(i, -1) if isinstance(i, str) else i
        if node not in range(self.problem.size):
            raise InputError(
                f"Nodes are numbered from 0 to {self.problem.size - 1}, so {i!r} is none."
            )
        return int(node)

    def solve(
        self, *, time_limit: float = 30.0, seed: int = 0, should_stop: ShouldStop | None = None
    ) -> Result:
        """Solve the model as it is now, with HiGHS and nothing else, and check its tours.

        Args:
            time_limit: The most seconds that it may take.
            seed: The seed for the solver's random choices.
            should_stop: Once this returns true, the best result so far is returned.

        Returns:
            A Plan for a Problem, or an Itinerary for a Trip. Its `status` and `bound` are for this model,
            and its `objective` is the value of the model's objective. Its `score` is always what
            the tours collect. The model's variables hold the solution afterwards.

        Raises:
            InputError: The model is not linear, is unbounded, or has no single objective. Or it has been
                loosened, so that its solution is no plan.
        """
        from toplanner.solvers.milp.changed_model import solve_changed

        options = Options(self.method, time_limit, seed=seed)
        return self._result(solve_changed(self.model, self._network, options, should_stop or never))

    def read_solution(self) -> Result:
        """Return the checked tours that the variables hold, after a solver of your own has filled them."""
        from toplanner.solvers.milp.changed_model import plan_in

        return self._result(replace(plan_in(self.model, self._network), method=self.method))

    def write(self, path: str | PathLike[str], *, solver: str = "highs") -> None:
        """Save the model as it is now, as an `.lp` or an `.mps` file.

        If `solver` is "glpk" or "cbc", an MPS file minimises the negated objective instead.
        """
        from toplanner.solvers.milp.model_files import model_bytes

        content = model_bytes(self.model, Path(path).suffix.lower().lstrip("."), solver)
        try:
            Path(path).write_bytes(content)
        except OSError as error:
            raise InputError(f"Cannot write {path}: {error.strerror}.") from None

    def __repr__(self) -> str:
        size = (
            f"{self.model.nvariables():,} variables and {self.model.nconstraints():,} constraints"
        )
        return f"<Formulation {self.method}, with {size}>"

    def _stop_at(self, node: int) -> Stop | None:
        return self._trip.stop_at(node) if self._trip else node

    def _known(self, i: Stop) -> Stop:
        stop = self._stop_at(self.node(i))
        return i if stop is None else stop

    def _into(self, node: int) -> list[Arc]:
        kinds = range(len(self._network.tour_types))
        return [arc for k in kinds for arc in self._network.into.get((k, node), ())]

    def _sum(self, terms: list[Any]) -> Any:
        """With no terms, this is a variable that is held at 0, so a constraint on it is still valid."""
        return sum(terms[1:], terms[0]) if terms else 1.0 * self.model.zero

    def _result(self, plan: Plan) -> Result:
        found = self._trip.itinerary(plan) if self._trip else replace(plan, problem=self.problem)
        return cast("Result", found)


@overload
def formulate(subject: Problem, method: str = "abf") -> Formulation[Plan]: ...
@overload
def formulate(subject: Trip, method: str = "abf") -> Formulation[Itinerary]: ...
def formulate(subject: Problem | Trip, method: str = "abf") -> Formulation[Any]:
    """Build one of the paper's models in Pyomo, for you to read, change and solve.

    Args:
        subject: A Problem, such as `read_instance` gives, or a Trip.
        method: "abf" for the tightened arc-based model, "abf-paper" for the published one, "nbf" or "vf".

    Returns:
        The Formulation, whose `model` is the Pyomo model.

    Raises:
        InputError: The model would be too large, or the subject has a rule that it lacks. Only
            "abf" has opening hours, breaks and limits on distance.
    """
    return Formulation(subject, method)
