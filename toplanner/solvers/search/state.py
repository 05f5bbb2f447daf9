"""The arrays that the search works on.

Kernels have no bounds checks, and rely on these invariants, which `invariants` asserts:
- A place is in at most one tour, whose type is `allowed` to visit it, and `tour_of` says which.
- `measure` follows every change of a tour's nodes, before anything else reads that tour. Only within
  `recreate` may `note_insertion` stand in for it.
- A candidate for insertion is listed once, and is in no tour. Between rounds there is none.
- Between rounds the solution equals `current`, and keeps all breaks and capacities. A tour with no
  break may have overtime, but those of `best` never do. Only a start from outside may be later, by
  the half of the checker's tolerance that the search leaves.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from toplanner.problem import Floats
from toplanner.solvers.jit import CHECKED, kernel_inline

# Unsigned, so that Numba leaves out its test for negative indices.
Nodes = NDArray[np.uint32]
Ints = NDArray[np.int64]

OWED, RESTED = 0, 1
BEFORE, AFTER = 0, 1
EARLIEST, LATEST, LENGTH = 0, 1, 2
#: In a tour with more stops, a round tries only the legs at so many stops that are nearest to a place.
LONG_TOUR, NEAR_STOPS = 100, 6


class Instance(NamedTuple):
    times: Floats
    times_into: Floats  # the transpose, to read the ways into a node along a row
    prize: Floats  # the score, plus a bonus that outweighs all scores if the place is required
    log_prize: Floats
    visit: Floats
    places: Nodes
    near: Nodes  # for each node, places by rising distance
    limit: Floats
    tour_type: Ints
    allowed: NDArray[np.bool_]  # [type, node]
    # [type, node], into `windows`. Those in which a visit takes the place of the break follow, as if
    # they were the windows of as many more nodes.
    first_window: Ints
    windows: Floats
    hours: Floats  # [type, node, first | last]: when a visit may begin, in any of its windows
    pause: Floats  # [tour, EARLIEST | LATEST | LENGTH]; no break has length 0
    required: NDArray[np.bool_]
    row_weight: Floats  # [node, row]
    row_low: Floats
    row_high: Floats
    row_share: Floats  # by node: its share of the rows' room, as that share of all the time
    row_price: float  # the least penalty for breaking rows
    amounts: Floats  # [resource, from, to]
    capacity: Floats  # [tour, resource]
    partner: Ints  # by tour: the one that shares its capacities, or itself
    # By node: the only one that can follow it, and that nothing else leads to. Otherwise -1.
    tied_to: Ints
    tied_from: Ints
    timed: bool  # also with capacities, which only the slots for timed tours know of
    symmetric: bool
    has_hosts: bool
    has_ties: bool

    def allowed_on(self, tour: int, stops: Iterable[int]) -> tuple[int, ...]:
        allowed = self.allowed[self.tour_type[tour]]
        return tuple(node for node in stops if allowed[node])


class Routes(NamedTuple):
    """`nodes[tour]` holds the start, `size[tour]` stops and the end."""

    nodes: Nodes
    size: Ints
    travel: Floats
    prize: Floats
    overtime: Floats
    penalty: Floats  # one number, for broken rows


class Solution(NamedTuple):
    """The routes being changed, with what makes an insertion quick to judge."""

    nodes: Nodes
    size: Ints
    travel: Floats
    prize: Floats
    overtime: Floats  # infinite where a tour with a break is late, or a capacity is exceeded
    penalty: Floats
    load: Floats  # [tour, row]
    activity: Floats  # by row
    busy: Floats  # travel and visits
    used: Floats  # [tour, resource]
    legs: Floats
    leave: Floats  # [tour, position, OWED | RESTED]: with a break, the earliest departure
    due: Floats  # the same shape: the latest arrival that keeps the rest feasible
    warp: Floats  # [tour, position, BEFORE | AFTER]: with no break, the time warp up to there and from there on
    free: Floats  # [tour, leg]: the earliest departure, with or without the break
    span: Floats  # [tour, leg]: the time from then until the latest arrival
    tour_of: Ints  # -1 for a place that is left out
    position: Nodes  # by place, in its tour
    touched: NDArray[np.bool_]
    random: NDArray[np.uint64]


@kernel_inline
def uniform(solution: Solution) -> float:
    """xorshift64*. Numba's own generator belongs to a thread, and a search may change threads."""
    state = solution.random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    solution.random[0] = state
    return float((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@kernel_inline
def below(solution: Solution, count: int) -> int:
    return int(uniform(solution) * count)


@kernel_inline
def fits(solution: Solution, tour: int) -> bool:
    return bool(solution.overtime[tour] == 0)


@kernel_inline
def put(solution: Solution, tour: int, after: int, node: int) -> None:
    if CHECKED:
        assert solution.tour_of[node] < 0, "a place is inserted twice"
        assert 0 <= after <= solution.size[tour], "an insertion lies outside its tour"
    for position in range(solution.size[tour] + 1, after, -1):
        solution.nodes[tour, position + 1] = solution.nodes[tour, position]
    solution.nodes[tour, after + 1] = node
    solution.size[tour] += 1


@kernel_inline
def cut(solution: Solution, tour: int, first: int, count: int) -> None:
    if CHECKED:
        assert 1 <= first <= first + count - 1 <= solution.size[tour], "a cut lies outside its tour"
    for position in range(first, first + count):
        solution.tour_of[solution.nodes[tour, position]] = -1
    for position in range(first + count, solution.size[tour] + 2):
        solution.nodes[tour, position - count] = solution.nodes[tour, position]
    solution.size[tour] -= count


@kernel_inline
def copy_tour(source: Any, target: Any, tour: int) -> None:
    for position in range(source.size[tour] + 2):
        target.nodes[tour, position] = source.nodes[tour, position]
    target.size[tour] = source.size[tour]
    target.travel[tour] = source.travel[tour]
    target.prize[tour] = source.prize[tour]
    target.overtime[tour] = source.overtime[tour]
