"""Joins a day's two outings into the one Tour that the traveller sees."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from toplanner.checker import Pause
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.pace import STEP
from toplanner.trips.model.itinerary import Tour, ViolationKind

#: Both outings report these, as each counts the whole day.
_OF_THE_DAY = (ViolationKind.DISTANCE, ViolationKind.TRAVEL)


def joined(compiled: CompiledTrip, day: int, parts: Sequence[Tour]) -> Tour:
    """Return the day's Tour, given one for each of its outings, each timed from its own departure."""
    daytime, evening = parts[0], parts[-1]
    if len(parts) == 1 or not evening.stops:
        return daytime
    departures = [compiled.outings[tour].departure for tour in compiled.tours_on(day + 1)]
    offset, first = departures[1] - departures[0], evening.stops[0]
    # The rest lasts until it is time to leave, so that nobody waits in front of a closed door.
    wait = first.begin - first.arrive - sum(evening.in_hand[:1])
    later = 0.0 if any(ride.leg == 0 for ride in evening.rides) else STEP * (max(wait, 0) // STEP)
    stops = [
        replace(s, arrive=s.arrive + offset, begin=s.begin + offset, leave=s.leave + offset)
        for s in (replace(first, arrive=first.arrive + later), *evening.stops[1:])
    ]
    rides = (
        replace(
            ride,
            depart=ride.depart + offset,
            arrive=ride.arrive + offset,
            leg=ride.leg + len(daytime.stops) + 1,
            span=(ride.span[0] + len(daytime.path), ride.span[1] + len(daytime.path)),
        )
        for ride in evening.rides
    )
    # A daytime that is arranged by hand may run into the evening, which its violation says.
    rest = Pause(len(daytime.stops), min(daytime.duration, offset + later), offset + later)
    return replace(
        daytime,
        stops=(*daytime.stops, *stops),
        duration=offset + evening.duration,
        travel=daytime.travel + evening.travel,
        path=daytime.path + evening.path,
        in_hand=daytime.in_hand + evening.in_hand,
        on_time=daytime.on_time and daytime.on_time * (evening.on_time or 0.0),
        km=_sum(daytime.km, evening.km),
        walk_km=_sum(daytime.walk_km, evening.walk_km),
        cost=_sum(daytime.cost, evening.cost),
        breaches=(*daytime.breaches, *(v for v in evening.breaches if v.kind not in _OF_THE_DAY)),
        rides=(*daytime.rides, *rides),
        rest=rest,
    )


def split(compiled: CompiledTrip, tours: Sequence[Tour]) -> tuple[tuple[int, ...], ...]:
    """Return the nodes of each of the Problem's tours, given each day's Tour."""
    count = compiled.trip.settings.tours
    return tuple(
        tuple(compiled.node_of[stop.index] for stop in tours[outing.day].outings[number >= count])
        for number, outing in enumerate(compiled.outings)
    )


def _sum(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first + second
