"""PyVRP and OR-Tools on the same problems, for comparison only.

Both need whole numbers. Times are rounded up, so their plans keep the real limits, and finely
enough not to matter. Every place is optional, with a prize that outweighs the travel to it.
"""

from __future__ import annotations

import importlib.util
import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.checker import check
from toplanner.errors import InputError
from toplanner.plan import Plan, Status, Tours
from toplanner.problem import Problem, Rule
from toplanner.solvers.methods import refuse_other_rules
from toplanner.solvers.options import Options
from toplanner.solvers.reach import reachable, tour_types_of

#: What a mean score is worth in travel, as a share of Tmax, for up to SMALL nodes and for more.
#: These did best among weights from 0.1 to 10.
PRIZE_WEIGHT = {"pyvrp": (3.0, 0.3), "ortools": (0.3, 0.1)}
SMALL = 110
#: PyVRP starts from half its ceiling on penalties, and takes long to come down from the default.
PENALTY_CEILING = 300.0


class IntegerProblem(NamedTuple):
    """The start, the end, and then the places that can be reached."""

    nodes: list[int]
    times: NDArray[np.int64]
    visits: list[int]
    prizes: list[int]
    windows: list[tuple[int, int]]
    limit: int
    tours: int


def require(name: str) -> None:
    if importlib.util.find_spec(name) is None:
        raise InputError(f"{name} is not installed. Install toplanner with its peers extra.")


def solve_with_peer(name: str, problem: Problem, options: Options) -> Plan:
    solve = PEERS[name]
    refuse_other_rules(problem, name, modelled=[Rule.WINDOWS])
    started, tour_types = time.monotonic(), tour_types_of(problem)
    shift = tour_types[0].shift
    if len(tour_types) > 1 or problem.required or any(len(w) > 1 for w in shift.windows.values()):
        raise InputError(f"{name} is only compared on equal tours with one window a place.")
    if problem.times[shift.start, shift.end] > shift.limit + problem.tolerance:
        return Plan(Status.INFEASIBLE, method=name)
    scaled = _in_integers(
        problem, reachable(tour_types).tolist(), PRIZE_WEIGHT[name][problem.size > SMALL]
    )
    found = solve(scaled, options) if len(scaled.nodes) > 2 else []
    padded = found + [[]] * (scaled.tours - len(found))
    tours: Tours = tuple(tuple(scaled.nodes[stop] for stop in tour) for tour in padded)
    score = check(problem, tours)[0]
    return Plan(Status.FEASIBLE, tours, score, method=name, seconds=time.monotonic() - started)


def _in_integers(problem: Problem, places: list[int], weight: float) -> IntegerProblem:
    shift = problem.shifts[0]
    nodes = [shift.start, shift.end, *places]
    scale = 10.0 ** (6 - math.floor(math.log10(shift.limit or 1)))

    def up(time: float) -> int:
        return math.ceil(time * scale - 1e-6)

    def down(time: float) -> int:
        return math.floor(time * scale + 1e-6)

    limit, mean = down(shift.limit), problem.scores[places].mean() if places else 1.0
    windows = [shift.windows.get(node, ((0, shift.limit),))[0] for node in nodes]
    return IntegerProblem(
        nodes,
        np.ceil(problem.times[np.ix_(nodes, nodes)] * scale - 1e-6).astype(np.int64),
        [up(problem.visits[node]) for node in nodes],
        [max(0, round(problem.scores[node] / mean * weight * limit)) for node in nodes],
        [(up(opens), min(down(closes), limit)) for opens, closes in windows],
        limit,
        len(problem.shifts),
    )


def _pyvrp(scaled: IntegerProblem, options: Options) -> list[list[int]]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    clients = [
        pyvrp.Client(
            location=node,
            service_duration=scaled.visits[node],
            tw_early=scaled.windows[node][0],
            tw_late=scaled.windows[node][1],
            prize=scaled.prizes[node],
            required=False,
        )
        for node in range(2, len(scaled.nodes))
    ]
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in scaled.nodes],
        clients,
        [pyvrp.Depot(0), pyvrp.Depot(1)],
        [pyvrp.VehicleType(scaled.tours, start_depot=0, end_depot=1, tw_late=scaled.limit)],
        [scaled.times],
        [scaled.times],
    )
    penalty = pyvrp.PenaltyParams(max_penalty=PENALTY_CEILING)
    result = pyvrp.solve(
        data,
        MaxRuntime(options.time_limit),
        options.seed,
        collect_stats=False,
        params=pyvrp.SolveParams(penalty=penalty),
    )
    routes = result.best.routes() if result.is_feasible() else []
    return [[2 + stop.idx for stop in route if stop.is_client()] for route in routes]


def _ortools(scaled: IntegerProblem, options: Options) -> list[list[int]]:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    manager = pywrapcp.RoutingIndexManager(
        len(scaled.nodes), scaled.tours, [0] * scaled.tours, [1] * scaled.tours
    )
    routing = pywrapcp.RoutingModel(manager)
    # Matrices rather than callbacks, so that the search never waits for Python.
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(scaled.times.tolist()))
    legs = routing.RegisterTransitMatrix((scaled.times + np.array(scaled.visits)[:, None]).tolist())
    waiting = scaled.limit * any(opens for opens, _ in scaled.windows)
    routing.AddDimension(legs, waiting, scaled.limit, True, "time")
    for node in range(2, len(scaled.nodes)):
        index = manager.NodeToIndex(node)
        routing.AddDisjunction([index], scaled.prizes[node])
        routing.GetDimensionOrDie("time").CumulVar(index).SetRange(*scaled.windows[node])
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.time_limit.FromMilliseconds(int(1000 * options.time_limit))
    solution = routing.SolveWithParameters(parameters)
    tours = []
    for tour in range(scaled.tours if solution else 0):
        stops, index = [], routing.Start(tour)
        while not routing.IsEnd(index := solution.Value(routing.NextVar(index))):
            stops.append(manager.IndexToNode(index))
        tours.append(stops)
    return tours


PEERS: dict[str, Callable[[IntegerProblem, Options], list[list[int]]]] = {
    "pyvrp": _pyvrp,
    "ortools": _ortools,
}
