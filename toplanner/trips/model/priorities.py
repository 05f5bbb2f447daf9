"""Priorities, which stand in for scores where a list has none."""

from __future__ import annotations

from typing import Literal

from toplanner.messages.reading import NO_SCORE_COLUMN, PRIORITY_SCORES
from toplanner.trips.model.places import Places

Priority = Literal["low", "normal", "high"]
#: A place of one priority is worth about three of the next, so nothing on a list is worthless.
SCORES: dict[Priority, float] = {"low": 10.0, "normal": 30.0, "high": 100.0}
#: The same for a list in which every place scored 1 to begin with.
PLAIN_SCORES: dict[Priority, float] = {"low": 0.3, "normal": 1.0, "high": 3.0}
#: Fame adds less than the step between two priorities.
MOST_FAME_POINTS = 9


def fame_points(fame: float) -> int:
    """Return what a place gains over the others of its priority by its fame."""
    return min(int(fame // 8), MOST_FAME_POINTS)


def scale_of(places: Places) -> dict[Priority, float] | None:
    """Return the score of each priority, or None if the places have scores of their own."""
    if PRIORITY_SCORES.find_in(places.warnings):
        return SCORES
    return PLAIN_SCORES if NO_SCORE_COLUMN.find_in(places.warnings) and not places.planar else None


def priority_of(score: float, scale: dict[Priority, float]) -> Priority:
    """Return the highest priority whose score that one reaches."""
    return "high" if score >= scale["high"] else "normal" if score >= scale["normal"] else "low"


def with_priority(score: float, priority: Priority, scale: dict[Priority, float]) -> float:
    """Return the score for another priority, with the same points for fame."""
    extra = score - scale[priority_of(score, scale)]
    return scale[priority] + (extra if scale is SCORES and 0 <= extra <= MOST_FAME_POINTS else 0)
