"""Times the stops of one tour in a given order, and finds the rules that they violate.

Travel times may come from a matrix or from a timetable. `checker.py` decides independently whether
a tour is valid, and a property test holds the two together.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from toplanner.checker import Pause
from toplanner.problem import Floats, Shift, Window
from toplanner.trips.model.itinerary import Violation, ViolationKind

#: The travel time from one node to another when setting out at a time. Infinite for no way.
LegTime = Callable[[int, int, float], float]
ANY_TIME: Window = (0.0, math.inf)
#: The excess and the duration of a tour that cannot be made. It is finite, so it can be subtracted.
NO_WAY_TIME = 1e30


@dataclass(frozen=True)
class TourRules:
    """What `evaluate` needs to know of a tour. All times count from its departure."""

    #: Gives the start, the end, the limit and the break. Its windows are not read.
    shift: Shift
    #: Returns the windows in which a visit to a node may begin, or None if any time will do.
    windows: Callable[[int], Sequence[Window] | None]
    #: The length of a visit to each node, and each node's place in the trip.
    visits: Floats | Sequence[float]
    indices: Sequence[int]
    #: How far rounding may take a time past its limit.
    tolerance: float
    #: Returns when to begin after an arrival, given the length of the leg and the visit together.
    #: Without it, every visit begins as early as it can.
    with_time_in_hand: Callable[[float, float], float] | None = None
    #: If false, the break is tried only where it is on time and waits least, to look up fewer legs.
    tries_every_break: bool = True


class Step(NamedTuple):
    """A visit, the break or the return to the end, with its times."""

    kind: Literal["visit", "break", "end"]
    #: Where it takes place. The break is taken at the node before it.
    node: int
    #: The travel time from the step before.
    leg: float
    arrive: float
    begin: float
    leave: float
    #: The window that it begins in, or for the break and the end, that it should begin in.
    window: Window
    #: The time by which it misses its rule, or 0.
    missed_by: float = 0.0
    #: How much of the time from `arrive` to `begin` is spare time.
    in_hand: float = 0.0
    #: Whether it is a visit that takes the place of the break.
    is_host: bool = False


class Evaluation(NamedTuple):
    """The timed steps of a tour, and its violations: those of visits, the break and the end.

    If a leg cannot be made, the steps stop before it, and NO_WAY is the only violation.
    """

    steps: tuple[Step, ...]
    violations: tuple[Violation, ...]
    #: The sum of the violations' amounts. It is 0 just if the tour keeps every rule.
    excess: float
    duration: float

    @property
    def has_way(self) -> bool:
        """Whether every leg can be made."""
        return bool(self.steps) and self.steps[-1].kind == "end"

    @property
    def visits(self) -> list[Step]:
        """The steps that are visits."""
        return [step for step in self.steps if step.kind == "visit"]

    @property
    def travel(self) -> float:
        """The time spent on the way."""
        return sum((step.leg for step in self.steps), 0.0)

    @property
    def pause(self) -> Pause | None:
        """The break, if one is taken between two stops."""
        breaks = (Pause(k, s.begin, s.leave) for k, s in enumerate(self.steps) if s.kind == "break")
        return next(breaks, None)


def evaluate(day: TourRules, stops: Sequence[int], leg_time: LegTime) -> Evaluation:
    """Time the stops in their order, with the break where it gives the least excess.

    Of timings with equal excess, the one that ends first is chosen, and then the earliest break.
    """
    unbroken, rule = _timed(day, stops, leg_time, None), day.shift.pause
    if rule is None or not unbroken.has_way:
        return unbroken
    owes_break = unbroken.duration > rule.latest + day.tolerance
    hosts = [k for k, node in enumerate(stops) if node in rule.hosts]
    if not (owes_break or (unbroken.excess and (hosts or day.tries_every_break))):
        return unbroken
    positions = range(len(stops) + 1)
    if not day.tries_every_break:
        leaves = [0.0, *(step.leave for step in unbroken.visits)]
        # Of the stops that end before the break may begin, only the last is worth waiting at.
        first = max(k for k in positions if leaves[k] <= rule.earliest)
        positions = range(first, max(k for k in positions if leaves[k] <= rule.latest) + 1)
    timings = [] if owes_break else [unbroken]
    hosted = (_timed(day, stops, leg_time, position, is_hosted=True) for position in hosts)
    timings += (timing for timing in hosted if any(step.is_host for step in timing.steps))
    timings += (_timed(day, stops, leg_time, position) for position in positions)
    return min(timings, key=lambda timing: (timing.excess, timing.duration))


def _timed(
    day: TourRules,
    stops: Sequence[int],
    leg_time: LegTime,
    break_after: int | None,
    is_hosted: bool = False,
) -> Evaluation:
    """Time the stops with the break after so many of them, or with no break for None.

    With `is_hosted`, the visit that comes next takes the place of the break.
    """
    shift, rule, steps = day.shift, day.shift.pause, list[Step]()
    here, clock, late_break = shift.start, 0.0, 0.0
    violations = []
    for made, node in enumerate([*stops, shift.end]):
        if rule and made == break_after and not is_hosted:
            begin, window = max(clock, rule.earliest), (rule.earliest, rule.latest)
            late_break, leave = max(clock - rule.latest - day.tolerance, 0), begin + rule.length
            steps.append(Step("break", here, 0.0, clock, begin, leave, window, late_break))
            clock = leave
        leg = leg_time(here, node, clock)
        if leg == math.inf:
            no_way = Violation(ViolationKind.NO_WAY)
            return Evaluation(tuple(steps), (no_way,), NO_WAY_TIME, NO_WAY_TIME)
        if made < len(stops):
            step = _visit(day, node, leg, clock + leg, is_hosted and made == break_after)
            if step.missed_by:
                index = day.indices[node]
                violations.append(Violation(ViolationKind.WINDOW, index, step.missed_by))
        else:
            step = _end(day, leg, clock + leg, has_rested=break_after is not None)
        steps.append(step)
        here, clock = node, step.leave
    if late_break:
        violations.append(Violation(ViolationKind.LATE_BREAK, amount=late_break))
    if overtime := steps[-1].missed_by:
        violations.append(Violation(ViolationKind.OVERTIME, amount=overtime))
    excess = sum((violation.amount for violation in violations), 0.0)
    return Evaluation(tuple(steps), tuple(violations), excess, clock)


def _visit(day: TourRules, node: int, leg: float, arrive: float, is_host: bool) -> Step:
    length, windows, rule = float(day.visits[node]), day.windows(node), day.shift.pause
    if rule and node in rule.hosts:
        given = [ANY_TIME] if windows is None else windows
        windows = rule.hosting(node, length, given) if is_host else rule.apart(node, given)
    window, missed_by = _window_for(day, windows, arrive)
    # A long visit that misses the break's time is only an ordinary one, with the break still owed.
    is_host = is_host and not (missed_by and rule and node in rule.inside)
    begin, in_hand = max(arrive, window[0]), 0.0
    if day.with_time_in_hand:
        # The spare time comes first: whoever is early begins early, and so catches the bus.
        eased = day.with_time_in_hand(arrive, leg + length)
        begin = max(begin, min(eased, window[1]))
        in_hand = max(min(eased, begin) - arrive, 0.0)
    return Step(
        "visit", node, leg, arrive, begin, begin + length, window, missed_by, in_hand, is_host
    )


def _end(day: TourRules, leg: float, arrive: float, has_rested: bool) -> Step:
    shift = day.shift
    end = max(arrive, day.with_time_in_hand(arrive, leg)) if day.with_time_in_hand else arrive
    due = min(shift.limit, shift.pause.latest) if shift.pause and not has_rested else shift.limit
    overtime = max(end - shift.limit - day.tolerance, 0)
    return Step("end", shift.end, leg, arrive, end, end, (0.0, due), overtime, end - arrive)


def _window_for(
    day: TourRules, windows: Sequence[Window] | None, arrive: float
) -> tuple[Window, float]:
    """Return the opening window for an arrival at `arrive`, and the time by which it is missed.

    Nobody waits for an opening after the tour's limit. A place that has not opened by then counts
    as missed by more than the whole tour, which is worse than any late arrival.
    """
    if windows is None:
        return ANY_TIME, 0.0
    missed_by, horizon = day.shift.limit + arrive + 1, max(day.shift.limit, arrive) + day.tolerance
    for window in windows:
        if window[0] > horizon:
            break
        if arrive <= window[1] + day.tolerance:
            return window, 0.0
        missed_by = arrive - window[1]
    return ANY_TIME, missed_by
