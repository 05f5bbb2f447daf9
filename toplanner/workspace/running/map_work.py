"""Works on maps and timetables in the background. The slow steps run in a process of their own."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, NamedTuple, TypeVar

from toplanner.maps import downloads
from toplanner.maps.extracts import Extract
from toplanner.stopping import OnWait, ShouldStop, StoppedError
from toplanner.workspace.running.activity import Activity

Result = TypeVar("Result")


class MapWork(Generic[Result]):
    """One piece of work on a map. `doing` names its present step, and `result` is set at its end."""

    def __init__(self, doing: str, work: Callable[[OnWait], Result]) -> None:
        self.doing, self._work, self._begun_at = doing, work, time.monotonic()
        self.result: Result | None = None
        self.activity = Activity(self._run)

    @property
    def elapsed(self) -> float:
        """The seconds since the work began."""
        return time.monotonic() - self._begun_at

    @property
    def share(self) -> float | None:
        """The share of the present step that is done, or None if that is not known."""
        percent = re.search(r", (\d+)%$", self.doing)
        return min(int(percent[1]) / 100, 1.0) if percent else None

    def _run(self, should_stop: ShouldStop) -> None:
        def on_wait(doing: str) -> None:
            if should_stop():
                raise StoppedError
            self.doing = doing

        try:
            self.result = self._work(on_wait)
        except StoppedError:
            return


class Offer(NamedTuple):
    """A map that can be downloaded, with its size if known, and whether it is here already."""

    extract: Extract
    size: int | None
    is_here: bool


def offers(extracts: list[Extract]) -> list[Offer]:
    """Return an offer for each extract, asking for all their sizes at once."""

    def offer(extract: Extract) -> Offer:
        file = downloads.cached(extract)
        return Offer(extract, file.size if file else downloads.size_of(extract), bool(file))

    with ThreadPoolExecutor(max(len(extracts), 1)) as threads:
        found = list(threads.map(offer, extracts))
    # The likeliest destination stays first, and of its maps, the one that is quickest to get.
    cities = list(dict.fromkeys(extract.city for extract in extracts))
    return sorted(
        found, key=lambda o: (cities.index(o.extract.city), not o.is_here, o.size or math.inf)
    )
