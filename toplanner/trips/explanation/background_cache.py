"""The last few answers of slow work, for callers that ask often and cannot always wait."""

from __future__ import annotations

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")
RETRY_SECONDS = 15.0


class _Answer(Generic[T]):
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
    def worth_retrying(self) -> bool:
        failed = self.ready.is_set() and self.value is None
        return failed and time.monotonic() > self.asked_at + RETRY_SECONDS


class BackgroundCache(Generic[T]):
    def __init__(self, size: int) -> None:
        self._size = size
        self._answers: OrderedDict[Hashable, _Answer[T]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, work: Callable[[], T | None], patience: float | None) -> T | None:
        """None if the work failed, or is still going on `patience` seconds after it began."""
        with self._lock:
            answer = self._answers.pop(key, None)
            if answer is None or answer.worth_retrying:
                answer = _Answer(work)
            self._answers[key] = answer
            if len(self._answers) > self._size:
                self._answers.popitem(last=False)
        waited = time.monotonic() - answer.asked_at
        answer.ready.wait(None if patience is None else max(patience - waited, 0))
        return answer.value
