"""Jobs on Dask distributed. Each Dask worker hands them to a Pool of its own."""

from __future__ import annotations

import logging
import threading
import uuid
from functools import cache
from typing import Any

from toplanner.errors import InputError, ServiceError
from toplanner.jobs.job import Job, Task
from toplanner.jobs.pool import Pool

POLL_SECONDS = 0.2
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
    """Dask runs a job again elsewhere if its worker dies. Progress is not passed back."""

    def __init__(self, address: str) -> None:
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
            self._client.wait_for_workers(1, timeout=60)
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

    def _follow(self, job: Job) -> None:
        from distributed import Event, KilledWorker

        name = f"toplanner-{uuid.uuid4().hex}"
        try:
            future = self._client.submit(run_on_worker, job.task, job.seconds, name, key=name)
            done = threading.Event()
            future.add_done_callback(lambda _: done.set())
            while not done.wait(POLL_SECONDS):
                if job.stopped_at:
                    Event(name, self._client).set()
            job.latest, error, refused = future.result()
        except KilledWorker:
            error, refused = "Every Dask worker that took this job died.", False
        except Exception as failure:
            error, refused, job.lost = f"The Dask cluster failed: {failure!r}", False, True
        job.end(error, refused)

    def close(self) -> None:
        if self._client:
            self._client.close()
