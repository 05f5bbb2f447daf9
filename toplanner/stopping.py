"""How a caller ends long work early."""

from collections.abc import Callable

ShouldStop = Callable[[], bool]
#: Told again and again what is being waited for. It ends the wait by raising StoppedError.
OnWait = Callable[[str], None]


class StoppedError(Exception):
    """Leaves work that has nothing to show before it is done."""


def unheeded(doing: str) -> None:
    """The OnWait of a caller who neither shows progress nor stops."""


def never() -> bool:
    return False
