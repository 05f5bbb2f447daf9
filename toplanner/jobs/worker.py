"""A worker process. Pickled messages come in on standard input and go out on standard output.

It is started with `python -m`, because multiprocessing would run the Streamlit script again.
"""

from __future__ import annotations

import logging
import os
import pickle
import queue
import signal
import sys
import threading
import time
from typing import Any, BinaryIO, NoReturn

from toplanner.errors import InputError, ToplannerError, describe

PROGRESS_SECONDS = 0.1


def _leave() -> NoReturn:
    """Ends at once, together with any external solver that this worker has started."""
    if os.name == "posix" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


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
                _leave()

    def _flush(self) -> None:
        with self._lock:
            if self._newest:
                self.send("progress", self._newest.pop())

    def _forward(self) -> None:
        while self._news.wait():
            self._news.clear()
            self._flush()
            time.sleep(PROGRESS_SECONDS)


def _listen(tasks: queue.SimpleQueue[tuple[bytes, threading.Event]]) -> None:
    stop = threading.Event()
    while True:
        try:
            task = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            _leave()  # The pipe closes when the server ends, however it ends.
        if task is None:
            stop.set()
        else:
            stop = threading.Event()
            tasks.put((task, stop))


def main() -> None:
    # Whatever a library prints must not land among the messages.
    outbox = Outbox(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    if hasattr(os, "nice"):
        os.nice(10)  # Pages must stay quick while every core is solving.
    tasks: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(tasks,), daemon=True).start()

    from toplanner.solvers.background import stragglers
    from toplanner.solvers.warmup import is_compiled, warm_up

    if not is_compiled():
        outbox.send("compiling")
    warm_up("auto")
    while not stragglers(patience=1.0):
        outbox.send("ready")
        task, stop = tasks.get()
        try:
            result = pickle.loads(task)(on_progress=outbox.progress, should_stop=stop.is_set)
            outbox.send("result", result)
        except Exception as error:
            if not isinstance(error, ToplannerError):
                logging.getLogger("toplanner").exception("A task failed")
            outbox.send("error", describe(error), isinstance(error, InputError))
    _leave()  # A fresh worker is ready sooner than HiGHS may give its core back.


if __name__ == "__main__":
    main()
