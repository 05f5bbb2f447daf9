"""What a visitor sees while a job waits or runs."""

from __future__ import annotations

from toplanner.jobs.job import Job, State
from toplanner.jobs.pool import Pool
from toplanner.solvers import COMPILING
from toplanner.trips import wording

REFRESH_SECONDS = 0.3


def waiting_text(pool: Pool, job: Job) -> str | None:
    """Why the job has not begun, if it has not."""
    if job.state is not State.QUEUED:
        return None
    if pool.compiling:
        return COMPILING
    if place := pool.place_in_queue(job):
        ahead = "You are next" if place == 1 else f"{wording.count(place - 1, 'plan')} ahead of you"
        return f"All solvers are busy. {ahead} in the queue."
    return "Starting the solver…"
