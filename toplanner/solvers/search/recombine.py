"""Set packing over remembered tours: the best plan that can be put together from them."""

from __future__ import annotations

import highspy
import numpy as np
from scipy import sparse

from toplanner.plan import Tours
from toplanner.solvers.highs import Highs
from toplanner.solvers.reach import TourType
from toplanner.solvers.search.archive import Archive
from toplanner.solvers.search.state import Instance

MOST_COLUMNS = 300
PRICED_AT_ONCE = 60


def recombine(
    instance: Instance, tour_types: list[TourType], archive: Archive, to_beat: float, seconds: float
) -> Tours | None:
    """Tours whose prize exceeds `to_beat`, if the archive's most promising tours hold any."""
    slots = np.flatnonzero(archive.size)
    if len(slots) == 0:
        return None
    n, sizes = len(instance.prize), archive.size[slots]
    rows = archive.stops[slots, : sizes.max() + 1].astype(np.int32)
    rows = np.column_stack([n + archive.tour_type[slots].astype(np.int32), rows])
    entries = rows[np.arange(rows.shape[1]) <= sizes[:, None]]
    starts = np.concatenate([[0], np.cumsum(sizes + 1)])
    matrix = sparse.csc_array(
        (np.ones(len(entries)), entries, starts), (n + len(tour_types), len(slots))
    )
    prizes = matrix.T @ np.concatenate([instance.prize, np.zeros(len(tour_types))])
    capacity = np.concatenate([np.ones(n), [len(tour_type.tours) for tour_type in tour_types]])
    coefficients, room = _side_rows(instance, tour_types)
    if len(room):
        matrix = sparse.csc_array(sparse.vstack([matrix, sparse.csr_array(coefficients) @ matrix]))
        capacity = np.append(capacity, room)

    easy = capacity >= 0  # The relaxation begins with few tours, and must be feasible with none.
    relaxed = matrix if easy.all() else matrix[easy]
    reduced, bound = _relax(relaxed, prizes, capacity[easy], np.argsort(-archive.merit[slots]))
    promising = np.argsort(-reduced, kind="stable")[:MOST_COLUMNS]
    promising = promising[bound + reduced[promising] > to_beat]
    if len(promising) == 0:
        return None
    highs = Highs(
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
    least = np.append(np.zeros(n + len(tour_types)), np.full(len(room), -np.inf))
    highs.load(-prizes[promising], matrix[:, promising], (least, capacity), (0, 1), integer=True)
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    chosen = promising[np.array(highs.getSolution().col_value) > 0.5]
    if prizes[chosen].sum() <= to_beat:
        return None
    tours: list[tuple[int, ...]] = [()] * len(instance.limit)
    free = [list(tour_type.tours) for tour_type in tour_types]
    for slot in slots[chosen]:
        tours[free[archive.tour_type[slot]].pop(0)] = tuple(
            archive.stops[slot, : archive.size[slot]].tolist()
        )
    return tuple(tours)


def _side_rows(instance: Instance, tour_types: list[TourType]) -> tuple[np.ndarray, np.ndarray]:
    """As `coefficients @ (visits, tours by type) <= room`: the rows, and tours that cannot idle."""
    n, types = len(instance.prize), len(tour_types)
    weights = np.pad(instance.row_weight.T, ((0, 0), (0, types)))
    busy = [np.inf if t.can_idle else -len(t.tours) for t in tour_types]
    coefficients = np.vstack([weights, -weights, -np.eye(types, n + types, n)])
    room = np.concatenate([instance.row_high, -instance.row_low, busy])
    return coefficients[np.isfinite(room)], room[np.isfinite(room)]


def _relax(
    matrix: sparse.csc_array, prizes: np.ndarray, capacity: np.ndarray, order: np.ndarray
) -> tuple[np.ndarray, float]:
    """Reduced prizes and the LP bound, pricing tours in as needed: few of them ever are."""
    highs = Highs(presolve="off", simplex_strategy=4)
    entering = order[:PRICED_AT_ONCE]
    highs.load(-prizes[entering], matrix[:, entering], (-np.inf, capacity), (0, np.inf))
    for _ in range(100):
        if highs.run() != highspy.HighsModelStatus.kOptimal:
            return prizes, -np.inf
        reduced = prizes + matrix.T @ np.array(highs.getSolution().row_dual)
        entering = np.argsort(-reduced, kind="stable")[:PRICED_AT_ONCE]
        entering = entering[reduced[entering] > 1e-5]
        if len(entering) == 0:
            break
        new, count = matrix[:, entering], len(entering)
        bounds = np.zeros(count), np.full(count, np.inf)
        highs.addCols(count, -prizes[entering], *bounds, new.nnz, new.indptr, new.indices, new.data)
    return reduced, -highs.getObjectiveValue()
