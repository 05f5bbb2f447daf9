"""Times one tour on the timetable, leg by leg, as each leg's time depends on when it begins."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from toplanner.checker import Pause, Schedule, Visit
from toplanner.maps.transit import Journey, Ride
from toplanner.travel.position import Position
from toplanner.travel.straight import length_km
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.evaluator import RouteEvaluator, Walk
from toplanner.trips.evaluation.pace import STEP
from toplanner.trips.evaluation.tours import stop_of, with_breaches
from toplanner.trips.model.itinerary import Tour, Violation, ViolationKind
from toplanner.trips.sources.transit import PublicTransport

#: The shares of the pace's time in hand that are tried. A late bus may use up half of it.
SHARES_IN_HAND = (1.0, 0.5)


class Ridden(NamedTuple):
    """The walk's times are those to show."""

    walk: Walk
    journeys: tuple[Journey, ...]
    in_hand: tuple[float, ...]


class Rider:
    def __init__(self, compiled: CompiledTrip, tour: int) -> None:
        trip = compiled.trip
        date = trip.settings.date_of(tour)
        assert date
        assert isinstance(compiled.source, PublicTransport)
        self._compiled, self._tour, self._source = compiled, tour, compiled.source
        self._shift, self._evaluator = compiled.problem.shifts[tour], RouteEvaluator(compiled, tour)
        self._departure = dt.datetime.combine(date, trip.settings.leaves_at(tour))

    def ride(self, stops: Sequence[int]) -> Ridden | None:
        """The timing that keeps the rules, or is least over. None if some leg cannot be made."""
        spare, found = self._compiled.trip.pace_factor - 1, None
        for share in SHARES_IN_HAND if spare else (0,):
            found = self._with_best_break(stops, share * spare)
            if found and not found.walk.excess:
                break
        return found

    def excess(self, stops: Sequence[int]) -> float:
        """The minutes by which it breaks the rules."""
        ridden = self.ride(stops)
        return ridden.walk.excess if ridden else 1e9

    def timed(self, tour: Tour) -> Tour:
        """The same stops with the timetable's times, rides and lines, and the rules that they break."""
        compiled = self._compiled
        ridden = self.ride([compiled.node_of[stop.index] for stop in tour.stops])
        if ridden is None:
            return replace(
                tour,
                breaches=(
                    Violation(ViolationKind.NO_WAY, text="has a leg on which nothing runs by then"),
                ),
            )
        path, rides = list[Position](), list[Ride]()
        for leg, ends in enumerate(pairwise(tour.points)):
            journey = ridden.journeys[leg]
            for ride in journey.rides:
                span = len(path) + ride.span[0], len(path) + ride.span[1]
                rides.append(replace(ride, leg=leg, span=span))
            path += journey.line or self._source.path(ends)
        timetable = ridden.walk.timetable
        tour = replace(
            tour,
            stops=tuple(stop_of(compiled, self._tour, visit) for visit in timetable.visits),
            duration=timetable.duration,
            travel=timetable.travel,
            pause=timetable.pause,
            path=tuple(path),
            in_hand=ridden.in_hand if compiled.trip.pace_factor > 1 else (),
            on_time=None,  # The model of delays knows nothing of a missed bus.
            km=length_km(path) if len(path) > 1 else 0.0,
            breaches=(),
            rides=tuple(rides),
        )
        return with_breaches(compiled, self._tour, tour, ridden.walk)

    def _with_best_break(self, stops: Sequence[int], spare: float) -> Ridden | None:
        plain, rule = self._timed(stops, spare, None), self._shift.pause
        if plain is None or rule is None or plain.walk.timetable.duration <= rule.latest:
            return plain
        leaves = [0.0, *(visit.leave for visit in plain.walk.timetable.visits)]
        # Of the stops that end before the break may begin, only the last is worth waiting at.
        first = max(made for made, leave in enumerate(leaves) if leave <= rule.earliest)
        choices = [made for made in range(first, len(leaves)) if leaves[made] <= rule.latest]
        found = filter(None, (self._timed(stops, spare, made) for made in choices))
        return min(found, key=lambda r: (r.walk.excess, r.walk.timetable.duration), default=None)

    def _timed(self, stops: Sequence[int], spare: float, pause_after: int | None) -> Ridden | None:
        shift, trip, slack = self._shift, self._compiled.trip, self._compiled.problem.tolerance
        clock = travel = excess = 0.0
        visits, journeys, in_hand, missed, pause = [], [], [], list[int](), None
        for made, (origin, node) in enumerate(pairwise([shift.start, *stops, shift.end])):
            if shift.pause and made == pause_after:
                begin = max(clock, shift.pause.earliest)
                clock = begin + shift.pause.length
                pause = Pause(made, begin, clock)
                in_hand.append(0.0)
            journeys.append(journey := self._journey(origin, node, clock))
            if math.isinf(journey.minutes):
                return None
            travel, arrive = travel + journey.minutes, clock + journey.minutes
            if made == len(stops):
                clock = max(arrive, self._round(arrive + spare * journey.minutes, spare))
                in_hand.append(clock - arrive)
                break
            (opens, closes), lateness = self._evaluator.window_for(node, arrive)
            length = trip.visit(self._compiled.indices[node])
            # The time in hand comes first: whoever is early begins early, and so catches the bus.
            eased = self._round(arrive + spare * (journey.minutes + length), spare)
            begin = max(arrive, opens, min(eased, closes))
            in_hand.append(max(min(eased, begin) - arrive, 0.0))
            visits.append(Visit(node, arrive, begin, begin + length))
            clock, excess = begin + length, excess + lateness
            missed += [node] * (lateness > 0)
        overrun = max(clock - shift.limit - slack, 0)
        timetable = Schedule(tuple(visits), pause, travel, clock)
        walk = Walk(timetable, shift, tuple(missed), 0.0, overrun, excess + overrun)
        return Ridden(walk, tuple(journeys), tuple(in_hand))

    def _round(self, time: float, spare: float) -> float:
        """With time in hand, to a time of day that people would say."""
        leaves = self._compiled.trip.departure(self._tour)
        return STEP * round((leaves + time) / STEP) - leaves if spare else time

    def _journey(self, origin: int, destination: int, clock: float) -> Journey:
        """Its rides' times count from the tour's departure."""
        seconds = math.ceil(60 * clock - 1e-6)
        sites, moment = self._compiled.sites, self._departure + dt.timedelta(seconds=seconds)
        found = self._source.journey(sites[origin].position, sites[destination].position, moment)
        if not found.rides:
            return found
        setting_out = seconds / 60
        rides = (
            replace(ride, depart=setting_out + ride.depart, arrive=setting_out + ride.arrive)
            for ride in found.rides
        )
        return Journey(found.minutes + setting_out - clock, tuple(rides), found.line)
