"""Keeps Python's garbage collector from slowing down the start of a process."""

from __future__ import annotations

import contextlib
import gc
from collections.abc import Iterator


@contextlib.contextmanager
def without_collector() -> Iterator[None]:
    """Load modules with the collector off, and keep what they made out of all later collections.

    Loading makes little garbage, and looking for it would take a fifth of the time.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
