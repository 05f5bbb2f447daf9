"""Where a batch runs."""

from __future__ import annotations

from contextlib import closing

from toplanner.jobs.cluster import Cluster
from toplanner.jobs.job import Executor
from toplanner.jobs.pool import Pool
from toplanner.stopping import ShouldStop, never


def open_executor(
    slots: int, scheduler: str | None = None, should_stop: ShouldStop = never
) -> closing[Executor]:
    return closing(Cluster(scheduler, should_stop) if scheduler else Pool(slots, warm=2))
