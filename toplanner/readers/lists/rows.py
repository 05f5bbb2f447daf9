"""Turns the rows of a table that have no position into lines that can be looked up."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from toplanner.maps.search.matches import Match
from toplanner.readers.links import name_in_link, position_in_link
from toplanner.readers.lists.calendar_words import DAY_LABEL, day_numbers, weekday_in
from toplanner.readers.lists.google_cells import hint_in_link
from toplanner.readers.lists.remarks import CLOCK, priority_in, suggestions_in
from toplanner.readers.table import Table
from toplanner.readers.vocabulary import is_about_time, words
from toplanner.trips.model.list_lines import ListLine, Suggestion
from toplanner.trips.model.places import Place, Places
from toplanner.trips.model.priorities import SCORES

_TOWN_TITLES = {
    "city",
    "town",
    "destination",
    "stadt",
    "ciudad",
    "cidade",
    "ville",
    "citta",
    "stad",
}
_AREA_TITLES = {"area", "district", "neighbourhood", "neighborhood", "location", "where", "street"}


def with_names(table: Table, roles: dict[str, str]) -> tuple[Table, dict[str, str]]:
    """Return the table with a column of what to look for: the name, else the address or the link's."""
    columns = [table.column(roles[role]) for role in ("name", "address") if role in roles]
    columns += [
        list(map(name_in_link, table.column(roles[r]))) for r in ("position", "link") if r in roles
    ]
    names = [next(filter(None, texts), "") for texts in zip(*columns, strict=True)]
    width = len(table.header)
    rows = [
        (number, [*cells[:width], *[""] * (width - len(cells)), name])
        for (number, cells), name in zip(table.rows, names or [""] * len(table.rows), strict=True)
    ]
    named = replace(table, header=[*table.header, "name to look for"], rows=rows)
    return named, roles | {"name": named.header[-1]}


def lines_of(
    table: Table, roles: dict[str, str], places: Sequence[Place], by_priority: bool
) -> tuple[ListLine, ...]:
    """Return a line for each row, whose cells `places` has. With `by_priority`, its words give the score."""
    free = [title for title in table.header if title not in roles.values()]

    def column(title: str | None) -> list[str]:
        return table.column(title) if title in table.header and title else [""] * len(places)

    def of_note(title: str) -> list[str]:
        return column(title if table.is_note else None)

    days = column(next((title for title in free if _holds_days(table, title)), None))
    times = column(next((title for title in free if _holds_times(table, title)), None))
    areas = [column(t) for t in free if set(words(t)) & (_TOWN_TITLES | _AREA_TITLES)]
    wishes = column(roles.get("score"))
    numbers = day_numbers(days)
    headings, marks, others = map(of_note, ("heading", "marks", "others"))
    addresses, links = column(roles.get("address")), column(roles.get("position"))
    lines = []
    for at, place in enumerate(Places(tuple(places))):
        remark = ", ".join(filter(None, [times[at], place.note, marks[at]]))
        if by_priority and "score" not in roles:
            priority = (
                "high" if place.required else priority_in(remark) or priority_in(headings[at])
            )
            place = replace(place, score=SCORES[priority or "normal"])
        day = (days[at], numbers[days[at]]) if days[at] else None
        found = suggestions_in(remark, headings[at] or wishes[at], day)
        line = ListLine(
            table.rows[at][0],
            place,
            addresses[at],
            ", ".join(filter(None, [headings[at], *(area[at] for area in areas)])),
            tuple(filter(None, others[at].split("\n"))),
            hint_in_link(links[at] or place.link),
            tuple(_on_numbered_day(s, numbers) for s in found if _adds_to(place, s)),
        )
        position = position_in_link(place.link) if table.is_note else None
        lines.append(line.with_match(Match("", position)) if position else line)
    return tuple(lines)


def _holds_days(table: Table, title: str) -> bool:
    cells = table.samples[title]
    days = sum(
        bool(DAY_LABEL.match(cell)) or (cell.isdecimal() and len(cell) < 3) for cell in cells
    )
    return is_about_time(title) and 2 * days > len(cells)


def _holds_times(table: Table, title: str) -> bool:
    cells = table.samples[title]
    is_named = set(words(title)) & {"time", "when", "start", "uhrzeit", "zeit", "heure", "hora"}
    return bool(is_named) and 2 * sum(
        bool(re.search(f"(?i){CLOCK}", cell)) for cell in cells
    ) > len(cells)


def _adds_to(place: Place, suggestion: Suggestion) -> bool:
    """Return whether the row's own cells leave open what the suggestion is about."""
    settled = {"visit": place.visit is not None, "time": place.booked_at, "day": place.day}
    return not settled.get(suggestion.kind, place.role)


def _on_numbered_day(suggestion: Suggestion, numbers: dict[str, int]) -> Suggestion:
    """Give a day of the week the number of the list's own day of that name, if it has one."""
    if suggestion.weekday is None:
        return suggestion
    same = (number for label, number in numbers.items() if weekday_in(label) == suggestion.weekday)
    return replace(suggestion, day=next(same, None))
