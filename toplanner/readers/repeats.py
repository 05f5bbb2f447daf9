"""Makes one place of rows that are alike in name and position."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest

from toplanner.messages import reading as notes
from toplanner.readers.numbers import is_blank
from toplanner.readers.table import Dropped, Row, Table
from toplanner.readers.values import parse_role
from toplanner.travel.position import Position


def without_repeats(
    table: Table, roles: dict[str, str], points: list[Position]
) -> tuple[Table, list[Position], list[Dropped]]:
    """Return the table and its positions with each place once, and the rows that repeated one.

    The first row counts, and later ones fill its blanks. A start, an end, and visits that are
    fixed to different days or times are there on purpose, and stay apart. So do rows that differ
    in both score and category, as a tower and the shop in it do.
    """
    names, marks, days, times = (
        table.column(roles[role]) if role in roles else [""] * len(points)
        for role in ("name", "role", "day", "booked")
    )
    kept: dict[object, tuple[Row, Position]] = {}
    repeats = []
    for at, (number, cells) in enumerate(table.rows):
        role = parse_role(marks[at]) if marks[at] else None
        purpose = role if role in ("start", "end", "skip", "hotel") else None, days[at], times[at]
        name = " ".join(names[at].casefold().split())
        key = number if is_blank(name) else (name, points[at], purpose)
        if key in kept and _are_other_things(table, roles, kept[key][0][1], cells):
            key = number
        if key in kept:
            first, known = kept[key][0]
            merged = [old or new for old, new in zip_longest(known, cells, fillvalue="")]
            kept[key] = (first, merged), points[at]
            repeats.append(Dropped(number, names[at], notes.REPEATS_ROW(row=first)))
        else:
            kept[key] = (number, cells), points[at]
    rows = [row for row, _ in kept.values()]
    return replace(table, rows=rows), [point for _, point in kept.values()], repeats


def _are_other_things(
    table: Table, roles: dict[str, str], one: list[str], other: list[str]
) -> bool:
    if not {"score", "category"} <= set(roles):
        return False
    pairs = list(zip(one, other, strict=False))
    columns = (table.header.index(roles[role]) for role in ("score", "category"))
    return all(at < len(pairs) and all(pairs[at]) and len(set(pairs[at])) == 2 for at in columns)
