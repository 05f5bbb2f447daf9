"""Opening hours, read by one path: text -> tokens -> phrases -> statements -> Schedule."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from toplanner.hours.objects import as_text
from toplanner.hours.phrases import phrases_of
from toplanner.hours.rules import rules_of
from toplanner.hours.schedule import Schedule
from toplanner.hours.statements import statements_of
from toplanner.hours.tokens import tokens_of

LONGEST_TEXT = 4_000
NEVER_OPEN = "it is never open"


@lru_cache(maxsize=32_768)
def read_hours(text: str) -> Schedule:
    """Never raises. What cannot be read is in the result's `unread`."""
    written = as_text(text) if len(text) <= LONGEST_TEXT else ""
    tokens = tokens_of(written)
    phrases, guesses = phrases_of(tokens)
    statements, more_guesses = statements_of(phrases)
    schedule = rules_of(statements, written, tokens)
    if not schedule.rules:
        return Schedule(unread=(text,))
    doubts = [*guesses, *more_guesses, *schedule.doubts, *[NEVER_OPEN] * schedule.is_never_open]
    return replace(schedule, doubts=tuple(dict.fromkeys(doubts)))
