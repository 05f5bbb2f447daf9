"""One task's journey through an executor."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable
from enum import StrEnum
from typing import Any, Protocol

#: Picklable, and called with the keywords `on_progress` and `should_stop`.
Task = Callable[..., Any]


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class Job:
    """`latest` is the last progress, and in the end the result. It outlives a failure.

    `listener` is called after each change, from another thread.
    """

    def __init__(
        self,
        task: Task,
        seconds: float,
        listener: Callable[[Job], None] | None = None,
        is_first_plan: bool = False,
    ) -> None:
        self.task = task
        #: The task's own time limit. One that overruns it is ended.
        self.seconds = seconds
        #: Whether the task only searches for a first plan, and so need not wait for any compiling.
        self.is_first_plan = is_first_plan
        #: Whether it runs in the stand-in. A full solve follows, so only a refusal counts as an error there.
        self.in_stand_in = False
        self.state = State.QUEUED
        self.latest: Any = None
        self.error = ""
        #: Whether the error lies in the input, so that trying again is useless.
        self.refused = False
        #: Whether the executor failed, rather than the task.
        self.lost = False
        self.started_at: float | None = None
        self.stopped_at: float | None = None
        self._listener = listener
        self._ended = threading.Event()
        self._lock = threading.RLock()

    @property
    def active(self) -> bool:
        return not self._ended.is_set()

    @property
    def elapsed(self) -> float:
        return 0.0 if self.started_at is None else time.monotonic() - self.started_at

    def stop(self) -> None:
        """Asks the task to end with what it has."""
        with self._lock:
            self.stopped_at = self.stopped_at or time.monotonic()
            if self.state is not State.QUEUED:
                return
            self.state = State.DONE
        self.end()

    def wait(self, timeout: float | None = None) -> bool:
        return self._ended.wait(timeout)

    def begin(self) -> bool:
        """False if the job was stopped while it waited."""
        with self._lock:
            if self.state is not State.QUEUED:
                return False
            self.state, self.started_at = State.RUNNING, time.monotonic()
            return True

    def update(self, latest: Any) -> None:
        # The time limit starts again after a wait that does not count towards it.
        if any(getattr(report, "waiting_for", "") for report in (self.latest, latest)):
            self.started_at = time.monotonic()
        self.latest = latest
        if self._listener:
            self._listener(self)

    def end(self, error: str = "", refused: bool = False) -> None:
        if error and self.in_stand_in and not refused:
            logging.getLogger("toplanner").warning("The stand-in gave no first plan. %s", error)
            error, self.lost = "", False
        self.error, self.refused = error, refused
        self.state = State.FAILED if error else State.DONE
        try:
            if self._listener:
                self._listener(self)
        finally:
            self._ended.set()


class Executor(Protocol):
    @property
    def slots(self) -> int:
        """How many jobs can run at once."""

    def submit(self, job: Job) -> Job: ...

    def close(self) -> None: ...
