"""Work on a map that is done once, in a process of its own.

So it can be stopped at any point, gives its memory back, and a file that crashes a reader crashes
nothing else.
"""

from __future__ import annotations

import contextlib
import hashlib
import pickle
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from filelock import FileLock, Timeout

from toplanner import subprocesses
from toplanner.errors import InputError, ServiceError
from toplanner.maps import manifest
from toplanner.maps.files import DataFile
from toplanner.maps.library import Library, writing
from toplanner.stopping import OnWait

#: Picklable. It fills the empty folder that it is given.
Builder = Callable[[Path], None]
#: Raised whenever a builder's output changes, so that older output is not found.
EDITION = 5
AT_ONCE = 2
POLL_SECONDS = 0.1


def folder_for(file: DataFile) -> Path:
    return Library().folder_of(file) / f"v{EDITION}"


def short_name(subject: object) -> str:
    """Return a few characters that stand for the subject, as Windows allows a path only 260."""
    return hashlib.sha256(repr(subject).encode()).hexdigest()[:10]


def prepared(
    target: Path, build: Builder, files: Sequence[DataFile], doing: str, on_wait: OnWait
) -> Path:
    """Return the folder `target`, which is built from `files` if it is missing or damaged."""
    if manifest.is_intact(target):
        return target
    library, partial = Library(), target.with_name(f"new-{target.name}")
    with writing():
        target.parent.mkdir(parents=True, exist_ok=True)
    with one_of([target.with_name(f"{target.name}.lock")], doing, on_wait):
        if manifest.is_intact(target):
            return target
        library.make_room(0, keep=files)
        turns = [library.root / f"turn-{number}.lock" for number in range(AT_ONCE)]
        with one_of(turns, "Waiting for other maps to be prepared", on_wait):
            shutil.rmtree(partial, ignore_errors=True)
            try:
                with writing():
                    partial.mkdir()
                with library.scratch() as scratch:
                    _run(build, partial, scratch, doing, on_wait)
                library.make_room(0, keep=files)
                with writing():
                    manifest.seal(partial)
                    shutil.rmtree(target, ignore_errors=True)
                    partial.rename(target)
            finally:
                shutil.rmtree(partial, ignore_errors=True)
    return target


@contextlib.contextmanager
def one_of(paths: list[Path], doing: str, on_wait: OnWait) -> Iterator[None]:
    """Holds whichever of the locks is free first."""
    while True:
        for lock in map(FileLock, paths):
            with writing():
                try:
                    lock.acquire(blocking=False)
                except Timeout:
                    continue
            try:
                yield
            finally:
                lock.release()
            return
        on_wait(doing)
        time.sleep(POLL_SECONDS)


def _run(build: Builder, folder: Path, scratch: Path, doing: str, on_wait: OnWait) -> None:
    on_wait(doing)
    child = subprocesses.start("toplanner.maps.preparer")
    assert child.stdin
    assert child.stdout
    with child.stdout, ThreadPoolExecutor(1) as reader:
        answer = reader.submit(pickle.load, child.stdout)
        try:
            with contextlib.suppress(OSError):  # The reader reports the death.
                pickle.dump((build, folder, scratch), child.stdin)
                child.stdin.flush()
            while not wait([answer], POLL_SECONDS).done:
                on_wait(doing)
        finally:
            subprocesses.kill(child)
    if answer.exception():
        raise ServiceError(
            f"{doing} ended unexpectedly. The file may be damaged, or the machine out of memory."
        )
    error, is_input = answer.result()
    if error:
        raise InputError(error) if is_input else ServiceError(error)
