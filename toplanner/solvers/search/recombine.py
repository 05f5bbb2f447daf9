"""Set packing over remembered tours: the best plan that can be put together from them."""

from __future__ import annotations

import highspy
import numpy as np
from scipy import sparse

from toplanner.plan import Tours
from toplanner.solvers.highs import load, new_highs
from toplanner.solvers.reach import Kind
from toplanner.solvers.search.pool import Pool
from toplanner.solvers.search.state import Instance

MOST_COLUMNS = 300
PRICED_AT_ONCE = 60


def recombine(
    instance: Instance, kinds: list[Kind], pool: Pool, to_beat: float, seconds: float
) -> Tours | None:
    """Tours whose prize exceeds `to_beat`, if the pool's most promising tours hold any."""
    slots = np.flatnonzero(pool.size)
    if len(slots) == 0:
        return None
    n, sizes = len(instance.prize), pool.size[slots]
    rows = pool.stops[slots, : sizes.max() + 1].astype(np.int32)
    rows = np.column_stack([n + pool.kind[slots].astype(np.int32), rows])
    entries = rows[np.arange(rows.shape[1]) <= sizes[:, None]]
    starts = np.concatenate([[0], np.cumsum(sizes + 1)])
    matrix = sparse.csc_array(
        (np.ones(len(entries)), entries, starts), (n + len(kinds), len(slots))
    )
    prizes = matrix.T @ np.concatenate([instance.prize, np.zeros(len(kinds))])
    capacity = np.concatenate([np.ones(n), [len(kind.tours) for kind in kinds]])

    reduced, bound = _relax(matrix, prizes, capacity, np.argsort(-pool.merit[slots]))
    promising = np.argsort(-reduced, kind="stable")[:MOST_COLUMNS]
    promising = promising[bound + reduced[promising] > to_beat]
    if len(promising) == 0:
        return None
    highs = new_highs(
        time_limit=max(seconds, 0.01),
        mip_max_nodes=30,
        objective_bound=-to_beat,
        mip_allow_restart=False,
        mip_heuristic_run_feasibility_jump=False,
        mip_heuristic_run_rins=False,
        mip_heuristic_run_rens=False,
        mip_heuristic_run_root_reduced_cost=False,
        mip_pscost_minreliable=0,
        presolve="off",
    )
    load(highs, -prizes[promising], matrix[:, promising], (0, capacity), (0, 1), integer=True)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    chosen = promising[np.array(highs.getSolution().col_value) > 0.5]
    if prizes[chosen].sum() <= to_beat:
        return None
    tours: list[tuple[int, ...]] = [()] * len(instance.limit)
    free = [list(kind.tours) for kind in kinds]
    for slot in slots[chosen]:
        tours[free[pool.kind[slot]].pop(0)] = tuple(pool.stops[slot, : pool.size[slot]].tolist())
    return tuple(tours)


def _relax(
    matrix: sparse.csc_array, prizes: np.ndarray, capacity: np.ndarray, order: np.ndarray
) -> tuple[np.ndarray, float]:
    """Reduced prizes and the LP bound, pricing tours in as needed: few of them ever are."""
    highs = new_highs(presolve="off", simplex_strategy=4)
    entering = order[:PRICED_AT_ONCE]
    load(highs, -prizes[entering], matrix[:, entering], (-np.inf, capacity), (0, np.inf))
    for _ in range(100):
        highs.run()
        reduced = prizes + matrix.T @ np.array(highs.getSolution().row_dual)
        entering = np.argsort(-reduced, kind="stable")[:PRICED_AT_ONCE]
        entering = entering[reduced[entering] > 1e-5]
        if len(entering) == 0:
            break
        new, count = matrix[:, entering], len(entering)
        bounds = np.zeros(count), np.full(count, np.inf)
        highs.addCols(count, -prizes[entering], *bounds, new.nnz, new.indptr, new.indices, new.data)
    return reduced, -highs.getObjectiveValue()
