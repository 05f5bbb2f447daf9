"""Categories of places. Names that differ only in letter case are one category."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypeVar

Value = TypeVar("Value")


def counted(categories: Iterable[str]) -> Counter[str]:
    """Count the categories that are not blank, each under the spelling that comes first."""
    spellings: dict[str, str] = {}
    return Counter(spellings.setdefault(name.casefold(), name) for name in categories if name)


def value_for(values: Mapping[str, Value], category: str) -> Value | None:
    """Return the category's value, or None if it has none.

    If there are values under several spellings, as an old trip may have, the exact one counts.
    """
    if category in values:
        return values[category]
    wanted = category.casefold()
    return next((value for name, value in values.items() if name.casefold() == wanted), None)


def with_value(values: Mapping[str, Value], category: str, value: Value | None) -> dict[str, Value]:
    """Return a copy in which the category has that value alone. None removes the category."""
    wanted = category.casefold()
    kept = {name: v for name, v in values.items() if name == category or name.casefold() != wanted}
    return {name: v for name, v in {**kept, category: value}.items() if v is not None}
