"""Lets a thread be paused from outside, at the points where it asks whether to stop."""

from __future__ import annotations

import threading


class Pausable(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="toplanner-solver")
        self.has_turn = threading.Event()
        self.has_turn.set()


def wait_for_turn() -> None:
    """The caller must hold no lock."""
    if isinstance(thread := threading.current_thread(), Pausable):
        thread.has_turn.wait()
