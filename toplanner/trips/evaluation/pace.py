"""Time in hand. The Problem's legs and visits are longer by a share; the timetable shows it apart."""

from __future__ import annotations

import math
from typing import NamedTuple

from toplanner.checker import Schedule
from toplanner.problem import Problem, Shift

#: People say times in steps of so many minutes.
STEP = 5


class Event(NamedTuple):
    """A visit, the break or the tour's end, with its true times. `node` is None for the break.

    By the Problem it begins at `planned`, after `wait`. It may begin from `earliest` to `latest`.
    """

    node: int | None
    leg: float
    length: float
    planned: float
    wait: float
    earliest: float
    latest: float


class Timed(NamedTuple):
    arrive: float
    begin: float
    leave: float
    in_hand: float


def events_of(
    problem: Problem, shift: Shift, timetable: Schedule, pace_factor: float
) -> list[Event]:
    """`stretch` is the factor by which the Problem's times are longer than the true ones."""
    events, here, clock, pause = [], shift.start, 0.0, timetable.pause
    for made, visit in enumerate([*timetable.visits, None]):
        if pause and shift.pause and pause.after == made:
            window = shift.pause.earliest, shift.pause.latest
            events.append(
                Event(None, 0, shift.pause.length, pause.begin, pause.begin - clock, *window)
            )
        node = visit.node if visit else shift.end
        leg = round(float(problem.times[here, node]) / pace_factor, 9)
        if visit is None:
            due = shift.pause.latest if shift.pause and not pause else math.inf
            events.append(Event(node, leg, 0, timetable.duration, 0, 0, min(due, shift.limit)))
            break
        windows = shift.windows.get(node, ((0.0, math.inf),))
        window = next(w for w in windows if visit.begin <= w[1] + problem.tolerance)
        length = round(float(problem.visits[node]) / pace_factor, 9)
        events.append(Event(node, leg, length, visit.begin, visit.begin - visit.arrive, *window))
        here, clock = node, visit.leave
    return events


def as_planned(events: list[Event]) -> list[Timed]:
    return _with_times(events, [event.planned for event in events])


def in_steps(events: list[Event], departure: float) -> list[Timed]:
    """Each event begins at the round time nearest to the planned one that keeps every rule.

    `departure` is the time of day from which the times count.
    """
    latest = [events[-1].latest]
    for event, following in zip(events[-2::-1], events[:0:-1], strict=True):
        latest.append(min(event.latest, latest[-1] - following.leg - event.length))
    begins, clock = [], 0.0
    for event, last in zip(events, reversed(latest), strict=True):
        first = max(clock + event.leg, event.earliest)
        low = math.ceil((departure + first) / STEP - 1e-9)
        high = math.floor((departure + last) / STEP + 1e-9)
        nearest = min(max(round((departure + event.planned) / STEP), low), high)
        exact = max(first, min(event.planned, last))
        begins.append(max(STEP * nearest - departure, first) if low <= high else exact)
        clock = begins[-1] + event.length
    return _with_times(events, begins)


def _with_times(events: list[Event], begins: list[float]) -> list[Timed]:
    times, clock = [], 0.0
    for event, begin in zip(events, begins, strict=True):
        arrive, clock = min(clock + event.leg, begin), begin + event.length
        times.append(Timed(arrive, begin, clock, max(begin - arrive - event.wait, 0.0)))
    return times
