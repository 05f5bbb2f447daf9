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
    return [tour for tour in range(len(compiled.problem.shifts)) if tour not in compiled.locks]


def with_stop(
    compiled: CompiledTrip, tours: Tours, node: int, among: Collection[int]
) -> Tours | None:
    """With the node where it adds least time, in one of those tours. None if it fits in none."""
    problem, best, least = compiled.problem, None, math.inf
    for tour in among:
        shift = problem.shifts[tour]
        before = schedule(problem, shift, tours[tour])
        for stops in insertions(tours[tour], node) if before else ():
            after = schedule(problem, shift, stops)
            if before and after and after.duration - before.duration < least:
                best, least = _replaced(tours, tour, stops), after.duration - before.duration
    return best


def must_sees_fit(compiled: CompiledTrip, tours: Tours) -> bool:
    """Whether insertion finds room for all, from where they are or afresh. False proves nothing."""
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
    """With the node where it breaks the rules least."""

    def choices() -> Iterator[tuple[float, float, Tours]]:
        for tour in among:
            evaluator = RouteEvaluator(compiled, tour)
            before = _strain(evaluator, tours[tour])
            for stops in insertions(tours[tour], node):
                excess, duration = _strain(evaluator, stops)
                yield excess - before[0], duration - before[1], _replaced(tours, tour, stops)

    return min(choices())[2]


def repaired(
    compiled: CompiledTrip, tours: Tours, tour: int, spared: Collection[int] = ()
) -> Tours:
    """That tour within its rules: by moving one stop, or else by taking out the least worthy.

    What is taken out goes to another open tour if it fits there. `spared` and must-see stops are
    the last to go.
    """
    evaluator, scores = RouteEvaluator(compiled, tour), list(map(float, compiled.problem.scores))
    stops, removed = tours[tour], list[int]()

    def rank(node: int) -> tuple[bool, bool]:
        return node in compiled.problem.required, node in spared

    while stops and (excess := _strain(evaluator, stops)[0]):
        if reordered := _reordered(compiled, tour, stops, spared):
            stops = reordered
            break
        left = {node: _strain(evaluator, _without(stops, node))[0] for node in stops}
        helpful = [node for node in stops if left[node] < excess] or list(stops)
        worst = min(
            helpful,
            key=lambda n: (rank(n), max(scores[n], 0) / max(excess - left[n], 1e-9), scores[n]),
        )
        stops, removed = _without(stops, worst), [*removed, worst]
    tours = _replaced(tours, tour, stops)
    others = [other for other in open_tours(compiled) if other != tour]
    for node in sorted(removed, key=lambda node: (rank(node), scores[node]), reverse=True):
        back = with_stop(compiled, tours, node, [tour]) or with_stop(compiled, tours, node, others)
        tours = back or tours
    return tours


def _reordered(
    compiled: CompiledTrip, tour: int, stops: Stops, spared: Collection[int]
) -> Stops | None:
    """The shortest order that one move makes valid. A spared stop moves only if no other will do."""
    problem, found = compiled.problem, []
    for node, order in moves(stops):
        if timetable := schedule(problem, problem.shifts[tour], order):
            found.append((node in spared, timetable.duration, order))
    return min(found)[2] if found else None


def moves(stops: Stops) -> Iterator[tuple[int, Stops]]:
    """Each order that moving one stop gives, after that stop."""
    for origin, node in enumerate(stops):
        for at, order in enumerate(insertions(_without(stops, node), node)):
            if 0 < abs(at - origin) <= FARTHEST_MOVE:
                yield node, order


def _strain(evaluator: RouteEvaluator, stops: Stops) -> tuple[float, float]:
    """The excess and the duration. With no way between two stops, both are beyond any other's."""
    found = evaluator.evaluate(stops)
    return found.excess, found.duration


def insertions(stops: Stops, node: int) -> Iterator[Stops]:
    return ((*stops[:at], node, *stops[at:]) for at in range(len(stops) + 1))


def _without(stops: Stops, node: int) -> Stops:
    return tuple(stop for stop in stops if stop != node)


def _replaced(tours: Tours, tour: int, stops: Stops) -> Tours:
    return (*tours[:tour], stops, *tours[tour + 1 :])
