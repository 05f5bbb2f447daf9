"""Shows the spare time apart from the legs and visits, which the Problem lengthens by a share."""

from __future__ import annotations

import math
from typing import NamedTuple

from toplanner.hours.schedule import DAY
from toplanner.problem import Problem, Shift
from toplanner.trips.evaluation.timing import Evaluation, Step

#: People say times in steps of so many minutes.
STEP = 5


class Event(NamedTuple):
    """A step as the Problem times it, with the true lengths of its leg and of itself.

    It may begin from `earliest` to `latest`.
    """

    planned: Step
    leg: float
    length: float
    earliest: float
    latest: float


def events_of(problem: Problem, shift: Shift, found: Evaluation, pace_factor: float) -> list[Event]:
    """Return an event for each step. The Problem's times are `pace_factor` times the true ones."""
    events = []
    for step in found.steps:
        if step.kind == "break" and shift.pause:
            length = shift.pause.length
        else:
            length = round(float(problem.visits[step.node]) / pace_factor, 9)
        earliest, latest = step.window
        if step.missed_by:  # A rule that is violated anyway does not hold the other times back.
            latest = step.begin + 2 * DAY
        events.append(Event(step, round(step.leg / pace_factor, 9), length, earliest, latest))
    return events


def as_planned(events: list[Event]) -> list[Step]:
    """Return the steps with their true lengths, each beginning when the Problem has it begin."""
    return _beginning_at(events, [event.planned.begin for event in events])


def at_round_times(events: list[Event], departure: float) -> list[Step]:
    """Return the steps with their true lengths, each at the nearest round time that keeps the rules.

    `departure` is the time of day from which the times count.
    """
    latest = [events[-1].latest]
    for event, following in zip(events[-2::-1], events[:0:-1], strict=True):
        latest.append(min(event.latest, latest[-1] - following.leg - event.length))
    begins, clock = [], 0.0
    for event, last in zip(events, reversed(latest), strict=True):
        first, planned = max(clock + event.leg, event.earliest), event.planned.begin
        low = math.ceil((departure + first) / STEP - 1e-9)
        high = math.floor((departure + last) / STEP + 1e-9)
        nearest = min(max(round((departure + planned) / STEP), low), high)
        exact = max(first, min(planned, last))
        begins.append(max(STEP * nearest - departure, first) if low <= high else exact)
        clock = begins[-1] + event.length
    return _beginning_at(events, begins)


def _beginning_at(events: list[Event], begins: list[float]) -> list[Step]:
    steps, clock = [], 0.0
    for (planned, leg, length, _, _), begin in zip(events, begins, strict=True):
        arrive, clock = min(clock + leg, begin), begin + length
        in_hand = max(begin - arrive - (planned.begin - planned.arrive), 0.0)
        steps.append(
            planned._replace(leg=leg, arrive=arrive, begin=begin, leave=clock, in_hand=in_hand)
        )
    return steps
