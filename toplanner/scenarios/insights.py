"""Plain sentences about a grid."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

from toplanner import wording
from toplanner.scenarios.comparison import Cell, Comparison
from toplanner.trips.model.itinerary import Itinerary
from toplanner.trips.model.trip import Trip, tour_noun

#: Gains have flattened once a step adds less than this share of what the first one added.
FLAT = 0.5


def label(trip: Trip, cell: Cell) -> str:
    return f"{wording.count(cell[0], tour_noun(trip))} of {wording.duration(cell[1], trip.planar)}"


def nearest_cell(comparison: Comparison) -> Cell | None:
    """The planned cell most like the trip's own settings, which the sentences start from."""
    settings = comparison.trip.settings
    return min(
        comparison.settled or comparison.planned,
        key=lambda cell: (abs(cell[0] - settings.tours), abs(cell[1] - settings.tmax)),
        default=None,
    )


def insights(comparison: Comparison, share: float = 0.8) -> list[str]:
    """`share` is the part of all the score that the user wants to reach."""
    home = nearest_cell(comparison)
    results = [comparison[cell] for cell in comparison.cells]
    if home not in comparison.settled or home is None:
        return list(doubts(results)) if home else []
    lines = [
        [cell for cell in comparison.settled if cell[1 - axis] == home[1 - axis]] for axis in (0, 1)
    ]
    return [
        *_next_steps(comparison, lines, home),
        *_flattening(comparison, lines),
        *_same_time(comparison, home),
        *_smallest(comparison, share),
        *doubts(results),
    ]


def doubts(results: list[Itinerary]) -> Iterator[str]:
    if broken := sum(result.is_broken for result in results):
        yield f"A rule is broken in {broken} of {len(results)}, so take their scores with care."
    if not (unproven := [result for result in results if not result.status.proven]):
        return
    percents = [result.percent_short or 0 for result in unproven]
    one, borrowed = len(unproven) == 1, sum(result.borrowed for result in unproven)
    yield (
        f"These are the best plans found. {len(unproven)} of {len(results)} "
        f"{'is' if one else 'are'} not proven"
        # One plan with no figure could be further off than all the others.
        + (f", and may be up to {max(percents):g}% short of the best." if all(percents) else ".")
        + f" Nothing is concluded from the {borrowed} that only show a smaller scenario's plan so far."
        * bool(borrowed)
    )


def _measure(trip: Trip) -> str:
    return wording.measure(trip.in_force.favour)


def _gain(comparison: Comparison, small: Cell, large: Cell) -> float:
    return comparison[large].score - comparison[small].score


def _unit(trip: Trip, axis: int) -> tuple[str, float]:
    if axis == 0:
        return tour_noun(trip), 1
    return "unit of time" if trip.planar else f"hour a {tour_noun(trip)}", trip.hour


def _next_steps(comparison: Comparison, lines: list[list[Cell]], home: Cell) -> Iterator[str]:
    """`lines` are the cells through `home` along each axis."""
    trip, idle = comparison.trip, []
    for axis, line in enumerate(lines):
        if len(line) > 1:
            small, large = line[min(line.index(home), len(line) - 2) :][:2]
            if _gain(comparison, small, large):
                yield _step(comparison, small, large, axis)
            else:
                idle.append((_unit(trip, axis)[0], _span(trip, small, large)))
    if idle:
        units, spans = zip(*idle, strict=True)
        yield f"One more {' or '.join(units)} adds nothing, {' or '.join(spans)}."


def _span(trip: Trip, small: Cell, large: Cell) -> str:
    return f"from {label(trip, small)} to {label(trip, large)}"


def _step(comparison: Comparison, small: Cell, large: Cell, axis: int) -> str:
    trip, gain, base = comparison.trip, _gain(comparison, small, large), comparison[small].score
    unit, size = _unit(trip, axis)
    steps, span = (large[axis] - small[axis]) / size, _span(trip, small, large)
    percent = f" ({gain / steps / base:+.0%})" if base > 0 else ""
    places = len(comparison[large].visited) - len(comparison[small].visited)
    return (
        f"One more {unit} adds {wording.number(gain / steps)} to the {_measure(trip)}{percent}"
        f"{'' if steps == 1 else ' on average'}, {span}"
        + (f", with {wording.count(places, 'more place')}." if places > 0 else ".")
    )


def _flattening(comparison: Comparison, lines: list[list[Cell]]) -> Iterator[str]:
    """Axes that tell the same story share a sentence."""
    knees: dict[bool, list[tuple[str, str]]] = {}
    for axis, line in enumerate(lines):
        rates = [_gain(comparison, a, b) / (b[axis] - a[axis]) for a, b in pairwise(line)]
        if len(rates) >= 2 and max(rates) > 0:
            knee = max(at for at, rate in enumerate(rates) if rate >= FLAT * max(rates)) + 1
            found = _unit(comparison.trip, axis)[0], label(comparison.trip, line[knee])
            knees.setdefault(knee < len(rates), []).append(found)
    for flattens, listed in knees.items():
        units = " or ".join(unit for unit, _ in listed)
        where = " or ".join(dict.fromkeys(cell for _, cell in listed))
        yield (
            f"Gains flatten after {where}: one more {units} then adds less than half of what it did."
            if flattens
            else f"Gains do not flatten here: up to {where}, one more {units} keeps paying off."
        )


def _same_time(comparison: Comparison, home: Cell) -> Iterator[str]:
    """More days, or longer ones? Told for the equal totals nearest to the user's own."""
    if any(day.tmax is not None for day in comparison.trip.settings.days):
        return
    cells = list(comparison.settled)
    pairs = [(a, b) for a in cells for b in cells if a < b and a[0] * a[1] == b[0] * b[1] > 0]
    if not pairs:
        return
    pair = min(pairs, key=lambda pair: abs(pair[0][0] * pair[0][1] - home[0] * home[1]))
    worse, better = sorted(pair, key=lambda cell: comparison[cell].score)
    gain, names = (
        _gain(comparison, worse, better),
        [label(comparison.trip, c) for c in (better, worse)],
    )
    verb = "scores" if better[0] == 1 else "score"
    amount = f"{wording.number(gain)} more than" if gain else "the same as"
    yield f"For the same total time, {names[0]} {verb} {amount} {names[1]}."


def _smallest(comparison: Comparison, share: float) -> Iterator[str]:
    trip, planned = comparison.trip, comparison.settled
    if len(planned) < len(comparison.planned):
        return  # Any of the others might be the answer.
    total, whole = trip.total_objective_score, f"{share:.0%} of all the {_measure(trip)}"
    enough = [cell for cell in planned if planned[cell].score >= share * total - 1e-9]
    if not enough:
        best = max(planned, key=lambda cell: planned[cell].score)
        # Rounded down, or 79.6% would seem to reach 80%.
        percent = math.floor(100 * planned[best].score / (total or 1) + 1e-9)
        yield f"No scenario here reaches {whole}. The most is {percent}%, with {label(trip, best)}."
        return
    cell = min(
        enough, key=lambda c: (sum(map(comparison.trip_for(c).settings.limit, range(c[0]))), c)
    )
    yield f"The smallest scenario that reaches {whole} is {label(trip, cell)}."
