"""Child processes that trade pickled messages with their parent, and never outlive it.

They are started with `python -m`, because multiprocessing would run the Streamlit script again.
"""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
from typing import BinaryIO, NoReturn


def start(module: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        process_group=0 if os.name == "posix" else None,  # Ctrl-C is for the parent to handle.
    )


def kill(child: subprocess.Popen[bytes]) -> None:
    assert child.stdin
    if os.name == "posix" and child.poll() is None:
        with contextlib.suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)  # With any external solver it runs.
    child.kill()
    child.wait()
    with contextlib.suppress(OSError):
        child.stdin.close()


def take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """In the child: the pipes from and to its parent, moved out of every library's reach."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, loading a native module can hang while a thread waits to read descriptor 0.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)  # Whatever a library prints must not land among the messages.
    return incoming, outgoing


def leave() -> NoReturn:
    """In the child: ends at once, together with any external solver that it has started."""
    if os.name == "posix" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)
