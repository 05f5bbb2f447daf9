"""The results of a grid, and how its cells help each other."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from toplanner.plan import Status
from toplanner.trips.itinerary import Itinerary, Solved, Tour, json_number
from toplanner.trips.layout import Layout
from toplanner.trips.proofs import valid_for
from toplanner.trips.trip import Trip

#: m and Tmax.
Cell = tuple[int, float]


def without_size(trip: Trip) -> Trip:
    """What all cells of a grid have in common."""
    return trip.with_settings(tours=1, tmax=0.0)


@dataclass(frozen=True)
class Comparison:
    """`results` may also hold cells of an earlier grid, which still help this one."""

    trip: Trip
    tours: tuple[int, ...]
    tmax: tuple[float, ...]
    results: dict[Cell, Itinerary] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def cells(self) -> list[Cell]:
        return [(m, tmax) for m in self.tours for tmax in self.tmax]

    @property
    def planned(self) -> dict[Cell, Itinerary]:
        """This grid's cells that have a plan."""
        return {cell: self[cell] for cell in self.cells if self[cell].tours}

    def __getitem__(self, cell: Cell) -> Itinerary:
        return self.results.get(cell) or Itinerary(Status.UNKNOWN)

    def trip_for(self, cell: Cell) -> Trip:
        return self.trip.with_settings(tours=cell[0], tmax=cell[1])

    def solved(self, cell: Cell) -> Solved:
        return Solved(self.trip_for(cell), self[cell])

    def matches(self, trip: Trip) -> bool:
        return without_size(self.trip) == without_size(trip)

    def rows(self) -> list[dict[str, Any]]:
        return [summary(self.solved(cell)) for cell in self.cells]

    def to_json(self) -> dict[str, Any]:
        """What `toplanner compare --json` prints."""
        scenarios = [
            {"m": m, "tmax": json_number(tmax), **self[m, tmax].to_json()} for m, tmax in self.cells
        ]
        for scenario in scenarios:
            scenario["warnings"] = [w for w in scenario["warnings"] if w not in self.warnings]
        return {"scenarios": scenarios, "warnings": list(self.warnings)}


def rechecked_comparison(comparison: Comparison) -> Comparison:
    """The results as they stand with today's travel times; the very same object if all hold.

    Plans that no longer fit are dropped. This may be slow, and raises if the routing server is down.
    """
    results, layout = {}, None
    for cell, itinerary in sorted(comparison.results.items()):
        layout = Layout(comparison.trip_for(cell), like=layout)
        if valid := valid_for(layout, itinerary):
            results[cell] = valid
    return comparison if results == comparison.results else replace(comparison, results=results)


def summary(solved: Solved) -> dict[str, Any]:
    itinerary, settings, total = solved.itinerary, solved.trip.settings, solved.trip.total_score
    figures = {
        "score": json_number(itinerary.score),
        "share": round(itinerary.score / total, 4) if total else 0.0,
        "places": len(itinerary.visited),
        "travel": round(sum(tour.travel for tour in itinerary.tours), 2),
        "visits": round(sum(tour.visiting for tour in itinerary.tours), 2),
    }
    return {
        "m": settings.tours,
        "tmax": json_number(settings.tmax),
        **(figures if itinerary.tours else dict.fromkeys(figures)),
        "status": itinerary.status.value,
        "bound": itinerary.bound,
        "gap": None if itinerary.gap is None else round(itinerary.gap, 5),
    }


def merged(old: Itinerary | None, new: Itinerary) -> Itinerary:
    """The better plan and the lower bound of two results for one cell."""
    if old is None or new.status is Status.INFEASIBLE:
        return new
    if old.status is Status.INFEASIBLE:
        return old
    best = old if old.tours and (not new.tours or _merit(old) > _merit(new)) else new
    return _bounded(replace(best, obstacles=new.obstacles or old.obstacles), [old.bound, new.bound])


def _merit(itinerary: Itinerary) -> tuple[float, float]:
    return json_number(itinerary.score), -round(sum(tour.travel for tour in itinerary.tours), 6)


def _bounded(itinerary: Itinerary, bounds: Iterable[float | None]) -> Itinerary:
    bound = min((bound for bound in bounds if bound is not None), default=None)
    if not itinerary.tours:
        return replace(itinerary, bound=bound)
    if bound is not None and (
        bound <= itinerary.score or math.isclose(bound, itinerary.score, rel_tol=1e-12)
    ):
        return replace(itinerary, status=Status.OPTIMAL, bound=itinerary.score)
    return replace(itinerary, status=Status.FEASIBLE, bound=bound)


def shared(
    results: dict[Cell, Itinerary],
    source: Cell,
    cells: Iterable[Cell],
    padding: Callable[[Cell, Cell], Sequence[Tour] | None],
) -> dict[Cell, Itinerary]:
    """The results, once the source has passed its plan up and its bound down.

    `padding(small, large)` gives the idle tours that turn a plan for `small` into one for `large`,
    or None where that cannot be done.
    """
    results, known = dict(results), results[source]
    for cell in cells:
        own = results.get(cell) or Itinerary(Status.UNKNOWN)
        if cell == source or own.status.proven:
            continue
        if known.tours and (idle := padding(source, cell)) is not None:
            if not own.tours or json_number(known.score) > json_number(own.score):
                # What was out of reach or closed for the smaller scenario may not be so here.
                lent = replace(known, tours=(*known.tours, *idle), bound=None, obstacles={})
                results[cell] = merged(own, replace(lent, status=Status.FEASIBLE))
        elif padding(cell, source) is not None and known.bound is not None:
            results[cell] = _bounded(own, [known.bound, own.bound])
    return results
