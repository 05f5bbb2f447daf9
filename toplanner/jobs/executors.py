"""Where a batch runs."""

from __future__ import annotations

from contextlib import closing

from toplanner.jobs.job import Executor
from toplanner.jobs.pool import Pool


def open_executor(slots: int) -> closing[Executor]:
    return closing(Pool(slots))
