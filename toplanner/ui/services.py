"""What all visitors of one server share."""

from __future__ import annotations

import atexit
import threading

from toplanner import config
from toplanner.jobs.pool import Pool

_lock = threading.Lock()
_pools: list[Pool] = []


def pool() -> Pool:
    with _lock:
        if not _pools:
            _pools.append(Pool(config.workers(), warm=2))
            atexit.register(_pools[0].close)
        return _pools[0]
