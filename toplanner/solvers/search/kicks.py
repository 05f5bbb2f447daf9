"""Moves that rearrange whole runs of stops, which inserting one place at a time would never do.

They keep every stop, and may leave tours that do not fit, for trimming to mend.
"""

from __future__ import annotations

from toplanner.solvers.jit import as_int64, kernel, kernel_inline
from toplanner.solvers.search.measuring import measure
from toplanner.solvers.search.state import Instance, Solution, below, cut, put

#: A run is joined to one of so many stops that are nearest to its end.
NEAREST = 8


@kernel_inline
def may_take(instance: Instance, solution: Solution, tour: int, other: int, first: int) -> bool:
    for position in range(first, solution.size[other] + 1):
        if not instance.allowed[instance.tour_type[tour], solution.nodes[other, position]]:
            return False
    return True


@kernel_inline
def in_step(instance: Instance, solution: Solution, tour: int, position: int, node: int) -> bool:
    """Whether another tour is at that place within two stops' time of when this one is there."""
    if not instance.timed:
        return True
    other, at = solution.tour_of[node], solution.position[node]
    here, there = solution.free[tour, position - 1], solution.free[other, at - 1]
    return bool(abs(here - there) * (solution.size[tour] + 1) < 2 * instance.limit[tour])


@kernel
def two_opt_star(instance: Instance, solution: Solution, seed: int) -> None:
    """Where two tours pass near the seed, each goes on as the other did."""
    one = two = -1
    cut_one = cut_two = 0
    for rank in range(instance.near.shape[1]):
        node = instance.near[seed, rank]
        tour = solution.tour_of[node]
        if tour >= 0 and one < 0:
            one, cut_one = tour, as_int64(solution.position[node]) + below(solution, 2)
        elif tour >= 0 and tour != one and in_step(instance, solution, one, cut_one, node):
            two, cut_two = tour, as_int64(solution.position[node]) + below(solution, 2)
            break
    if two < 0:
        return
    is_loop = solution.nodes[two, 0] == solution.nodes[two, solution.size[two] + 1]
    if is_loop and instance.symmetric and not instance.timed and below(solution, 2) == 0:
        reverse(solution, two, as_int64(1), solution.size[two])
        cut_two = solution.size[two] + 2 - cut_two
        measure(instance, solution, two)
    if not may_take(instance, solution, one, two, cut_two):
        return
    if not may_take(instance, solution, two, one, cut_one):
        return
    tail_one, tail_two = solution.size[one] + 1 - cut_one, solution.size[two] + 1 - cut_two
    end_one, end_two = (
        solution.nodes[one, cut_one + tail_one],
        solution.nodes[two, cut_two + tail_two],
    )
    for offset in range(max(tail_one, tail_two)):
        node = solution.nodes[one, cut_one + offset]
        solution.nodes[one, cut_one + offset] = solution.nodes[two, cut_two + offset]
        solution.nodes[two, cut_two + offset] = node
    solution.nodes[one, cut_one + tail_two], solution.nodes[two, cut_two + tail_one] = (
        end_one,
        end_two,
    )
    solution.size[one] += tail_two - tail_one
    solution.size[two] += tail_one - tail_two
    measure(instance, solution, one)
    measure(instance, solution, two)


@kernel_inline
def reverse(solution: Solution, tour: int, first: int, last: int) -> None:
    while first < last:
        node = solution.nodes[tour, first]
        solution.nodes[tour, first] = solution.nodes[tour, last]
        solution.nodes[tour, last] = node
        first, last = first + 1, last - 1


@kernel_inline
def stop_near(instance: Instance, solution: Solution, node: int, skipped: int, tour: int) -> int:
    """The nearest stop to a node after skipping so many, of that tour or else of any. Or -1."""
    for rank in range(instance.near.shape[1]):
        other = as_int64(instance.near[node, rank])
        if other != node and solution.tour_of[other] >= 0 and tour in (-1, solution.tour_of[other]):
            if skipped == 0:
                return other
            skipped -= 1
    return -1


@kernel
def reverse_run(instance: Instance, solution: Solution, seed: int) -> None:
    """Reverses the stops between two that are near each other, so that those two meet."""
    node = stop_near(instance, solution, seed, as_int64(0), as_int64(-1))
    if node < 0:
        return
    tour = solution.tour_of[node]
    other = stop_near(instance, solution, node, below(solution, NEAREST), tour)
    if other >= 0:
        one, two = as_int64(solution.position[node]), as_int64(solution.position[other])
        shift = below(solution, 2)
        reverse(solution, tour, min(one, two) + shift, max(one, two) - 1 + shift)
        measure(instance, solution, tour)


@kernel
def move_run(instance: Instance, solution: Solution, seed: int, longest: int) -> None:
    """Or-opt: moves a run that ends near the seed, so that this end meets a stop nearby."""
    node = stop_near(instance, solution, seed, as_int64(0), as_int64(-1))
    if node < 0:
        return
    other = stop_near(instance, solution, node, below(solution, NEAREST), as_int64(-1))
    if other < 0:
        return
    source, target = solution.tour_of[node], solution.tour_of[other]
    goes_back, goes_behind = below(solution, 2), below(solution, 2)
    taken = as_int64(solution.position[node])
    after = as_int64(solution.position[other]) - 1 + goes_behind
    for _ in range(2 + below(solution, longest)):
        node = as_int64(solution.nodes[source, taken])
        is_stop = 1 <= taken <= solution.size[source]
        if not is_stop or node == other or not instance.allowed[instance.tour_type[target], node]:
            break
        cut(solution, source, taken, as_int64(1))
        after -= as_int64(source == target and taken <= after)
        taken -= goes_back
        put(solution, target, after, node)
        taken += as_int64(source == target and after < taken)
        after += goes_behind
    measure(instance, solution, source)
    measure(instance, solution, target)
