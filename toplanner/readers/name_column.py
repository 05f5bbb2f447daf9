"""Judges by their values which columns hold the places' names and addresses."""

from __future__ import annotations

import re

from toplanner.readers.durations import is_length_of_time
from toplanner.readers.numbers import is_blank
from toplanner.readers.prices import has_currency
from toplanner.readers.suitability import is_flag, share
from toplanner.readers.table import Table
from toplanner.readers.vocabulary import affinity, is_about_time, is_title
from toplanner.trips.model.visit_times import OTHER, kind_of

#: A house number before or after a street, or a postcode before a town.
_ADDRESS = re.compile(
    r"^\d+\w?,? [^\W\d]{2,}\.? \w|[^\W\d]{2}\.?,? \d+\w?,|\b\d{4,5} [^\W\d]|丁目|[路街]\d+[号號]"
)
_AREAS = ("Neighbourhood", "Square or street")


def variety(table: Table, title: str, roles: dict[str, str]) -> float:
    """Return the share of a column's cells that differ, among the first rows at different spots."""
    at = table.header.index(title)
    axes = [
        table.header.index(roles[r]) for r in ("lat", "lon", "x", "y", "position") if r in roles
    ]
    by_spot: dict[object, str] = {}
    for number, cells in table.rows[:300]:
        spot = "|".join(cells[axis] for axis in axes if axis < len(cells))
        if at < len(cells) and not is_blank(cells[at]):
            by_spot.setdefault(spot if spot.strip("|") else number, cells[at])
    return len(set(by_spot.values())) / len(by_spot) if by_spot else 1.0


def holds_addresses(table: Table, title: str) -> bool:
    """Return whether most cells of a column look like street addresses."""
    cells = table.samples[title]
    return sum(bool(_ADDRESS.search(cell[:200])) for cell in cells) > 0.6 * len(cells)


def name_merit(table: Table, title: str, roles: dict[str, str], merit: float) -> float:
    """Weigh the merit of a column's title by how well its cells tell the places apart."""
    cells = table.samples[title]
    if is_flag(table, title):
        return 0
    differing = variety(table, title, roles)
    if merit < 65 and differing <= 0.6:
        others = (t for t in table.header if t not in roles.values() and t not in table.unsuited)
        if any(not is_title(t) and holds_names(table, t, roles) for t in others):
            return 0  # Such as the district, under the title `Location`.
    sights = sum(kind_of("", cell) not in (OTHER, *_AREAS) for cell in cells[:30])
    bonus = -1.5 if holds_addresses(table, title) else 1.5 * sights / max(len(cells[:30]), 1)
    return max(merit * (0.3 + 0.7 * differing) + bonus, 1)


def holds_names(table: Table, title: str, roles: dict[str, str], least: float = 0.8) -> bool:
    """Return whether a column has short texts, of which more than the share `least` differ."""
    cells = table.samples[title]
    if len(cells) <= least * min(len(table.rows), 100) or is_about_time(title):
        return False
    figures = sum(
        bool(re.match(r"\d\d?:\d\d", cell)) or is_length_of_time(cell) or has_currency(cell)
        for cell in cells[:30]
    )
    return (
        sum(map(len, cells)) < 80 * len(cells)
        and 2 * figures <= len(cells[:30])
        and not is_flag(table, title)
        and share(table, title, "name") > 0.8
        and variety(table, title, roles) > least
    )


def likeliest_names(
    table: Table, free: list[str], roles: dict[str, str], least: float
) -> str | None:
    """Return the first of the columns that holds names. Notes and addresses come last."""
    ranked = sorted(free, key=lambda t: bool(affinity(t, "note")) or holds_addresses(table, t))
    return next((title for title in ranked if holds_names(table, title, roles, least)), None)
