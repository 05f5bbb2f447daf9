"""Work on maps and timetables in the background. What is slow in it runs in a process of its own."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, NamedTuple, TypeVar

from toplanner.maps import downloads
from toplanner.maps.extracts import Extract
from toplanner.stopping import OnWait, ShouldStop, StoppedError
from toplanner.workspace.running.activity import Activity

Result = TypeVar("Result")


class MapWork(Generic[Result]):
    def __init__(self, doing: str, work: Callable[[OnWait], Result]) -> None:
        self.doing, self._work = doing, work
        self.result: Result | None = None
        self.activity = Activity(self._run)

    @property
    def share(self) -> float:
        """Of the present step, where that is known."""
        percent = self.doing.rpartition(" ")[2].removesuffix("%")
        return min(int(percent) / 100, 1.0) if self.doing.endswith("%") else 0.0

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
    extract: Extract
    size: int | None
    is_here: bool


def offers(extracts: list[Extract]) -> list[Offer]:
    def offer(extract: Extract) -> Offer:
        file = downloads.cached(extract)
        return Offer(extract, file.size if file else downloads.size_of(extract), bool(file))

    with ThreadPoolExecutor(max(len(extracts), 1)) as threads:
        return list(threads.map(offer, extracts))
