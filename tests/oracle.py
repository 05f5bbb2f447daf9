"""An exact solver for up to 14 places that shares nothing with the product.

Held and Karp's programme over (set of places, last stop, break taken) finds the sets that each tour
can visit. A subset convolution joins the tours, and the rows are then tried on every set.

With capacities, an earlier path need not be the better one, so each state keeps all paths that no
other beats in both time and resources. Two tours that share their capacities are joined first.
"""

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np

SLACK = 1e-9


def best_score(problem):
    """None where there is no plan."""
    places = list(problem.places)
    members = (np.arange(2 ** len(places))[:, None] >> np.arange(len(places))) & 1
    known, covered = {}, np.arange(len(members)) == 0
    pools = defaultdict(list)
    for shift in problem.shifts:
        if shift.capacities and shift.pool is not None:
            pools[shift.pool].append(_least_used(problem, shift, places))
            continue
        if id(shift) not in known and shift.capacities:
            known[id(shift)] = np.isin(
                range(len(members)), list(_least_used(problem, shift, places))
            )
        elif id(shift) not in known:
            known[id(shift)] = _visitable(problem, shift, places, members)
        covered = _disjoint_unions(covered, known[id(shift)], members)
    for pool, (first, *others) in pools.items():
        shift = next(shift for shift in problem.shifts if shift.pool == pool and shift.capacities)
        second = others[0] if others else {0: [np.zeros(len(problem.resources))]}
        together = [
            one | other
            for one, other in itertools.product(first, second)
            if not one & other
            and any(
                _has_room(problem, shift, np.add(a, b)) for a in first[one] for b in second[other]
            )
        ]
        covered = _disjoint_unions(covered, np.isin(range(len(members)), together), members)
    for node in problem.required:
        covered &= members[:, places.index(node)] == 1
    for row in problem.rows:
        sums = members @ np.array([row.weights.get(node, 0.0) for node in places])
        slack = 1e-11 * max(map(abs, row.weights.values()), default=0)
        covered &= (row.low - slack <= sums) & (sums <= row.high + slack)
    return float((members @ problem.scores[places])[covered].max()) if covered.any() else None


def _windows(problem, shift, node):
    """When an ordinary visit may begin, and when one that serves as the break may."""
    windows, pause = shift.windows.get(node, [(0, np.inf)]), shift.pause
    if pause and node in pause.meals:
        as_break = [(max(a, pause.earliest), min(b, pause.latest)) for a, b in windows]
        windows = [(a, b) for a, b in windows if a > pause.latest]
    elif pause and node in pause.inside and problem.visits[node] >= pause.length:
        soonest = pause.earliest + pause.length - problem.visits[node]
        as_break = [(max(a, soonest), min(b, pause.latest)) for a, b in windows]
    else:
        as_break = []
    return windows, [(a, b) for a, b in as_break if a <= b]


def _begin(arrive, windows):
    begin = np.full_like(arrive, np.inf)
    for opens, closes in windows:
        begin = np.minimum(
            begin, np.where(arrive <= closes + SLACK, np.maximum(arrive, opens), np.inf)
        )
    return begin


def _has_room(problem, shift, used):
    return all(
        amount <= most * (1 + SLACK) for amount, most in zip(used, shift.capacities, strict=True)
    )


def _least_used(problem, shift, places):
    """For each set that one tour can visit, as bits, the uses of the resources that are not beaten."""
    pause, times, found = shift.pause, problem.times.tolist(), defaultdict(list)
    amounts = np.stack(problem.resources, axis=2).tolist()
    windows = {node: _windows(problem, shift, node) for node in places}

    def keep(front, new):
        if not any(all(a <= b for a, b in zip(old, new, strict=True)) for old in front):
            front[:] = [old for old in front if any(a < b for a, b in zip(old, new, strict=True))]
            front.append(new)

    def leave(layer, visited, node, rested, clock, used):
        if clock <= shift.limit + SLACK:
            keep(layer[visited, node, rested], (clock, *used))
            if not rested and clock <= pause.latest + SLACK:
                leave(layer, visited, node, True, max(clock, pause.earliest) + pause.length, used)

    layer = defaultdict(list)
    leave(layer, 0, shift.start, not pause, 0.0, [0.0] * len(problem.resources))
    while layer:
        last, layer = layer, defaultdict(list)
        for (visited, here, rested), front in last.items():
            for (clock, *before), (bit, node) in itertools.product(
                front, enumerate([*places, shift.end])
            ):
                arrive = clock + times[here][node]
                if visited >> bit & 1 or arrive > shift.limit + SLACK:
                    continue
                used = [a + b for a, b in zip(before, amounts[here][node], strict=True)]
                if not _has_room(problem, shift, used):
                    continue
                if bit == len(places):
                    if rested or arrive <= pause.latest + SLACK:
                        keep(found[visited], used)
                    continue
                ordinary, as_break = windows[node]
                for now_rested, spans in ((rested, ordinary), (True, [] if rested else as_break)):
                    for opens, closes in spans:
                        if arrive <= closes + SLACK:
                            end = max(arrive, opens) + problem.visits[node]
                            leave(layer, visited | 1 << bit, node, now_rested, end, used)
    return found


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
            ordinary, as_break = _windows(problem, shift, node)
            begin = _begin(arrive, ordinary)
            begin[1] = np.minimum(begin[1], _begin(arrive[0], as_break))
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


def best_score_with_hotels(problem):
    """The best over every sequence of hotels in which no stay is too short, or None."""
    whole, so_far, scores = problem.problem, problem.stay_so_far, []
    for hotels in itertools.product(*(night.hotels for night in problem.nights)):
        slept = [*([so_far.hotel] * so_far.nights if so_far else []), *hotels]
        if any(len(list(stay)) < problem.min_nights for _, stay in itertools.groupby(slept)):
            continue
        at = {night.node: hotel for night, hotel in zip(problem.nights, hotels, strict=True)}
        shifts = [
            replace(s, start=at.get(s.start, s.start), end=at.get(s.end, s.end))
            for s in whole.shifts
        ]
        rows = [
            replace(row, high=row.high - sum(row.weights.get(hotel, 0) for hotel in hotels))
            for row in whole.rows
        ]
        scores.append(best_score(replace(whole, shifts=tuple(shifts), rows=rows)))
    return max((score for score in scores if score is not None), default=None)
