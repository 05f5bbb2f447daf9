"""What all visitors of one server share."""

from __future__ import annotations

import atexit
import threading
import weakref
from collections import deque

from toplanner import config, readers
from toplanner.jobs.job import Job
from toplanner.jobs.pool import Pool
from toplanner.solvers.options import Options
from toplanner.storage.notebook import Notebook
from toplanner.storage.store import Store, new_id
from toplanner.ui.workspace import Workspace

RECENT_TRIPS = 20

_lock = threading.RLock()
_pools: list[Pool] = []
#: Two tabs on one trip share its workspace, and a reload finds its running jobs.
_open: weakref.WeakValueDictionary[str, Workspace] = weakref.WeakValueDictionary()
#: Kept in memory for a while, so that they survive a reload even where nothing can be saved.
_recent: deque[Workspace] = deque(maxlen=RECENT_TRIPS)
_example_jobs: deque[Job] = deque(maxlen=RECENT_TRIPS)


def pool() -> Pool:
    with _lock:
        if not _pools:
            _pools.append(Pool(config.workers(), warm=2))
            atexit.register(_pools[0].close)
        return _pools[0]


def find_workspace(trip_id: str) -> Workspace | None:
    with _lock:
        if space := _open.get(trip_id):
            return None if space.deleted else space
        notebook = Store(config.home()).load(trip_id)
        return _register(trip_id, notebook) if notebook else None


def new_workspace(notebook: Notebook) -> Workspace:
    space = _register(new_id(), notebook)
    space.save()
    return space


def example_workspace() -> Workspace:
    """The example is solved once for all visitors."""
    trip = readers.read("example")[0].with_settings(tours=2)
    space = new_workspace(Notebook(trip, Options(time_limit=min(10, config.longest_solve()))))
    with _lock:
        ended = [job for job in _example_jobs if not (job.active or job.error or job.stopped_at)]
        if ended:
            space.show(trip, ended[0].latest)
        else:
            _example_jobs.append(space.solve())
    return space


def _register(trip_id: str, notebook: Notebook) -> Workspace:
    with _lock:
        _open[trip_id] = space = Workspace(trip_id, notebook, pool(), Store(config.home()))
        _recent.append(space)
        return space
