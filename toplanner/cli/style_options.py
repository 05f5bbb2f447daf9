"""The options for how a traveller likes a trip: its pace, its aim, its cost and its variety."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any

from toplanner.cli.options import by_category, option
from toplanner.errors import InputError
from toplanner.readers.money import parse_budget
from toplanner.trips.model.trip import Trip


@dataclass
class StyleOptions:
    pace: Annotated[
        str | None, option("Style", "NAME", "packed, steady or relaxed. Default: packed.")
    ] = None
    favour: Annotated[
        str | None, option("Style", "NAME", "score, or highlights first. Default: score.")
    ] = None
    spread: Annotated[
        bool, option("Style", "", "Make the tours even, at no loss of score.", "--spread")
    ] = False
    budget: Annotated[
        str | None, option("Style", "AMOUNT", "The most that all visits may cost.")
    ] = None
    at_most: Annotated[
        list[str] | None, option("Style", "CATEGORY=N", "Visits in the whole trip. Repeatable.")
    ] = None
    at_least: Annotated[list[str] | None, option("Style", "CATEGORY=N", "Likewise.")] = None
    plain: Annotated[
        bool, option("Style", "", "The paper's problem: no hours, break or style.", "--plain")
    ] = False

    def apply(self, trip: Trip) -> Trip:
        changes: dict[str, Any] = {
            key: getattr(self, key) for key in ("pace", "favour", "spread", "plain")
        }
        for key in ("at_most", "at_least"):
            counts = by_category(trip, getattr(self, key), f"--{key.replace('_', '-')}")
            if "" in counts:
                raise InputError(f"--{key.replace('_', '-')} needs a category, as in Museum=2.")
            whole = {name: int(n) if n.is_integer() else n for name, n in counts.items()}
            changes[key] = getattr(trip.settings, key) | whole
        changes = {key: value for key, value in changes.items() if value}
        if self.budget is not None:
            changes["budget"] = parse_budget(self.budget)
        return trip.with_settings(**changes)
