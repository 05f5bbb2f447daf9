"""Jobs on Dask distributed. Each Dask worker hands them to a Pool of its own."""

from __future__ import annotations

import contextlib
import logging
import threading
import time
import uuid
from collections.abc import Callable
from functools import cache
from typing import Any

from toplanner.errors import InputError, ServiceError
from toplanner.jobs.job import Job, Task
from toplanner.jobs.pool import Pool
from toplanner.stopping import ShouldStop, never

POLL_SECONDS = 0.2
FIRST_WORKER_SECONDS = 60.0
#: A stopped job that has not reported back by then is waiting for a worker, and is withdrawn.
GRACE_SECONDS = 5.0
_pool_lock = threading.Lock()


@cache
def _worker_pool(slots: int) -> Pool:
    return Pool(slots)


def run_on_worker(task: Task, seconds: float, stop_name: str) -> tuple[Any, str, bool]:
    from distributed import Event, get_worker

    with _pool_lock:
        job = _worker_pool(get_worker().state.nthreads).submit(Job(task, seconds))
    stop = Event(stop_name)
    try:
        while not job.wait(POLL_SECONDS):
            if stop.is_set():
                job.stop()
    finally:
        job.stop()
    return job.latest, job.error, job.refused


class Cluster:
    """Dask runs a job again elsewhere if its worker dies. Progress is not passed back.

    Opening it waits for a first worker, or until `should_stop` returns true.
    """

    def __init__(self, address: str, should_stop: ShouldStop = never) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "A scheduler needs Dask: install toplanner with its dask extra."
            ) from None
        logging.getLogger("distributed").setLevel(logging.ERROR)
        self._client: Any = None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
            self._await_worker(should_stop)
        except (OSError, ValueError) as error:
            cause = "has no workers" if self._client else f"cannot be reached ({error})"
            self.close()
            raise ServiceError(f"The Dask scheduler at {address} {cause}.") from None

    @property
    def slots(self) -> int:
        return max(1, int(sum(self._client.nthreads().values())))

    def submit(self, job: Job) -> Job:
        if job.begin():
            threading.Thread(target=self._follow, args=(job,), daemon=True).start()
        return job

    def _await_worker(self, should_stop: Callable[[], bool]) -> None:
        deadline = time.monotonic() + FIRST_WORKER_SECONDS
        while not (self._client.nthreads() or should_stop()):
            if time.monotonic() > deadline:
                raise TimeoutError
            time.sleep(POLL_SECONDS)

    def _follow(self, job: Job) -> None:
        from distributed import KilledWorker

        name = f"toplanner-{uuid.uuid4().hex}"
        try:
            future = self._client.submit(run_on_worker, job.task, job.seconds, name, key=name)
            threading.Thread(target=self._pass_on_stop, args=(job, future), daemon=True).start()
            job.latest, error, refused = future.result()
        except KilledWorker:
            error, refused = "Every Dask worker that took this job died.", False
        except Exception as failure:
            job.lost = not job.stopped_at  # Withdrawing a job makes its future fail.
            error, refused = f"The Dask cluster failed: {failure!r}" if job.lost else "", False
        job.end(error, refused)

    def _pass_on_stop(self, job: Job, future: Any) -> None:
        from distributed import Event

        while not job.stopped_at:
            if job.wait(POLL_SECONDS):
                return
        with contextlib.suppress(Exception):  # If the scheduler is gone, the future says so.
            Event(future.key, self._client).set()
            while self._client.nthreads() and time.monotonic() < job.stopped_at + GRACE_SECONDS:
                if job.wait(POLL_SECONDS):
                    return
            future.cancel()

    def close(self) -> None:
        if self._client:
            self._client.close()
