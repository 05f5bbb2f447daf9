"""Tables of travel costs between positions, kept on disk. Where the disk refuses, none is kept."""

from __future__ import annotations

import contextlib
import hashlib
import os
import uuid
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from toplanner.maps.files import MB
from toplanner.problem import Floats

MOST_BYTES = 100 * MB
#: So many of the latest tables are searched for one that has most of the positions.
SEARCHED = 12
#: Fills in the NaN cells, which are the rows and columns of the positions with those numbers.
Fill = Callable[[Floats, np.ndarray], None]


class Tables:
    """`subject` is whatever else the costs depend on."""

    def __init__(self, folder: Path, subject: str = "") -> None:
        self._folder, self._subject = folder / "tables", _digest(subject.encode())

    def between(self, positions: Floats, fill: Fill) -> Floats:
        own = self._folder / f"{self._subject}-{_digest(positions.tobytes())}.npz"
        rows, known = np.full(len(positions), -1), np.empty((0, 0))
        for path in [own] if own.exists() else self._latest(f"{self._subject}-*")[:SEARCHED]:
            with (
                contextlib.suppress(OSError, ValueError, EOFError, KeyError, zipfile.BadZipFile),
                np.load(path) as saved,
            ):
                number = {tuple(at): row for row, at in enumerate(saved["positions"].tolist())}
                found = np.array([number.get(tuple(at), -1) for at in positions.tolist()])
                if (found >= 0).sum() > (rows >= 0).sum():
                    rows, known = found, saved["costs"]
                    os.utime(path)
            if (rows >= 0).all():
                break
        costs, old = np.full((len(rows), len(rows)), np.nan), np.flatnonzero(rows >= 0)
        costs[np.ix_(old, old)] = known[np.ix_(rows[old], rows[old])]
        if len(old) < len(rows):
            fill(costs, np.flatnonzero(rows < 0))
            self._keep(own, positions, costs)
        return costs

    def _latest(self, pattern: str) -> list[Path]:
        with contextlib.suppress(OSError):
            return sorted(self._folder.glob(pattern), key=os.path.getmtime, reverse=True)
        return []

    def _keep(self, path: Path, positions: Floats, costs: Floats) -> None:
        with contextlib.suppress(OSError):
            self._folder.mkdir(exist_ok=True)
            partial, total = self._folder / f"{uuid.uuid4().hex[:16]}.npz", 0
            np.savez(partial, positions=positions, costs=costs)
            partial.replace(path)
            for other in self._latest("*"):
                if (total := total + other.stat().st_size) > MOST_BYTES and other != path:
                    other.unlink()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:14]
