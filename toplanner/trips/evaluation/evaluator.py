"""Times for stops in a given order, even where they break rules. Only a person's plan needs that."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from toplanner.checker import BrokenPlanError, Pause, Schedule, Visit, schedule
from toplanner.hours.schedule import DAY
from toplanner.problem import Shift, Window
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.model.trip import Trip
from toplanner.trips.rules.windows import visit_windows

#: How far beyond a day's end the opening hours are looked up.
OVERTIME = 2 * DAY


class Walk(NamedTuple):
    """`shift` has the rules widened just so far that `timetable` keeps them."""

    timetable: Schedule
    shift: Shift
    #: The nodes whose visit begins outside their windows.
    missed: tuple[int, ...] = ()
    #: By how much the break begins, and the tour ends, too late.
    late_break: float = 0.0
    overrun: float = 0.0
    #: All of that as one time, which is zero for a tour that keeps the rules.
    excess: float = 0.0


def with_overtime(trip: Trip, tour: int) -> Trip:
    settings = trip.settings
    longer = replace(settings.day(tour), tmax=settings.limit(tour) + OVERTIME)
    return trip.with_settings(days=settings.days_with(tour, longer))


class RouteEvaluator:
    """For one tour. The Problem's windows stop at Tmax, so it looks further by itself."""

    def __init__(self, compiled: CompiledTrip, tour: int) -> None:
        self._compiled, self._problem, self._tour = compiled, compiled.problem, tour
        self._shift, self._longer = (
            compiled.problem.shifts[tour],
            with_overtime(compiled.trip, tour),
        )
        self._windows: dict[int, tuple[Window, ...] | None] = {}

    def walk(self, stops: Sequence[int]) -> Walk:
        """The checker's timetable if there is one, and else the one that is least over."""
        if timetable := schedule(self._problem, self._shift, stops):
            return Walk(timetable, self._shift)
        for leg in pairwise([self._shift.start, *stops, self._shift.end]):
            if math.isinf(self._problem.times[leg]):
                origin, destination = (self._compiled.sites[node].name for node in leg)
                raise BrokenPlanError(
                    f"The travel times have no way from {origin} to {destination}."
                )
        choices = [None, *range(len(stops) + 1)] if self._shift.pause else [None]
        walks = filter(None, (self._walk(stops, pause_after) for pause_after in choices))
        return min(walks, key=lambda walk: (walk.excess, walk.timetable.duration))

    def _walk(self, stops: Sequence[int], pause_after: int | None) -> Walk | None:
        shift, slack, rule = self._shift, self._problem.tolerance, self._shift.pause
        clock = travel = late_break = excess = 0.0
        visits, missed, pause, windows = [], [], None, {}
        for made, leg in enumerate(pairwise([shift.start, *stops, shift.end])):
            if rule and made == pause_after:
                begin, late_break = max(clock, rule.earliest), max(clock - rule.latest - slack, 0)
                pause, clock = Pause(made, begin, begin + rule.length), begin + rule.length
            way, node = float(self._problem.times[leg]), leg[1]
            travel, clock = travel + way, clock + way
            if made < len(stops):
                window, lateness = self.window_for(node, clock)
                windows[node], excess = (window,), excess + lateness
                missed += [node] * (lateness > 0)
                begin = max(clock, window[0])
                visits.append(Visit(node, clock, begin, begin + float(self._problem.visits[node])))
                clock = visits[-1].leave
        if rule and not pause and clock > rule.latest + slack:
            return None
        overrun = max(clock - shift.limit - slack, 0)
        widened = Shift(
            shift.start,
            shift.end,
            clock + OVERTIME if overrun else shift.limit,
            windows,
            replace(rule, latest=pause.begin + OVERTIME) if rule and pause and late_break else rule,
        )
        timetable = Schedule(tuple(visits), pause, travel, clock)
        excess = max(excess + late_break + overrun, slack)
        return Walk(timetable, widened, tuple(missed), late_break, overrun, excess)

    def window_for(self, node: int, arrive: float) -> tuple[Window, float]:
        """And by how much it is missed. Nobody waits for an opening after the day's end."""
        if node not in self._windows:
            index = self._compiled.indices[node]
            self._windows[node] = visit_windows(self._longer, index, self._tour)
        if (every := self._windows[node]) is None:
            return (0.0, math.inf), 0.0
        today = [window for window in every if window[0] <= max(self._shift.limit, arrive)]
        for window in today:
            if arrive <= window[1] + self._problem.tolerance:
                return window, 0.0
        return (0.0, math.inf), arrive - today[-1][1] if today else self._shift.limit + arrive + 1
