"""Points out unused columns whose values look like opening hours, prices or notes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from toplanner.hours import read_hours
from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers.durations import is_length_of_time
from toplanner.readers.name_column import holds_addresses
from toplanner.readers.numbers import is_blank
from toplanner.readers.prices import has_currency
from toplanner.readers.table import Table
from toplanner.readers.vocabulary import is_vetoed


def _is_hours(cell: str) -> bool:
    has_times = re.search(r"(?i)\d(?:[:.h]\d\d| ?[ap]m|h) ?(?:[-–~～]|to) ?\d", cell[:200])
    return bool(has_times and not is_length_of_time(cell) and read_hours(cell[:200]).rules)


def _is_prose(cell: str) -> bool:
    is_long = len(cell[:200].split()) >= 5 or re.search("[\u3040-\u9fff]{10}", cell[:200])
    return bool(is_long) and not cell.startswith(("{", "[", "http")) and cell.count(",") < 5


_LOOKS: dict[str, Callable[[str], bool]] = {
    "hours": _is_hours,
    "cost": lambda cell: len(cell) < 60 and has_currency(cell),
    "note": _is_prose,
}


def offers(table: Table, roles: dict[str, str], settled: set[str]) -> Iterator[str]:
    """Yield a note for each of those roles that has no column, if some column's values suit it."""
    filled = {*roles, *settled}
    if "open" in roles:
        filled.add("hours")
    free = [t for t in table.header[:100] if t not in roles.values() and t not in table.unsuited]
    for role, looks in _LOOKS.items():
        if role in filled or (role == "note" and table.has_tags):
            continue
        found = [t for t in free if not is_vetoed(t, role) and _most(table.samples[t], looks)]
        if role == "note":
            found = [title for title in found if not holds_addresses(table, title)]
        if found:
            free = [title for title in free if title not in found]
            yield notes.VAGUE_COLUMNS(role=role, columns=shortlist(found, 4))


def _most(cells: list[str], looks: Callable[[str], bool]) -> bool:
    filled = [cell for cell in cells[:20] if not is_blank(cell)]
    return bool(filled) and 2 * sum(map(looks, filled)) >= len(filled)
