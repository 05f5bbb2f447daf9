"""Copies the fields that a stored type and its counterpart in the trip model have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import cache
from itertools import starmap
from operator import attrgetter
from typing import Any, TypeVar

T = TypeVar("T")


def copy_as(kind: Callable[..., T], source: object, /, **converted: Any) -> T:
    """Return a dataclass of that kind, each of whose fields is `converted` or else the source's.

    A field that is neither raises AttributeError. So a field that is added to the trip model, or
    renamed there, can neither be lost nor reach a file unnoticed.
    """
    names = (name for name in field_names(kind) if name not in converted)
    return kind(**{name: getattr(source, name) for name in names}, **converted)


def copy_all_as(kind: Callable[..., T], sources: Iterable[object]) -> tuple[T, ...]:
    """Return `copy_as` of each source, with nothing converted. This is quicker on long lists."""
    return tuple(starmap(kind, map(attrgetter(*field_names(kind)), sources)))


@cache
def field_names(kind: Any) -> tuple[str, ...]:
    """Return the names of a dataclass's fields, in their order."""
    return tuple(field.name for field in fields(kind))
