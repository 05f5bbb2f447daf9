"""The threads that work on one tree, as a team for the race."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic

from toplanner.solvers.frontier import Frontier, Node

#: Says whether it has closed the node, or pushed its children.
Explore = Callable[[Node], bool]
#: Each has a copy of the programme, and a worker has a gigabyte.
MOST_THREADS = 4


class Crew(Generic[Node]):
    """Each thread at work has a programme of its own, which it leaves to the next when it ends."""

    def __init__(self, frontier: Frontier[Node], most_threads: int = MOST_THREADS) -> None:
        self._frontier, self.most_threads = frontier, most_threads
        self._idle: list[Explore[Node]] = []

    @property
    def openings(self) -> int:
        return self._frontier.waiting

    def work(self) -> None:
        own: list[Explore[Node]] = []

        def explore(node: Node) -> bool:
            # Only with a node in hand, so that no second thread is started for that node meanwhile.
            if not own:
                try:
                    own.append(self._idle.pop())
                except IndexError:
                    own.append(self._new_explorer())
            return own[0](node)

        self._frontier.work_off(explore)
        self._idle += own

    def _new_explorer(self) -> Explore[Node]:
        raise NotImplementedError
