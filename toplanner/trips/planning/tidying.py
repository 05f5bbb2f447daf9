"""Rearranges a solver's plan for the traveller. The places, and so the score, stay the same."""

from __future__ import annotations

import time
from dataclasses import replace

from toplanner.messages import Message
from toplanner.messages.rules import FEWER_DAYS
from toplanner.plan import Tours
from toplanner.stopping import ShouldStop, never
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.planning.continuity import aligned, like_before, saves_travel
from toplanner.trips.planning.fewer_days import in_fewer_days
from toplanner.trips.planning.neighbours import with_neighbours_together
from toplanner.trips.planning.spreading import spread


def tidied(
    compiled: CompiledTrip,
    found: Tours,
    before: Tours | None,
    seconds: float,
    should_stop: ShouldStop = never,
) -> tuple[Tours, list[Message]]:
    """Return tours that are like those `before`, made even for up to `seconds`, and notes on them.

    All tours are those of the residual Problem.
    """
    settings, residual, notes = compiled.trip.in_force, compiled.residual, []
    problem, outings = residual.problem, [compiled.outings[k] for k in residual.open_tours]
    days = {outing.day for outing in outings}
    if (settings.spread or settings.free_days) and (packed := in_fewer_days(compiled, found)):
        whole = compiled.visits(residual.with_locks(packed))
        notes.append(FEWER_DAYS(count=sum(map(bool, whole))))
        if settings.free_days:
            found, days = packed, {day for day in days if whole[day]}
            closed = dict.fromkeys(problem.places, ())
            shifts = (
                shift if outing.day in days else replace(shift, windows=closed)
                for shift, outing in zip(problem.shifts, outings, strict=True)
            )
            problem = replace(problem, shifts=tuple(shifts))
    among = [
        tour
        for tour, outing in enumerate(outings)
        if outing.day in days and not (outing.is_evening or outing.is_over)
    ]

    def even(tours: Tours, seconds: float) -> Tours:
        until = time.monotonic() + seconds
        if seconds:
            tours = spread(problem, tours, lambda: time.monotonic() > until or should_stop(), among)
        return with_neighbours_together(compiled, problem, tours, among, keeps_even=bool(seconds))

    if before is None:
        return even(found, seconds), notes
    kept = like_before(problem, before, found)
    new = even(found, seconds / 2 if kept else seconds)
    kept = kept and even(kept, seconds / 2)
    is_kept = kept and not saves_travel(problem, new, kept)
    return (kept if kept and is_kept else aligned(problem, before, new)), notes
