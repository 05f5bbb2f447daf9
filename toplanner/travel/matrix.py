"""Travel times that the user brings."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from toplanner.errors import InputError
from toplanner.problem import Floats


def _loose(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass(frozen=True)
class Matrix:
    """`minutes[i][j]` is the time from `names[i]` to `names[j]`, or None where there is no way."""

    names: tuple[str, ...]
    minutes: tuple[tuple[float | None, ...], ...]

    def __post_init__(self) -> None:
        if {len(self.minutes), *map(len, self.minutes)} != {len(self.names)}:
            raise InputError("A matrix needs one row and one column for each name.")
        if (self._times < 0).any():
            raise InputError("A matrix cannot have negative times.")

    @cached_property
    def _times(self) -> Floats:
        """With one more row and column, of no way, for names that are not in the matrix."""
        times = np.array(self.minutes, float).reshape(len(self.names), len(self.names))
        np.fill_diagonal(times, 0)
        return np.pad(np.where(np.isnan(times), np.inf, times), (0, 1), constant_values=np.inf)

    @cached_property
    def _rows(self) -> dict[str, int]:
        exact = {name: row for row, name in enumerate(self.names)}
        return {_loose(name): row for name, row in exact.items()} | exact

    def row_of(self, *names: str) -> int | None:
        """The row of the first name that has one, whatever its case and spacing."""
        forms = (form for name in names for form in (name, _loose(name)))
        return next((self._rows[form] for form in forms if form in self._rows), None)

    def between(self, rows: Sequence[int | None]) -> Floats:
        known = [len(self.names) if row is None else row for row in rows]
        return self._times[np.ix_(known, known)]
