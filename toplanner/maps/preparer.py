"""The process that runs one builder for `preparing`, and answers with its error, if any."""

from __future__ import annotations

import os
import pickle
import sys
import tempfile
import threading
import time
import warnings
from pathlib import Path

from toplanner import subprocesses
from toplanner.errors import InputError, ToplannerError, describe
from toplanner.maps.files import MB, megabytes

#: A small file can unpack to any size, so the limits on files do not bound this.
MOST_MEMORY = 3_000 * MB


def main() -> None:
    incoming, outgoing = subprocesses.take_pipes()
    build, folder, scratch = pickle.load(incoming)

    def answer(error: str, is_input: bool) -> None:
        outgoing.write(pickle.dumps((error, is_input)))
        outgoing.flush()

    def end_with_parent() -> None:
        incoming.read()
        subprocesses.leave()

    def watch_memory() -> None:
        while _memory() < MOST_MEMORY:
            time.sleep(0.1)
        answer(f"Preparing this takes over {megabytes(MOST_MEMORY)}. Use a smaller area.", True)

    for guard in (end_with_parent, watch_memory):
        threading.Thread(target=guard, daemon=True).start()
    warnings.simplefilter("ignore")
    try:
        # pyrosm leaves a copy of all that it reads in the temporary folder.
        tempfile.tempdir = str(scratch)
        os.chdir(scratch.parent)  # See osm_files.py.
        build(folder)
        answer("", False)
    except OSError as error:
        answer(f"The data folder cannot be written: {error.strerror}.", False)
    except Exception as error:
        if os.environ.get("TOPLANNER_DEBUG") and not isinstance(error, ToplannerError):
            raise
        answer(describe(error), isinstance(error, InputError))
    subprocesses.leave()


def _memory() -> int:
    """Return the bytes that the process holds, apart from mapped files, or 0 if that is not known."""
    if sys.platform == "linux":
        for line in Path("/proc/self/status").read_text().splitlines():
            if line.startswith("RssAnon:"):
                return 1024 * int(line.split()[1])
    return 0


if __name__ == "__main__":
    main()
