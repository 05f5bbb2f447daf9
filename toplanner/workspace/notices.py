"""What a tab has to tell its user, and for how long."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

#: An error or a report stays until the user goes on. An echo only confirms what the user has just done.
Kind = Literal["error", "report", "news", "echo"]
MOST = 3
#: The next action leaves a notice that has been on show for less than this.
READING_SECONDS = 3.0
SHOWING_SECONDS = {"error": float("inf"), "report": float("inf"), "news": 15.0, "echo": 5.0}


@dataclass
class Notice:
    text: str
    kind: Kind
    shown_at: float | None = None

    @property
    def age(self) -> float:
        return 0.0 if self.shown_at is None else time.monotonic() - self.shown_at

    @property
    def seconds_left(self) -> float:
        return SHOWING_SECONDS[self.kind] - self.age


class Notices:
    def __init__(self) -> None:
        self._all: list[Notice] = []

    def tell(self, text: str, kind: Kind = "news") -> None:
        self._keep(lambda notice: notice.text != text)
        self._all = [*self._all, Notice(text, kind)][-MOST:]

    def to_show(self) -> list[Notice]:
        self._keep(lambda notice: notice.seconds_left > 0)
        for notice in self._all:
            notice.shown_at = notice.shown_at or time.monotonic()
        return self._all

    def make_room(self) -> None:
        """For when the user does the next thing."""
        self._keep(lambda notice: notice.kind != "echo" and notice.age < READING_SECONDS)

    def clear(self) -> None:
        self._all = []

    def _keep(self, wanted: Callable[[Notice], bool]) -> None:
        self._all = list(filter(wanted, self._all))
