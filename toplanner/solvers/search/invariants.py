"""The search's invariants as assertions. They are compiled in only with Numba's bounds checks."""

from __future__ import annotations

from toplanner.solvers.jit import kernel
from toplanner.solvers.search.candidates import Candidates
from toplanner.solvers.search.state import Instance, Solution


@kernel
def check_solution(instance: Instance, solution: Solution) -> None:
    stops = 0
    for tour in range(len(solution.size)):
        travel = 0.0
        for position in range(solution.size[tour] + 1):
            node, leg = solution.nodes[tour, position], solution.legs[tour, position]
            assert leg == instance.times[node, solution.nodes[tour, position + 1]], "a stale leg"
            travel += leg
            if position > 0:
                assert solution.tour_of[node] == tour, "tour_of does not know of a stop"
                assert solution.position[node] == position, "a stop's position is stale"
                assert instance.allowed[instance.tour_type[tour], node], "a stop is not allowed"
        assert travel == solution.travel[tour], "a tour's travel is stale"
        for resource in range(len(instance.amounts)):
            used = 0.0
            for position in range(solution.size[tour] + 1):
                here, there = solution.nodes[tour, position], solution.nodes[tour, position + 1]
                used += instance.amounts[resource, here, there]
            assert used == solution.used[tour, resource], "a tour's use of a resource is stale"
        stops += solution.size[tour]
        for row in range(len(solution.activity)):
            load = 0.0
            for position in range(1, solution.size[tour] + 1):
                load += instance.row_weight[solution.nodes[tour, position], row]
            assert load == solution.load[tour, row], "a tour's load is stale"
    for node in instance.places:
        stops -= solution.tour_of[node] >= 0
    assert stops == 0, "a place is visited twice, or tour_of has one that is not visited"


@kernel
def check_candidates(instance: Instance, solution: Solution, candidates: Candidates) -> None:
    for index in range(candidates.length[0]):
        node = candidates.nodes[index]
        assert candidates.listed[node] == 1, "a candidate is not marked as listed"
        assert solution.tour_of[node] < 0, "a candidate is in a tour"
    listed = 0
    # With hotels, `places` has only those within their reach, and a candidate may be beyond it.
    for node in range(len(instance.visit)):
        listed += candidates.listed[node]
    assert listed == candidates.length[0], "a candidate is listed twice"
