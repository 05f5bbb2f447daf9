"""Opening hours that are spread over columns, one or two for each weekday."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from toplanner.hours.phrases import phrases_of
from toplanner.hours.summary import weekdays_text
from toplanner.hours.tokens import Token, tokens_of
from toplanner.readers.numbers import is_blank
from toplanner.readers.table import Table
from toplanner.readers.vocabulary import words

TITLE = "Opening hours by weekday"
#: A title's tokens: some weekdays, perhaps with a word for opening or for closing.
_DAY_TITLE = re.compile("(?P<before>[pfuce]?)(?P<days>d(?:[-u]d)?|h)(?P<after>[pfuce]?)")


def with_week_column(table: Table) -> Table:
    """Adds a column with the whole week, if the table has columns for most of its days."""
    columns: dict[frozenset[int], list[str]] = {}
    for title, weekdays, is_closing in sorted(_day_titles(table), key=lambda found: found[2]):
        if len(titles := columns.setdefault(weekdays, [])) == is_closing:
            titles.append(title)
    cells = {
        weekdays: [
            "-".join(dict.fromkeys(edges)) for edges in zip(*map(table.column, titles), strict=True)
        ]
        for weekdays, titles in columns.items()
    }
    filled = [cell for column in cells.values() for cell in column[:200] if not is_blank(cell)]
    spans = sum(bool(re.search(r"\d.*(?:[-–—~]|\b[^\W\d]{1,5}\b).*\d", c[:100])) for c in filled)
    if len(columns) < 2 or len(frozenset[int]().union(*columns)) < 5 or 3 * spans <= len(filled):
        return table

    def week(at: int) -> str:
        given = ((days, column[at]) for days, column in cells.items() if column)
        return "; ".join(
            f"{weekdays_text(days)} {text}" for days, text in given if not is_blank(text)
        )

    width, used = len(table.header), {title for titles in columns.values() for title in titles}
    rows = [
        (number, [*(row + [""] * width)[:width], week(at), *row[width:]])
        for at, (number, row) in enumerate(table.rows)
    ]
    return replace(table, header=[*table.header, TITLE], rows=rows, unsuited=table.unsuited | used)


def _day_titles(table: Table) -> Iterator[tuple[str, frozenset[int], bool]]:
    titles = [title for title in table.header[:300] if len(title) < 40]
    texts = (
        "-".join(" ".join(words(part)) for part in re.split("[-–]", title)) for title in titles
    )
    # Read together, the titles show their language.
    groups: list[list[Token]] = [[]]
    for token in tokens_of(";".join(texts)):
        groups[-1:] = [groups[-1], []] if token.kind == ";" else [[*groups[-1], token]]
    for title, tokens in zip(titles, groups, strict=False):
        if match := _DAY_TITLE.fullmatch("".join(token.kind for token in tokens)):
            (days, *_) = phrases_of(tokens[slice(*match.span("days"))])[0][0].value
            if 0 < len(days.weekdays) < 7:
                yield title, days.weekdays, bool(set(match["before"] + match["after"]) & set("uce"))
