"""What one routing server has answered, by edition: all of an edition is from the same data."""

from __future__ import annotations

import json
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from toplanner.problem import Floats
from toplanner.travel.cache import Cache

WITNESSES = 5


class Table(NamedTuple):
    """Seconds between points, and their metres from a street. What is not known is NaN."""

    seconds: Floats
    off_street: Floats

    def agrees_with(self, other: Table) -> bool:
        """Wherever both are known."""
        return all(
            ((ours == theirs) | np.isnan(ours) | np.isnan(theirs)).all()
            for ours, theirs in zip(self, other, strict=True)
        )


class Origin(NamedTuple):
    """Tells an edition's data from other data, whichever trip is asked for next."""

    data_version: str = ""
    #: A few points whose times are in the edition.
    witnesses: Sequence[str] = ()


class StreetCache:
    """Stays with its edition, so a fetch that another process overtakes cannot spoil a newer one."""

    def __init__(self, folder: Path, server: str) -> None:
        self._folder, self._server = folder, server
        self._editions = Cache(folder, f"editions of {server}")
        if edition := self._editions.get(["current"]).get("current"):
            self._open(edition.decode())
        else:
            self.begin_edition()

    def begin_edition(self) -> None:
        edition = uuid.uuid4().hex
        self._editions.put({"current": edition.encode()})
        self._open(edition)

    def _open(self, edition: str) -> None:
        self._answers = Cache(self._folder, f"{self._server} {edition}")

    @property
    def origin(self) -> Origin:
        return Origin(*json.loads(self._answers.get(["origin"]).get("origin", b"[]")))

    def table(self, points: Sequence[str]) -> Table:
        rows = self._rows(points)
        return Table(
            np.array([[row.get(point, np.nan) for point in points] for row in rows]),
            np.array([row.get("off", np.nan) for row in rows]),
        )

    def keep_table(self, points: Sequence[str], table: Table, data_version: str) -> None:
        values, fetched = {}, []
        for point, row, times, off in zip(
            points, self._rows(points), table.seconds.tolist(), table.off_street, strict=True
        ):
            if not np.isnan(off):
                row.update(((p, t) for p, t in zip(points, times, strict=True) if t >= 0), off=off)
                values[point] = json.dumps(row).encode()
                fetched.append(point)
        if fetched:
            witnesses = max(spread(fetched, WITNESSES), self.origin.witnesses, key=len)
            self._answers.put({**values, "origin": json.dumps([data_version, witnesses]).encode()})

    def shape(self, points: Sequence[str]) -> list[list[float]] | None:
        key = ";".join(points)
        shape = self._answers.get([key]).get(key)
        return None if shape is None else list(json.loads(shape))

    def keep_shape(self, points: Sequence[str], shape: list[list[float]]) -> None:
        self._answers.put({";".join(points): json.dumps(shape).encode()})

    def _rows(self, points: Sequence[str]) -> list[dict[str, float]]:
        known = self._answers.get(points)
        return [json.loads(known.get(point, b"{}")) for point in points]


def spread(points: Sequence[str], most: int) -> list[str]:
    """Evenly over the list, with its first and last."""
    picks = np.linspace(0, len(points) - 1, min(most, len(points)))
    return [points[round(pick)] for pick in picks]
