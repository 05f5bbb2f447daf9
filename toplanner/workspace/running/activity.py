"""Runs long work in a thread, so that it goes on when the visitor's tab is closed."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable

from toplanner.errors import ToplannerError, describe


class Activity:
    """A thread that runs `work(should_stop)`. If that fails, `error` says why."""

    def __init__(self, work: Callable[[Callable[[], bool]], object]) -> None:
        self.error = ""
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def active(self) -> bool:
        """Whether the work is still going on."""
        return self._thread.is_alive()

    @property
    def stopping(self) -> bool:
        """Whether the work has been asked to stop."""
        return self._stop.is_set()

    def stop(self) -> None:
        """Ask the work to stop, without waiting for it."""
        self._stop.set()

    def wait(self, timeout: float | None = None) -> None:
        """Wait until the work ends, or for `timeout` seconds."""
        self._thread.join(timeout)

    def _run(self, work: Callable[[Callable[[], bool]], object]) -> None:
        try:
            work(self._stop.is_set)
        except Exception as error:
            if not isinstance(error, ToplannerError):
                logging.getLogger("toplanner").exception("Background work failed")
            self.error = describe(error)
