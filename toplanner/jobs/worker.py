"""A worker process. Pickled messages come in on standard input and go out on standard output."""

from __future__ import annotations

import contextlib
import importlib
import logging
import os
import pickle
import queue
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from toplanner.errors import InputError, ToplannerError, describe
from toplanner.quick_start import without_collector
from toplanner.solvers.kernel_cache import is_compiled
from toplanner.subprocesses import leave, take_pipes

PROGRESS_SECONDS = 0.1
HEARTBEAT_SECONDS = 1.0
#: Compiling takes about a minute of processor time, so a start that needs this much is a loop.
MOST_START_CPU_SECONDS = 900.0
#: What an idle worker loads, and after how many seconds. A visitor's first change would wait for the
#: first. Few solves need Pyomo, but it would take a second of their time.
LOADED_WHEN_IDLE = (("scipy.optimize", 0.3), ("toplanner.solvers.milp", 20.0))
Task = tuple[bytes, threading.Event]


class Outbox:
    """Sends progress from a thread of its own, and only the newest, so that no solver waits."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._lock = threading.RLock()
        self._newest: list[Any] = []
        self._news = threading.Event()
        threading.Thread(target=self._forward, daemon=True).start()

    def progress(self, update: Any) -> None:
        self._newest[:] = [update]
        self._news.set()

    def send(self, *message: Any) -> None:
        with self._lock:
            if message[0] != "progress":
                self._flush()
            try:
                self._stream.write(pickle.dumps(message))
                self._stream.flush()
            except OSError:
                leave()

    def _flush(self) -> None:
        with self._lock:
            if self._newest:
                self.send("progress", self._newest.pop())

    def _forward(self) -> None:
        while self._news.wait():
            self._news.clear()
            self._flush()
            time.sleep(PROGRESS_SECONDS)


@contextlib.contextmanager
def heartbeat(outbox: Outbox, share_done: Callable[[], float] = float) -> Iterator[None]:
    """Reports while the process computes: a slow start goes on, and a hung one is silent."""
    over = threading.Event()

    def beat() -> None:
        reported = 0.0
        while not over.wait(HEARTBEAT_SECONDS):
            used = time.process_time() - time.thread_time()
            if reported + 0.05 < used < MOST_START_CPU_SECONDS:
                reported = used
                outbox.send("starting", share_done())

    outbox.send("starting", share_done())
    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def _listen(incoming: BinaryIO, tasks: queue.SimpleQueue[Task]) -> None:
    stop = threading.Event()
    while True:
        try:
            task = pickle.load(incoming)
        except (EOFError, pickle.UnpicklingError):
            leave()  # The pipe closes when the server ends, however it ends.
        if task is None:
            stop.set()
        else:
            stop = threading.Event()
            tasks.put((task, stop))


def _next_task(tasks: queue.SimpleQueue[Task]) -> Task:
    for module, seconds in LOADED_WHEN_IDLE:
        with contextlib.suppress(queue.Empty):
            return tasks.get(timeout=seconds)
        importlib.import_module(module)
    return tasks.get()


def main() -> None:
    incoming, outgoing = take_pipes()
    outbox = Outbox(outgoing)
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, tasks), daemon=True).start()

    with heartbeat(outbox), without_collector():
        import toplanner.trips.planning.solving  # noqa: F401
        from toplanner.solvers.background import stragglers
        from toplanner.solvers.jit import compiled_share
        from toplanner.solvers.warmup import warm_up
    if is_compiled():
        with heartbeat(outbox), without_collector():
            warm_up("auto")
    else:  # Compiling makes a lot of garbage, so the collector stays on.
        with heartbeat(outbox, compiled_share):
            warm_up("auto")
    if hasattr(os, "nice"):
        # Pages must stay quick while every core is solving. Any sooner, and on a busy machine a
        # worker would take minutes to start.
        os.nice(5)
    while not stragglers(patience=1.0):
        outbox.send("ready")
        task, stop = _next_task(tasks)
        try:
            result = pickle.loads(task)(on_progress=outbox.progress, should_stop=stop.is_set)
            outbox.send("result", result)
        except Exception as error:
            if not isinstance(error, ToplannerError):
                logging.getLogger("toplanner").exception("A task failed")
            outbox.send("error", describe(error), isinstance(error, InputError))
    leave()  # A fresh worker is ready sooner than HiGHS may give its core back.


if __name__ == "__main__":
    main()
