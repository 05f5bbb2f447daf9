"""How a caller ends long work early."""

from collections.abc import Callable

ShouldStop = Callable[[], bool]


def never() -> bool:
    return False
