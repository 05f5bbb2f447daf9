"""Caches the results of slow work, for callers that ask often and cannot always wait."""

from __future__ import annotations

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")
#: Work that failed is tried again once this long has passed since it began.
RETRY_SECONDS = 15.0


class _Answer(Generic[T]):
    """One piece of work in a thread of its own. Its `value` stays None if the work fails."""

    def __init__(self, work: Callable[[], T | None]) -> None:
        self.value: T | None = None
        self.asked_at = time.monotonic()
        self.ready = threading.Event()
        threading.Thread(target=self._run, args=(work,), name="toplanner-memo", daemon=True).start()

    def _run(self, work: Callable[[], T | None]) -> None:
        try:
            self.value = work()
        finally:
            self.ready.set()

    @property
    def is_due_for_retry(self) -> bool:
        failed = self.ready.is_set() and self.value is None
        return failed and time.monotonic() > self.asked_at + RETRY_SECONDS


class BackgroundCache(Generic[T]):
    """Runs each piece of work in the background, and keeps the last `size` results that were used."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._answers: OrderedDict[Hashable, _Answer[T]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, work: Callable[[], T | None], patience: float | None) -> T | None:
        """Return the result for that key, starting the work if need be.

        The result is None if the work failed, or is still going on `patience` seconds after it
        began.
        """
        with self._lock:
            answer = self._answers.pop(key, None)
            if answer is None or answer.is_due_for_retry:
                answer = _Answer(work)
            self._answers[key] = answer
            if len(self._answers) > self._size:
                self._answers.popitem(last=False)
        waited = time.monotonic() - answer.asked_at
        answer.ready.wait(None if patience is None else max(patience - waited, 0))
        return answer.value
