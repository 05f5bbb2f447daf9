"""Many jobs on one executor."""

from __future__ import annotations

import queue
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from toplanner.jobs.job import Executor, Job, State, Task

Key = TypeVar("Key")


def run_all(
    executor: Executor,
    work: Iterable[tuple[Key, Task, float]],
    should_stop: Callable[[], bool],
    at_once: int | None = None,
    are_first_plans: bool = False,
) -> Iterator[tuple[Key, Job, bool]]:
    """Yields a key and its job after each change, and whether the job has ended.

    `work` gives a key, a task and its time limit. It is only asked when a slot is free, so a task
    can build on earlier results, and other visitors' jobs get their turn in between.
    """
    changes: queue.SimpleQueue[tuple[Job, bool]] = queue.SimpleQueue()
    running: dict[Job, Key] = {}
    pending: Iterator[tuple[Key, Task, float]] | None = iter(work)
    slots = at_once or executor.slots

    def listen(job: Job) -> None:
        changes.put((job, job.state in (State.DONE, State.FAILED)))

    try:
        while pending or running:
            if should_stop():
                pending = None
                for job in running:
                    job.stop()
            if pending and len(running) < slots:
                if item := next(pending, None):
                    key, task, seconds = item
                    running[executor.submit(Job(task, seconds, listen, are_first_plans))] = key
                else:
                    pending = None
                continue
            try:
                job, ended = changes.get(timeout=0.05)
            except queue.Empty:
                continue
            if ended and not job.lost:
                slots = at_once or executor.slots  # A cluster may have grown or shrunk.
            if job in running:
                yield (running.pop(job) if ended else running[job]), job, ended
    finally:
        for job in running:
            job.stop()
