"""A locked day has given stops, so the solver gets the other tours as a Problem of their own."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from toplanner.checker import own_share
from toplanner.errors import InputError
from toplanner.plan import Tours
from toplanner.problem import Problem, Row, Shift
from toplanner.trips.model.trip import Trip

#: The stops of each locked day or tour, by its number from 0.
Locks = Mapping[int, tuple[int, ...]]


def locks_of(trip: Trip) -> Locks:
    """Return the stops of each locked day, as the places' indices. Days beyond m do not count.

    Nor do days that are over, and stops that are done.
    """
    days = enumerate(trip.settings.days[: trip.settings.tours])
    locks = {
        number: tuple(i for i in map(trip.places.index_of, day.stops) if not trip.places[i].done)
        for number, day in days
        if day.stops is not None and not trip.is_over(number)
    }
    allowed, seen = set(trip.candidates if locks else ()), set()
    for index in (index for stops in locks.values() for index in stops):
        name = trip.places[index].name
        if index in seen:
            raise InputError(f"{name} is among the locked stops twice.")
        if index not in allowed:
            cause = "skipped" if index in trip.sights else "a start, an end or a hotel"
            raise InputError(f"{name} is {cause}, so it cannot be a locked stop.")
        seen.add(index)
    return locks


class ResidualProblem:
    """What is left of a Problem once some tours are locked. `problem` has only the open tours.

    With `forgiving`, a limit that the locked stops exceed counts as met.
    """

    def __init__(self, whole: Problem, locks: Locks, forgiving: bool) -> None:
        self._locks, self._count = locks, len(whole.shifts)
        #: The tours of the whole Problem that `problem` has.
        self.open_tours = [tour for tour in range(self._count) if tour not in locks]
        self._taken = {node for stops in locks.values() for node in stops}
        #: The score of the locked tours.
        self.score = math.fsum(whole.scores[sorted(self._taken)])
        self.problem = self._without_locks(whole, forgiving) if locks else whole

    def part_of(self, tours: Sequence[Sequence[int]]) -> Tours:
        """Return the open tours of a whole plan, without any stop that is locked elsewhere."""
        kept = (
            tuple(node for node in tours[k] if node not in self._taken) for k in self.open_tours
        )
        return tuple(kept) or ((),)

    def with_locks(self, part: Tours) -> Tours:
        """Return the whole plan, given the open tours."""
        tours = {**dict(zip(self.open_tours, part, strict=False)), **self._locks}
        return tuple(tours[tour] for tour in range(self._count))

    def _without_locks(self, whole: Problem, forgiving: bool) -> Problem:
        # A Problem needs a tour, so with none open it gets one that can go nowhere.
        start = whole.shifts[0].start
        shifts = [
            own_share(whole, tour, self._locks)
            if whole.partners.get(tour) in self._locks
            else whole.shifts[tour]
            for tour in self.open_tours
        ] or [Shift(start, start, 0)]
        depots = {node for shift in shifts for node in (shift.start, shift.end)}
        barred = self._taken | whole.depots if self.open_tours else set(range(whole.size))
        closed = dict.fromkeys(barred - depots, ())
        return replace(
            whole,
            shifts=tuple(replace(shift, windows={**shift.windows, **closed}) for shift in shifts),
            required=whole.required - self._taken,
            rows=tuple(_remaining_row(row, self._taken, forgiving) for row in whole.rows),
        )


def _remaining_row(row: Row, taken: Collection[int], forgiving: bool) -> Row:
    used = math.fsum(row.weights.get(node, 0) for node in taken)
    high = row.high - used
    if forgiving or high > -row.tolerance:
        high = max(high, 0)
    weights = {node: weight for node, weight in row.weights.items() if node not in taken}
    return Row(weights, row.low - used, high)
