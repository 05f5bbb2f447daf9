"""Small changes to a person's plan: where a place fits best, and how a day can keep its rules."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

from toplanner.checker import schedule
from toplanner.plan import Tours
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
    for tour in among:
        shift = problem.shifts[tour]
        before = schedule(problem, shift, tours[tour])
        for stops in insertions(tours[tour], node) if before else ():
            after = schedule(problem, shift, stops)
            if before and after and after.duration - before.duration < least:
                best, least = replaced(tours, tour, stops), after.duration - before.duration
    return best


def must_sees_fit(compiled: CompiledTrip, tours: Tours) -> bool:
    """Return whether simple insertion finds room for every must-see. False proves nothing."""
    problem, among = compiled.problem, open_tours(compiled)
    for staying in (problem.required, frozenset[int]()):
        found: Tours | None = tuple(
            tuple(node for node in stops if node in staying or tour not in among)
            for tour, stops in enumerate(tours)
        )
        assert found
        if not all(schedule(problem, problem.shifts[tour], found[tour]) for tour in among):
            continue
        missing = problem.required.difference(*found)
        for node in sorted(missing, key=lambda node: (-problem.visits[node], node)):
            found = found and with_stop(compiled, found, node, among)
        if found:
            return True
    return False


def with_stop_anyway(
    compiled: CompiledTrip, tours: Tours, node: int, among: Collection[int]
) -> Tours:
    """Put the node where it breaks the rules least, in one of those tours."""

    def choices() -> Iterator[tuple[float, float, Tours]]:
        for tour in among:
            evaluator = RouteEvaluator(compiled, tour)
            before = _excess_and_duration(evaluator, tours[tour])
            for stops in insertions(tours[tour], node):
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
    evaluator, scores = RouteEvaluator(compiled, tour), list(map(float, compiled.problem.scores))
    stops, removed = tours[tour], list[int]()

    def rank(node: int) -> tuple[bool, bool]:
        return node in compiled.problem.required, node in spared

    while stops and (excess := _excess_and_duration(evaluator, stops)[0]):
        if reordered := _reordered(compiled, tour, stops, spared):
            stops = reordered
            break
        left = {node: _excess_and_duration(evaluator, without(stops, node))[0] for node in stops}
        helpful = [node for node in stops if left[node] < excess] or list(stops)
        worst = min(
            helpful,
            key=lambda n: (rank(n), max(scores[n], 0) / max(excess - left[n], 1e-9), scores[n]),
        )
        stops, removed = without(stops, worst), [*removed, worst]
    tours = replaced(tours, tour, stops)
    others = [other for other in open_tours(compiled) if other != tour]
    for node in sorted(removed, key=lambda node: (rank(node), scores[node]), reverse=True):
        back = with_stop(compiled, tours, node, [tour]) or with_stop(compiled, tours, node, others)
        tours = back or tours
    return tours


def trimmed(compiled: CompiledTrip, tour: int, stops: Stops) -> Stops | None:
    """Take out optional stops until the rest keep the rules in their order, or return None.

    Those go first that lose least score for the violation that they mend.
    """
    problem, evaluator, kept = compiled.problem, RouteEvaluator(compiled, tour), stops
    while excess := _excess_and_duration(evaluator, kept)[0]:
        gains = {
            node: excess - _excess_and_duration(evaluator, without(kept, node))[0]
            for node in kept
            if node not in problem.required
        }
        if not gains:
            return None
        worst = min(
            gains, key=lambda node: max(float(problem.scores[node]), 1e-9) / max(gains[node], 1e-9)
        )
        kept = without(kept, worst)
    for node in sorted(set(stops).difference(kept), key=lambda node: -problem.scores[node]):
        longer = tuple(stop for stop in stops if stop == node or stop in kept)
        if not _excess_and_duration(evaluator, longer)[0]:
            kept = longer
    return kept


def best_insertions(
    compiled: CompiledTrip, tour: int, stops: Stops, node: int, count: int
) -> list[Stops]:
    """Return the `count` orders with the node put in that break the rules least."""
    evaluator = RouteEvaluator(compiled, tour)
    return sorted(insertions(stops, node), key=lambda o: _excess_and_duration(evaluator, o))[:count]


def _reordered(
    compiled: CompiledTrip, tour: int, stops: Stops, spared: Collection[int]
) -> Stops | None:
    """Return the shortest valid order that one move gives. A spared stop moves only if it has to."""
    problem, found = compiled.problem, []
    for node, order in moves(stops):
        if timetable := schedule(problem, problem.shifts[tour], order):
            found.append((node in spared, timetable.duration, order))
    return min(found)[2] if found else None


def moves(stops: Stops) -> Iterator[tuple[int, Stops]]:
    """Yield each stop with each order that moving it gives."""
    for origin, node in enumerate(stops):
        for at, order in enumerate(insertions(without(stops, node), node)):
            if 0 < abs(at - origin) <= FARTHEST_MOVE:
                yield node, order


def _excess_and_duration(evaluator: RouteEvaluator, stops: Stops) -> tuple[float, float]:
    """Return by how much the stops break the rules, and their time. With no way, both are huge."""
    found = evaluator.evaluate(stops)
    return found.excess, found.duration


def insertions(stops: Stops, node: int) -> Iterator[Stops]:
    """Yield the stops with the node at each position."""
    return ((*stops[:at], node, *stops[at:]) for at in range(len(stops) + 1))


def without(stops: Stops, node: int) -> Stops:
    return tuple(stop for stop in stops if stop != node)


def replaced(tours: Tours, tour: int, stops: Stops) -> Tours:
    return (*tours[:tour], stops, *tours[tour + 1 :])
