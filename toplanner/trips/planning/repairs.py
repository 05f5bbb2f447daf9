"""Small changes to a person's plan: where a place fits best, and how a day can keep its rules.

A place that is in a group comes and goes with all of it.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

from toplanner.checker import own_share, schedule
from toplanner.plan import Tours
from toplanner.problem import Shift
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.evaluator import RouteEvaluator

Stops = tuple[int, ...]
#: A repair moves a stop by no more places than this, which bounds its work on long tours.
FARTHEST_MOVE = 12


def open_tours(compiled: CompiledTrip) -> list[int]:
    """Return the tours that are not locked."""
    return [tour for tour in range(len(compiled.problem.shifts)) if tour not in compiled.locks]


def with_stop(
    compiled: CompiledTrip, tours: Tours, node: int, among: Collection[int]
) -> Tours | None:
    """Put the node where it adds least time in one of those tours. Return None if it fits in none."""
    problem, best, least = compiled.problem, None, math.inf
    tours = tuple(without(stops, *compiled.group_of(node)) for stops in tours)
    for tour in among:
        shift = own_share(problem, tour, tours)
        before = schedule(problem, shift, tours[tour])
        for stops in insertions(tours[tour], *compiled.group_of(node)) if before else ():
            after = schedule(problem, shift, stops)
            if before and after and after.duration - before.duration < least:
                best, least = replaced(tours, tour, stops), after.duration - before.duration
    return best


def must_sees_fit(compiled: CompiledTrip, tours: Tours) -> bool:
    """Return whether simple insertion finds room for every must-see. False proves nothing."""
    problem, among = compiled.problem, open_tours(compiled)
    for staying in (problem.required, frozenset[int]()):
        found: Tours | None = tuple(
            tuple(
                node
                for node in stops
                if staying.intersection(compiled.group_of(node)) or tour not in among
            )
            for tour, stops in enumerate(tours)
        )
        assert found
        if not all(schedule(problem, problem.shifts[tour], found[tour]) for tour in among):
            continue
        missing = problem.required.difference(*found)
        for node in sorted(missing, key=lambda node: (-problem.visits[node], node)):
            if found and not any(node in stops for stops in found):
                found = with_stop(compiled, found, node, among)
        if found:
            return True
    return False


def with_stop_anyway(
    compiled: CompiledTrip, tours: Tours, node: int, among: Collection[int]
) -> Tours:
    """Put the node where it breaks the rules least, in one of those tours."""

    tours = tuple(without(stops, *compiled.group_of(node)) for stops in tours)

    def choices() -> Iterator[tuple[float, float, Tours]]:
        for tour in among:
            evaluator, run = RouteEvaluator(compiled, tour, tours), compiled.group_of(node)
            before = _excess_and_duration(evaluator, tours[tour])
            for stops in insertions(tours[tour], *run):
                excess, duration = _excess_and_duration(evaluator, stops)
                yield excess - before[0], duration - before[1], replaced(tours, tour, stops)

    return min(choices())[2]


def repaired(
    compiled: CompiledTrip, tours: Tours, tour: int, spared: Collection[int] = ()
) -> Tours:
    """Make one tour keep its rules, by moving one stop or else by taking out the least valuable.

    What is taken out goes to another open tour if it fits there. `spared` and must-see stops are
    the last to go.
    """
    evaluator, problem = RouteEvaluator(compiled, tour, tours), compiled.problem
    stops, removed = tours[tour], list[Stops]()

    def rank(run: Stops) -> tuple[bool, bool]:
        return not problem.required.isdisjoint(run), any(node in spared for node in run)

    def score(run: Stops) -> float:
        return compiled.score_of(list(run))

    while stops and (excess := _excess_and_duration(evaluator, stops)[0]):
        if reordered := _reordered(compiled, own_share(problem, tour, tours), stops, spared):
            stops = reordered
            break
        runs = dict.fromkeys(map(compiled.group_of, stops))
        left = {run: _excess_and_duration(evaluator, without(stops, *run))[0] for run in runs}
        helpful = [run for run in runs if left[run] < excess] or list(runs)
        worst = min(
            helpful,
            key=lambda r: (rank(r), max(score(r), 0) / max(excess - left[r], 1e-9), score(r)),
        )
        stops, removed = without(stops, *worst), [*removed, worst]
    gone = [node for run in removed for node in run]
    tours = tuple(
        stops if k == tour else own if k in compiled.locks else without(own, *gone)
        for k, own in enumerate(tours)
    )
    own_day = compiled.tours_on(compiled.outings[tour].day + 1)
    others = [other for other in open_tours(compiled) if other not in own_day]
    for run in sorted(removed, key=lambda run: (rank(run), score(run)), reverse=True):
        if not any(node in stops for stops in tours for node in run):
            back = with_stop(compiled, tours, run[0], own_day)
            tours = back or with_stop(compiled, tours, run[0], others) or tours
    return tours


def trimmed(compiled: CompiledTrip, tour: int, stops: Stops, tours: Tours = ()) -> Stops | None:
    """Take out optional stops until the rest keep the rules in their order, or return None.

    Those go first that lose least score for the violation that they mend.
    """
    problem, evaluator, kept = compiled.problem, RouteEvaluator(compiled, tour, tours), stops
    runs = [
        run
        for run in dict.fromkeys(map(compiled.group_of, stops))
        if problem.required.isdisjoint(run)
    ]
    scores = {run: compiled.score_of(list(run)) for run in runs}
    while excess := _excess_and_duration(evaluator, kept)[0]:
        gains = {
            run: excess - _excess_and_duration(evaluator, without(kept, *run))[0]
            for run in runs
            if without(kept, *run) != kept
        }
        if not gains:
            return None
        kept = without(
            kept, *min(gains, key=lambda run: max(scores[run], 1e-9) / max(gains[run], 1e-9))
        )
    for run in sorted(runs, key=lambda run: -scores[run]):
        longer = tuple(stop for stop in stops if stop in run or stop in kept)
        if longer != kept and not _excess_and_duration(evaluator, longer)[0]:
            kept = longer
    return kept


def best_insertions(
    compiled: CompiledTrip, tour: int, stops: Stops, node: int, count: int
) -> list[Stops]:
    """Return the `count` orders with the node put in that break the rules least."""
    evaluator, orders = RouteEvaluator(compiled, tour), insertions(stops, *compiled.group_of(node))
    return sorted(orders, key=lambda order: _excess_and_duration(evaluator, order))[:count]


def _reordered(
    compiled: CompiledTrip, shift: Shift, stops: Stops, spared: Collection[int]
) -> Stops | None:
    """Return the shortest valid order that one move gives. A spared stop moves only if it has to."""
    found = []
    for node, order in moves(compiled, stops):
        if timetable := schedule(compiled.problem, shift, order):
            found.append((node in spared, timetable.duration, order))
    return min(found)[2] if found else None


def moves(compiled: CompiledTrip, stops: Stops) -> Iterator[tuple[int, Stops]]:
    """Yield each stop with each order that moving it gives."""
    for origin, node in enumerate(stops):
        run = tuple(member for member in compiled.group_of(node) if member in stops)
        for at, order in enumerate(insertions(stops, *run) if node == run[0] else ()):
            if order != stops and abs(at - origin) <= FARTHEST_MOVE:
                yield node, order


def _excess_and_duration(evaluator: RouteEvaluator, stops: Stops) -> tuple[float, float]:
    """Return by how much the stops break the rules, and their time. With no way, both are huge."""
    found = evaluator.evaluate(stops)
    return found.excess, found.duration


def insertions(stops: Stops, *run: int) -> Iterator[Stops]:
    """Yield the other stops with the run of nodes at each position."""
    others = without(stops, *run)
    return ((*others[:at], *run, *others[at:]) for at in range(len(others) + 1))


def without(stops: Stops, *nodes: int) -> Stops:
    return tuple(stop for stop in stops if stop not in nodes)


def replaced(tours: Tours, tour: int, stops: Stops) -> Tours:
    return (*tours[:tour], stops, *tours[tour + 1 :])
