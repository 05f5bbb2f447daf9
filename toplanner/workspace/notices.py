"""Holds what a tab has to tell its user, and decides how long each notice stays."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

#: An error or a report stays until the user's next action. An echo only confirms the last action.
Kind = Literal["error", "report", "news", "echo"]
MAX_NOTICES = 3
#: A notice that has been on show for less than this long survives the user's next action.
READING_SECONDS = 3.0
SHOWING_SECONDS = {"error": float("inf"), "report": float("inf"), "news": 15.0, "echo": 5.0}


@dataclass
class Notice:
    """One thing to tell the user. Its time starts to run when it is first shown."""

    text: str
    kind: Kind
    shown_at: float | None = None

    @property
    def age(self) -> float:
        """The seconds for which the notice has been on show."""
        return 0.0 if self.shown_at is None else time.monotonic() - self.shown_at

    @property
    def seconds_left(self) -> float:
        """The seconds until the notice goes by itself."""
        return SHOWING_SECONDS[self.kind] - self.age


class Notices:
    """The latest few notices of one tab."""

    def __init__(self) -> None:
        self._all: list[Notice] = []

    def tell(self, text: str, kind: Kind = "news") -> None:
        """Add a notice, in place of any earlier one with the same text."""
        self._keep(lambda notice: notice.text != text)
        self._all = [*self._all, Notice(text, kind)][-MAX_NOTICES:]

    def to_show(self) -> list[Notice]:
        """Return the notices whose time is not up, and note that they are now on show."""
        self._keep(lambda notice: notice.seconds_left > 0)
        for notice in self._all:
            notice.shown_at = notice.shown_at or time.monotonic()
        return self._all

    def make_room(self) -> None:
        """Drop the echoes and whatever the user has had time to read. Call it at each new action."""
        self._keep(lambda notice: notice.kind != "echo" and notice.age < READING_SECONDS)

    def clear(self) -> None:
        """Drop every notice."""
        self._all = []

    def _keep(self, wanted: Callable[[Notice], bool]) -> None:
        self._all = list(filter(wanted, self._all))
