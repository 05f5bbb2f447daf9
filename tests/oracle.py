"""An exact solver for up to 14 places that shares nothing with the product.

Held and Karp's programme over (set of places, last stop, break taken) finds the sets that each tour
can visit. A subset convolution joins the tours, and the rows are then tried on every set.
"""

import numpy as np

SLACK = 1e-9


def best_score(problem):
    """None where there is no plan."""
    places = list(problem.places)
    members = (np.arange(2 ** len(places))[:, None] >> np.arange(len(places))) & 1
    known, covered = {}, np.arange(len(members)) == 0
    for shift in problem.shifts:
        if id(shift) not in known:
            known[id(shift)] = _visitable(problem, shift, places, members)
        covered = _disjoint_unions(covered, known[id(shift)], members)
    for node in problem.required:
        covered &= members[:, places.index(node)] == 1
    for row in problem.rows:
        sums = members @ np.array([row.weights.get(node, 0.0) for node in places])
        slack = 1e-11 * max(map(abs, row.weights.values()), default=0)
        covered &= (row.low - slack <= sums) & (sums <= row.high + slack)
    return float((members @ problem.scores[places])[covered].max()) if covered.any() else None


def _visitable(problem, shift, places, members):
    """For each set, whether one tour can visit just those places."""
    pause, times = shift.pause, problem.times

    def with_break(leave):
        """`leave[0]` is with the break still owed, and `leave[1]` with it taken."""
        if pause:
            rested = np.maximum(leave[0], pause.earliest) + pause.length
            leave[1] = np.minimum(
                leave[1], np.where(leave[0] <= pause.latest + SLACK, rested, np.inf)
            )
        return leave

    # The earliest departure, by break, set and last stop. The start is one more last stop.
    leave = np.full((2, len(members), len(places) + 1), np.inf)
    leave[0 if pause else 1, 0, -1] = 0
    leave[:, 0] = with_break(leave[:, 0])
    origins, sizes = [*places, shift.start], members.sum(axis=1)
    for size in range(len(places)):
        sets = np.flatnonzero(sizes == size)
        sets = sets[leave[:, sets].min(axis=(0, 2)) <= shift.limit + SLACK]
        for bit, node in enumerate(places):
            before = sets[members[sets, bit] == 0]
            arrive = (leave[:, before] + times[origins, node]).min(axis=2)
            begin = np.full_like(arrive, np.inf)
            for opens, closes in shift.windows.get(node, [(0, np.inf)]):
                in_time = arrive <= closes + SLACK
                begin = np.minimum(begin, np.where(in_time, np.maximum(arrive, opens), np.inf))
            leave[:, before | 1 << bit, bit] = with_break(begin + problem.visits[node])
    owed, rested = (leave + times[origins, shift.end]).min(axis=2)
    without_break = min(shift.limit, pause.latest) if pause else -np.inf
    return (rested <= shift.limit + SLACK) | (owed <= without_break + SLACK)


def _disjoint_unions(first, second, members):
    """By ranked zeta transforms: two sets are disjoint where their sizes add up to their union's."""
    count, sizes = members.shape[1], members.sum(axis=1)
    ranks = np.arange(count + 1)[:, None]
    a, b = (
        _over_subsets((family & (sizes == ranks)).astype(np.int64), 1) for family in (first, second)
    )
    products = np.array([(a[: rank + 1] * b[rank::-1]).sum(axis=0) for rank in range(count + 1)])
    return _over_subsets(products, -1)[sizes, np.arange(len(sizes))] > 0


def _over_subsets(table, sign):
    for bit in range(len(table) - 1):
        halves = table.reshape(len(table), -1, 2, 1 << bit)
        halves[:, :, 1] += sign * halves[:, :, 0]
    return table
