"""Evaluates a tour on the public transport timetable, where a leg's time depends on when it begins."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from toplanner.maps.transit import Journey, Ride
from toplanner.messages.evaluation import NOTHING_RUNS
from toplanner.plan import Tours
from toplanner.travel.position import Position
from toplanner.travel.straight import length_km
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.evaluator import overtime_rules, partner_of, with_day_violations
from toplanner.trips.evaluation.pace import STEP
from toplanner.trips.evaluation.timing import Evaluation, evaluate
from toplanner.trips.evaluation.tours import pause_of, stop_of
from toplanner.trips.evaluation.violations import with_violations
from toplanner.trips.model.itinerary import Tour
from toplanner.trips.sources.transit import PublicTransport

#: The shares of the pace's spare time that are tried. A late bus may use up half of it.
SHARES_IN_HAND = (1.0, 0.5)


class TimetableEvaluator:
    """Times any order of stops on one tour by public transport. Its times are those to show.

    `tours` is the plan that it is part of. The day's other outing there counts towards its limits.
    """

    def __init__(self, compiled: CompiledTrip, tour: int, tours: Tours = ()) -> None:
        trip, outing = compiled.trip, compiled.outings[tour]
        assert outing.date
        assert isinstance(compiled.source, PublicTransport)
        self._compiled, self._outing, self._source = compiled, outing, compiled.source
        midnight = dt.datetime.combine(outing.date, dt.time())
        self._departure = midnight + dt.timedelta(minutes=outing.departure)
        visits = [trip.visit(index) for index in compiled.indices]
        rules = replace(overtime_rules(compiled, tour), visits=visits, tries_every_break=False)
        self._rules_to_try = [rules]
        if spare := trip.pace_factor - 1:
            self._rules_to_try = [
                replace(rules, with_time_in_hand=partial(self._with_time_in_hand, share * spare))
                for share in SHARES_IN_HAND
            ]
        self._tour, self._beside = tour, dict[str, float]()
        if tours and compiled.day_limits and (partner := partner_of(compiled, tour)) is not None:
            other = TimetableEvaluator(compiled, partner)
            self._beside = other._used(other._timing(tours[partner]))

    def evaluate(self, stops: Sequence[int]) -> Evaluation:
        """Return a timing of the nodes that keeps the rules, or else the one with least excess."""
        found = self._timing(stops)
        own = self._used(found) if self._compiled.day_limits else {}
        used = {name: amount + self._beside.get(name, 0.0) for name, amount in own.items()}
        return with_day_violations(self._compiled, self._tour, stops, found, used)

    def leg_amounts(self, stops: Sequence[int]) -> dict[str, dict[tuple[int, int], float]]:
        """Return what each leg between these nodes really uses, by the names of the day's limits."""
        return self._leg_amounts(self._timing(stops))

    def _leg_amounts(self, found: Evaluation) -> dict[str, dict[tuple[int, int], float]]:
        nodes = (step.node for step in found.steps if step.kind != "break")
        legs = pairwise([self._rules_to_try[0].shift.start, *nodes])
        journeys, sites = dict(zip(legs, self._journeys(found), strict=True)), self._compiled.sites
        return {
            "max_km": {
                (a, b): self._source.km_on_foot(sites[a].position, sites[b].position, journey)
                for (a, b), journey in journeys.items()
            },
            "max_travel": {leg: journey.minutes for leg, journey in journeys.items()},
        }

    def _used(self, found: Evaluation) -> dict[str, float]:
        """Return the distance on foot and the time on the way, by the names of their limits."""
        return {name: math.fsum(legs.values()) for name, legs in self._leg_amounts(found).items()}

    def _timing(self, stops: Sequence[int]) -> Evaluation:
        for rules in self._rules_to_try:
            found = evaluate(rules, stops, lambda *leg: self._journey(*leg).minutes)
            if not found.excess:
                break
        return found

    def retimed(self, tour: Tour) -> Tour:
        """Return the tour with the timetable's times, rides and lines, and the rules it violates."""
        compiled = self._compiled
        found = self.evaluate([compiled.node_of[stop.index] for stop in tour.stops])
        if not found.has_way:
            return replace(tour, breaches=(replace(found.violations[0], text=NOTHING_RUNS()),))
        path, rides = list[Position](), list[Ride]()
        legs = zip(pairwise(tour.points), self._journeys(found), strict=True)
        for leg, (ends, journey) in enumerate(legs):
            for ride in journey.rides:
                span = len(path) + ride.span[0], len(path) + ride.span[1]
                rides.append(replace(ride, leg=leg, span=span))
            path += journey.line or self._source.path(ends)
        in_hand = tuple(step.in_hand for step in found.steps)
        tour = replace(
            tour,
            stops=tuple(stop_of(compiled, self._outing, step) for step in found.visits),
            duration=found.duration,
            travel=found.travel,
            pause=pause_of(compiled, self._outing, found),
            path=tuple(path),
            in_hand=in_hand if compiled.trip.pace_factor > 1 else (),
            on_time=None,  # The model of delays knows nothing of a missed bus.
            km=length_km(path) if len(path) > 1 else 0.0,
            rides=tuple(rides),
            walk_km=self._used(found)["max_km"],
        )
        return with_violations(compiled.trip, self._outing, tour, found.violations)

    def _with_time_in_hand(self, share: float, arrive: float, length: float) -> float:
        """Return `arrive` plus that share of `length`, at a time of day that people would say."""
        leaves = self._outing.departure
        return STEP * round((leaves + (arrive + share * length)) / STEP) - leaves

    def _journeys(self, found: Evaluation) -> list[Journey]:
        """Return the journey of each leg. The source remembers those that it has looked up."""
        journeys, here, clock = [], self._rules_to_try[0].shift.start, 0.0
        for step in found.steps:
            if step.kind != "break":
                journeys.append(self._journey(here, step.node, clock))
            here, clock = step.node, step.leave
        return journeys

    def _journey(self, origin: int, destination: int, clock: float) -> Journey:
        """Return the journey that sets out at `clock`, with its rides timed from the departure."""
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
