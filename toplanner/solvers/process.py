"""The settings of the whole process that a solve changes for as long as it runs."""

from __future__ import annotations

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache

from threadpoolctl import ThreadpoolController

QUICK_SECONDS = 2e-4
Undo = Callable[[], None]


class Setting:
    """Solves may overlap, so the first to begin makes the change, and the last to end undoes it."""

    def __init__(self, change: Callable[[], Undo]) -> None:
        self._change, self._lock, self._users = change, threading.Lock(), 0

    @contextlib.contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._undo = self._change()
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._undo()


@Setting
def quick_switching() -> Undo:
    """A prover takes the GIL back after every kernel, and by default waits 5 ms for it each time."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(min(QUICK_SECONDS, usual))
    return lambda: sys.setswitchinterval(usual + 1e-7)  # Python rounds down to a microsecond.


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@Setting
def one_blas_thread() -> Undo:
    """NumPy would spread each small product over all cores, whatever the solve's own threads."""
    undo: Undo = _thread_pools().limit(limits=1, user_api="blas").restore_original_limits
    return undo
