"""The results of a grid, and how its cells help each other."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from toplanner.errors import SolverError
from toplanner.hotel_problem import CHANGE_SHARE
from toplanner.plan import ALREADY_KNOWN, Status
from toplanner.scenarios.grounds import Cell, Ground
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.itinerary import Itinerary, Solved, json_number
from toplanner.trips.model.trip import Trip
from toplanner.trips.planning.proofs import valid_for

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Cell", "Comparison", "merged", "rechecked_comparison", "shared", "summary"]

#: The solvers take scores as equal that differ by less than this share of a place's score.
SCORE_NOISE = 1e-7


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
    #: Whether the dashboard stored it in the middle of a run. If no run is going on, that was cut short.
    unfinished: bool = False

    @property
    def cells(self) -> list[Cell]:
        return [(m, tmax) for m in self.tours for tmax in self.tmax]

    @property
    def planned(self) -> dict[Cell, Itinerary]:
        """This grid's cells that have a plan."""
        return {cell: self[cell] for cell in self.cells if self[cell].tours}

    @property
    def settled(self) -> dict[Cell, Itinerary]:
        """Those that conclusions may rest on: a plan that is only borrowed says too little."""
        planned = self.planned.items()
        return {cell: plan for cell, plan in planned if plan.status.proven or not plan.borrowed}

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

    def to_frame(self) -> DataFrame:
        """Return a pandas table with a row for each scenario."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def _repr_html_(self) -> str:
        return str(self.to_frame().to_html(index=False, na_rep=""))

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
    results, compiled = {}, None
    for cell, itinerary in sorted(comparison.results.items()):
        compiled = CompiledTrip(comparison.trip_for(cell), like=compiled)
        if valid := valid_for(compiled, itinerary):
            results[cell] = valid
    return comparison if results == comparison.results else replace(comparison, results=results)


def summary(solved: Solved) -> dict[str, Any]:
    itinerary, settings, total = (
        solved.itinerary,
        solved.trip.settings,
        solved.trip.total_objective_score,
    )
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
        "status": "breaks a rule" if itinerary.is_broken else itinerary.status.value,
        "bound": itinerary.bound,
        "gap": None if itinerary.gap is None else _rounded_up(itinerary.gap),
        "total": json_number(itinerary.total) if itinerary.tours else None,
        "favour": solved.trip.in_force.favour,
        "cost": itinerary.cost,
        "stops": " | ".join(
            "; ".join(solved.trip.places.labels[index] for index in tour)
            for tour in itinerary.indices
        ),
    }


def _rounded_up(gap: float) -> float:
    return math.ceil(json_number(gap * 1e5)) / 1e5


def merged(old: Itinerary | None, new: Itinerary) -> Itinerary:
    """The better plan and the lower bound of two results. Nothing passes between two Problems."""
    if old is None or not new.fingerprint or old.fingerprint != new.fingerprint:
        return new
    if Status.INFEASIBLE in (old.status, new.status):
        if old.tours or new.tours:
            raise SolverError("A scenario that was proven to have no plan has one.")
        return new if new.status is Status.INFEASIBLE else old
    longest = max((tour.duration for tour in (*old.tours, *new.tours)), default=0.0)
    is_old_better = not new.tours or _merit(old, longest) > _merit(new, longest)
    best = old if old.tours and is_old_better else new
    if best.found_by == ALREADY_KNOWN and old.tours:
        best = replace(best, found_by=old.found_by)
    borrowed = all(result.borrowed for result in (old, new) if result.tours) and bool(best.tours)
    return _bounded(replace(best, borrowed=borrowed), [old, new])


def _merit(itinerary: Itinerary, longest: float) -> tuple[float, float]:
    """Rank plans for one Problem as the solver does. Only a road trip's differ in their nights."""
    travel = sum(tour.travel for tour in itinerary.tours)
    changes = sum(one != other for one, other in pairwise(itinerary.nights))
    return json_number(itinerary.score), -round(travel + CHANGE_SHARE * longest * changes, 6)


def _bounded(itinerary: Itinerary, sources: Iterable[Itinerary]) -> Itinerary:
    """Return the itinerary with the lowest of the sources' bounds, and with its author."""
    bounds = ((s.bound, s.bound_by) for s in sources if s.bound is not None)
    bound, author = min(bounds, key=itemgetter(0), default=(None, ""))
    itinerary = replace(itinerary, bound_by=author)
    if not itinerary.tours:
        return replace(itinerary, bound=bound)
    if itinerary.is_broken:
        return replace(itinerary, bound=None)
    score = itinerary.score
    if bound is None or (bound > score and not math.isclose(bound, score, rel_tol=1e-12)):
        return replace(itinerary, status=Status.FEASIBLE, bound=bound)
    if bound < score - _noise(itinerary):
        raise SolverError(f"A bound of {bound} lies below a score of {score}.")
    return replace(itinerary, status=Status.OPTIMAL, bound=score)


def _noise(itinerary: Itinerary) -> float:
    scores = (abs(stop.score) for tour in itinerary.tours for stop in tour.stops)
    return SCORE_NOISE * max(scores, default=0)


def shared(
    results: dict[Cell, Itinerary], source: Cell, grounds: Mapping[Cell, Ground]
) -> dict[Cell, Itinerary]:
    """The results, once the source has passed its plan up and its bound down.

    Only a result that rests on its cell's ground gives anything, or keeps what it has.
    """
    results, known, base = dict(results), results[source], grounds[source]
    if known.fingerprint != base.fingerprint or known.is_broken:
        return results
    for cell, ground in grounds.items():
        if cell == source:
            continue
        own = results.get(cell)
        if own is None or own.fingerprint != ground.fingerprint:
            own = ground.blank
        if known.tours and (idle := base.padding(ground)) is not None:
            if not own.tours or json_number(known.score) > json_number(own.score):
                lent = replace(
                    known,
                    status=Status.FEASIBLE,
                    bound=None,
                    tours=(*known.tours, *idle),
                    obstacles=ground.obstacles,
                    fingerprint=ground.fingerprint,
                    borrowed=True,
                )
                results[cell] = merged(own, lent)
        elif known.bound is not None and ground.padding(base) is not None:
            is_news = own.bound is None or known.bound < own.bound
            if is_news and own.status is not Status.INFEASIBLE:
                results[cell] = _bounded(own, [known])
    return results
