"""Where a batch runs."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing

from toplanner.jobs.cluster import Cluster
from toplanner.jobs.job import Executor
from toplanner.jobs.pool import Pool


def open_executor(
    slots: int, scheduler: str | None = None, should_stop: Callable[[], bool] = bool
) -> closing[Executor]:
    return closing(Cluster(scheduler, should_stop) if scheduler else Pool(slots))
