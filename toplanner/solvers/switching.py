"""Python's thread switch interval, which the provers need shorter while they race."""

from __future__ import annotations

import contextlib
import sys
import threading
from collections.abc import Iterator

QUICK_SECONDS = 2e-4
_lock = threading.Lock()
#: The caller's own interval, once for each solve that is under way.
_usual: list[float] = []


@contextlib.contextmanager
def quick_switching() -> Iterator[None]:
    """A prover takes the GIL back after every kernel or solve, and by default waits 5 ms for it each time.

    Solves may overlap, so only the last to end puts the interval back.
    """
    with _lock:
        _usual.append(_usual[0] if _usual else sys.getswitchinterval())
        sys.setswitchinterval(min(QUICK_SECONDS, _usual[0]))
    try:
        yield
    finally:
        with _lock:
            interval = _usual.pop()
            if not _usual:
                sys.setswitchinterval(interval + 1e-7)  # Python rounds down to a microsecond.
