"""Whether a column's values agree with the role that its name suggests."""

from __future__ import annotations

import re
import statistics
from collections import Counter
from collections.abc import Callable

from toplanner.hours import read_hours
from toplanner.hours.time_of_day import time_of_day
from toplanner.messages import Message
from toplanner.messages import reading as notes
from toplanner.readers.coordinates import parse_coordinate, parse_position
from toplanner.readers.durations import is_length_of_time, visit_minutes
from toplanner.readers.links import links_in
from toplanner.readers.lists.remarks import priority_of_cell
from toplanner.readers.money import parse_cost
from toplanner.readers.numbers import is_blank, parse_count, parse_number, parse_score
from toplanner.readers.open_days import parse_open_days
from toplanner.readers.prices import price_in
from toplanner.readers.table import Table
from toplanner.readers.values import is_closure, parse_role, parse_visit, parse_when, parse_yes
from toplanner.readers.vocabulary import (
    affinity,
    is_about_priority,
    is_rating,
    minutes_per_unit,
    words,
)
from toplanner.trips.model.visit_times import MINUTES, kind_of

_IDENTIFIER = re.compile(r"\w+/[\w-]+|\d{4}-\d\d-\d\d([T ][\d:.]+Z?)?|ChIJ[\w-]+|[\da-f-]{20,}")
_SHAPES = {"node", "way", "relation", "feature", "point", "polygon", "linestring", "multipolygon"}
#: Beside one of these, `average` too counts the reviews of one grade.
_GRADES = {"excellent", "poor", "terrible"}


def _is_text(cell: str) -> bool:
    return parse_number(cell) is None and not cell.startswith("http")


_FITS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("lat", "lon", "x", "y"), lambda cell: parse_coordinate(cell) is not None),
    "position": parse_position,
    "role": parse_role,
    "must": lambda cell: parse_yes(cell) is not None,
    "day": str.isdecimal,
    "reviews": lambda cell: parse_count(cell) is not None,
    "score": lambda cell: parse_score(cell) is not None,
    **dict.fromkeys(
        ("open", "close"),
        lambda cell: re.fullmatch(r"\d\d?([:.h]\d\d){0,2} ?[apmAPM.]*|[\d.,]+", cell),
    ),
    "hours": lambda cell: _is_text(cell) and parse_visit(cell) is None and parse_yes(cell) is None,
    "booked": time_of_day,
    "cost": lambda cell: parse_cost(price_in(cell)) is not None and cell.lower() != "no",
    "closed": is_closure,
    "open_days": parse_open_days,
    "visit": is_length_of_time,
    "name": lambda cell: _is_text(cell) and not is_identifier(cell),
    "category": lambda cell: _is_text(cell) and cell.lower() not in _SHAPES,
    "when": parse_when,
    "group": bool,
    "address": _is_text,
    "note": _is_text,
    "article": lambda cell: re.match(r"(?i)https?://", cell),
    "link": lambda cell: re.match(r"(?i)https?://|www\.", cell),
}


def is_identifier(cell: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(cell) and re.search(r"\d|^places/", cell))


def sorts_all_rows(table: Table, title: str) -> bool:
    """Return whether nearly every row has a value, and those name kinds of place or large sets."""
    counts = Counter(cell.casefold() for cell in table.column(title) if not is_blank(cell))
    are_kinds = 2 * sum(kind_of(cell, "") in MINUTES for cell in counts) > len(counts)
    is_full = counts.total() >= 0.9 * len(table.rows)
    return is_full and (are_kinds or max(counts.values(), default=0) > 5)


def is_flag(table: Table, title: str) -> bool:
    """Return whether a column only says yes or no."""
    cells = [cell for cell in table.samples[title] if not is_blank(cell)]
    return bool(cells) and all(parse_yes(cell) is not None for cell in cells)


def holds_priorities(table: Table, title: str) -> bool:
    """Return whether a column says in words, such as `High` and `Low`, how much each place matters."""
    cells = [cell for cell in table.samples[title] if not is_blank(cell)]
    levels = [priority_of_cell(cell) for cell in cells if parse_score(cell) is None]
    return is_about_priority(title) and sum(map(bool, levels)) > 0.7 * len(cells)


def share(table: Table, title: str, role: str) -> float:
    """Of the filled cells, how many could play the role."""
    cells = [cell for cell in table.samples[title] if not is_blank(cell)]
    fitting = sum(bool(_FITS[role](cell)) for cell in cells)
    if role == "visit" and affinity(title, role) > 80:  # Under such a title, 10-15 is minutes.
        fitting = sum(visit_minutes(cell) is not None for cell in cells)
    if role == "score" and holds_priorities(table, title):
        return 1.0
    if role == "position" and 2 * sum(bool(links_in(cell)) for cell in cells) > len(cells):
        # A list of saved places may have coordinates in only a few of its links.
        return float(any(map(parse_position, table.column(title))))
    return fitting / len(cells) if cells else 0.0


def objection(table: Table, title: str, role: str, planar: bool) -> Message | None:
    """Return why values of the right form are still not what the name says, if they are not."""
    if role == "visit" and not planar:
        visits = (
            visit_minutes(cell, unit=minutes_per_unit(title)) for cell in table.samples[title]
        )
        usual = statistics.median([visit for visit in visits if visit] or [30])
        least, most = (4, 720) if affinity(title, role) > 70 else (5, 360)
        if not least <= usual <= most:
            return notes.UNLIKELY_VISIT(minutes=round(usual, 1), too_short=usual < least)
    if role == "hours" and affinity(title, role) < 70:
        readable = sum(bool(read_hours(cell).rules) for cell in table.samples[title][:30])
        return None if readable else notes.UNREADABLE_HOURS()
    if role == "booked" and words(title) != ["booked", "at"]:
        return notes.BARE_NUMBERS() if all(map(str.isdecimal, table.samples[title])) else None
    if role != "score":
        return None
    values = [value for value in map(parse_score, table.samples[title]) if value is not None]
    found = set(words(title))
    if "average" in found and any(_GRADES & set(words(other)) for other in table.header):
        return notes.ONE_GRADE()
    if is_rating(title) and max(values, default=0) > (10 if found & {"rate", "stars"} else 100):
        return notes.NO_RATING(value=max(values))
    if len(values) > 4 and values == [values[0] + n for n in range(len(values))] and values[0] <= 1:
        return notes.ROW_NUMBERS() if affinity(title, role) < 60 else None
    return None


def counts_ratings(table: Table, title: str) -> bool:
    """Whether a column called `ratings` or the like holds how many there are."""
    counts = [parse_count(cell) for cell in table.samples[title] if not is_blank(cell)]
    return (
        words(title) == ["ratings"]
        and None not in counts
        and max(filter(None, counts), default=0) > 100
    )
