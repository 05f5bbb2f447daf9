"""Warm worker processes on this machine, and the queue in front of them."""

from __future__ import annotations

import contextlib
import logging
import pickle
import queue
import threading
import time
from collections import deque
from typing import Any

from toplanner import subprocesses
from toplanner.jobs.job import Job, State
from toplanner.solvers.kernel_cache import is_compiled

#: A job ends this long after Stop or its time limit, with what its task has reported.
GRACE_SECONDS = 0.7
#: One with nothing to show yet gets longer: its plan is better late than never.
LAST_CALL_SECONDS = 60.0
#: One that says what it waits for, such as a map being prepared, gets this long for each step.
WAIT_SECONDS = 1_800.0
#: Its worker then has this long to come back before it is killed. On a busy machine it may only
#: lack a turn on a core, and starting another takes longer.
REPRIEVE_SECONDS = 2.0
#: A worker that is starting reports while it computes. One that is silent this long has hung.
SILENT_START_SECONDS = 60.0
DIED = "The solver's process ended unexpectedly, perhaps for lack of memory."
NOT_STARTED = "The solver's process could not be started. See the server's log."
NEVER_READY = (
    "The solver's process hung while starting, and was ended. Try again. If it happens again, "
    "run `toplanner compile` on this machine to see why."
)


class Worker:
    def __init__(self, is_stand_in: bool = False) -> None:
        module = "toplanner.jobs.stand_in" if is_stand_in else "toplanner.jobs.worker"
        self.process = subprocesses.start(module)
        self.inbox: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()

    def send(self, message: bytes | None) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError, ValueError):  # The reader reports the death.
            pickle.dump(message, self.process.stdin)
            self.process.stdin.flush()

    def finishes_within(self, seconds: float) -> bool:
        """Waits for the end of a task whose outcome is no longer wanted."""
        deadline, kind = time.monotonic() + seconds, "progress"
        with contextlib.suppress(queue.Empty):
            while kind == "progress" and (left := deadline - time.monotonic()) > 0:
                kind = self.inbox.get(timeout=left)[0]
        return kind in ("result", "error")

    def kill(self) -> None:
        subprocesses.kill(self.process)

    def _read(self) -> None:
        assert self.process.stdout
        with self.process.stdout, contextlib.suppress(Exception):
            while True:
                self.inbox.put(pickle.load(self.process.stdout))
        self.inbox.put(("died",))


_started_early: list[Worker] = []


def start_worker_early() -> None:
    """Start a worker for the next Pool, so that it loads while this process does."""
    if is_compiled():
        _started_early.append(Worker())


class Pool:
    """Runs jobs in the order of their arrival. Workers start as they are needed.

    If the solver is not compiled yet, the first worker does that. Meanwhile, a stand-in runs the jobs
    that only want a first plan.
    """

    def __init__(self, slots: int, warm: int = 0) -> None:
        self.slots = slots
        #: How far the first worker is with compiling, from 0 to 1.
        self.compiled_share = 0.0
        self.workers: set[Worker] = set()
        self._waiting: deque[Job] = deque()
        self._running: set[Job] = set()
        self._change = threading.Condition()
        #: Whether jobs have to wait for the solver to be compiled.
        self.compiling = not is_compiled()
        self._first_started = threading.Event()
        self._threads = 0
        self._closed = self._has_stand_in = False
        for _ in range(min(warm, slots)):
            self._add_slot()

    def submit(self, job: Job) -> Job:
        with self._change:
            self._waiting.append(job)
            if self._threads < min(self.slots, self.load):
                self._add_slot()
            if job.is_first_plan:
                self.expect_first_plans()
            self._change.notify_all()
        return job

    def expect_first_plans(self) -> None:
        """Start the stand-in now, if one is needed."""
        with self._change:
            if self.compiling and not self._has_stand_in:
                self._has_stand_in = True
                threading.Thread(target=self._serve, args=(False, True), daemon=True).start()

    @property
    def load(self) -> int:
        """The jobs that run or wait."""
        with self._change:
            return sum(job.active for job in (*self._running, *self._waiting))

    def place_in_queue(self, job: Job) -> int:
        """From 1; 0 if the job runs, or only waits for its worker to start."""
        with self._change:
            waiting = [other for other in self._waiting if other.state is State.QUEUED]
            free = self.slots - len(self._running)
            return max(0, waiting.index(job) + 1 - free) if job in waiting else 0

    def close(self) -> None:
        with self._change:
            self._closed = True
            jobs, workers = [*self._waiting, *self._running], list(self.workers)
            self._change.notify_all()
        for job in jobs:
            job.stop()
        for worker in workers:
            worker.kill()

    def _add_slot(self) -> None:
        self._threads += 1
        waits = self.compiling and self._threads > 1  # The others load what the first one compiles.
        threading.Thread(target=self._serve, args=(waits, False), daemon=True).start()

    def _serve(self, waits_for_compiling: bool, is_stand_in: bool) -> None:
        if waits_for_compiling:
            self._first_started.wait()
        worker = None
        while not self._closed:
            worker, failure = self._ready_worker(worker, is_stand_in)
            with self._change:
                awaited = any(job.active for job in self._waiting)
            job = self._next_job(is_stand_in)
            if job is None:
                self._retire(worker)
                return
            # A start that failed before the job came says nothing about the next one.
            untried = worker is None and not awaited
            if untried or (worker and worker.process.poll() is not None):
                self._retire(worker)
                worker, failure = self._ready_worker(None, is_stand_in)
            try:
                if worker is None:
                    if job.begin():
                        job.lost = True
                        job.end(failure)
                elif job.begin() and not self._supervise(worker, job):
                    self._retire(worker)
                    worker = None
                elif job.started_at is None:
                    worker.inbox.put(("ready",))
            except Exception:
                logging.getLogger("toplanner").exception("A job could not be handled")
                self._retire(worker)
                worker = None
                if job.active:
                    with contextlib.suppress(Exception):
                        job.end(DIED)
            with self._change:
                self._running.discard(job)

    def _start(self, is_stand_in: bool) -> Worker | None:
        with self._change, contextlib.suppress(OSError):
            if not self._closed:
                worker = _started_early.pop() if _started_early else Worker(is_stand_in)
                self.workers.add(worker)
                return worker
        return None

    def _retire(self, worker: Worker | None) -> None:
        if worker:
            worker.kill()
            with self._change:
                self.workers.discard(worker)

    def _ready_worker(self, used: Worker | None, is_stand_in: bool) -> tuple[Worker | None, str]:
        """The used worker if it can go on, else a new one, else why there is none."""
        if used and not self._await_ready(used):
            return used, ""
        worker = self._start(is_stand_in)
        failure = self._await_ready(worker) if worker else NOT_STARTED
        if not is_stand_in:
            with self._change:
                self.compiling = self.compiling and bool(failure)
                self._first_started.set()
                self._change.notify_all()
        return None if failure else worker, failure

    def _await_ready(self, worker: Worker) -> str:
        """Nothing once the worker is ready. Otherwise it is retired, and this says why."""
        kind = "starting"
        while kind == "starting":
            try:
                kind, *shares = worker.inbox.get(timeout=SILENT_START_SECONDS)
            except queue.Empty:
                kind = "silent"
            if kind == "starting":
                self.compiled_share = max([self.compiled_share, *shares])
        if kind == "ready":
            return ""
        self._retire(worker)
        return NEVER_READY if kind == "silent" else NOT_STARTED

    def _next_job(self, is_stand_in: bool) -> Job | None:
        """Wait for a job that the worker can run. None means that it is no longer needed."""
        with self._change:
            while not self._closed and (self.compiling or not is_stand_in):
                suitable = [job for job in self._waiting if job.is_first_plan or not is_stand_in]
                for job in suitable:
                    self._waiting.remove(job)
                    if job.state is State.QUEUED:
                        self._running.add(job)
                        job.in_stand_in = is_stand_in
                        return job
                self._change.wait()
        return None

    def _supervise(self, worker: Worker, job: Job) -> bool:
        """Sees the job to its end. False if that cost the worker."""
        worker.send(pickle.dumps(job.task))
        told = False
        while True:
            overdue = _overdue(job)
            if (job.stopped_at or overdue) and not told:
                worker.send(None)
                told = True
            if overdue:
                late = job.latest is None and not job.stopped_at
                job.end("The solver ran far past its time limit without a result." if late else "")
                return worker.finishes_within(REPRIEVE_SECONDS)
            try:
                kind, *content = worker.inbox.get(timeout=0.03)
            except queue.Empty:
                continue
            if kind == "progress":
                job.update(content[0])
                continue
            if kind == "result":
                job.latest = content[0]
                job.end()
            elif kind == "error":
                job.end(*content)
            else:
                job.end("" if self._closed else DIED)
            return bool(kind != "died")


def _overdue(job: Job) -> bool:
    if job.stopped_at and time.monotonic() > job.stopped_at + GRACE_SECONDS:
        return True
    if getattr(job.latest, "waiting_for", ""):
        return job.elapsed > WAIT_SECONDS
    has_plan = getattr(job.latest, "score", 0)
    return job.elapsed > job.seconds + (GRACE_SECONDS if has_plan else LAST_CALL_SECONDS)
