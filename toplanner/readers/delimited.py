"""CSV, TSV and tables pasted from a spreadsheet."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers.header import (
    has_fractions,
    heads_a_list,
    names_a_position,
    numbers_in,
    table_from,
    titles_in,
)
from toplanner.readers.lines import Lines
from toplanner.readers.table import MAX_BYTES, MAX_COLUMNS, Row, Table, check_size
from toplanner.readers.vocabulary import affinity

SEPARATORS = "\t;,|"
#: Unlike a comma, these are rare within a cell.
_OTHER_SEPARATOR = re.compile("[\t;|]")
#: A cell that still holds a tab or semicolon beside digits was cut at a decimal comma.
_TORN = re.compile(r"\t|[;|]-?\d+$|^\d+[;|]")
#: The fence round a table that was copied from a chat, or the rule under its header.
_MARKDOWN = re.compile(r"```\w*|[-:]{6,}")


def split_rows(text: str) -> tuple[list[Row], str, list[int]]:
    """The rows that are not empty, their separator, and the rows with a stray quote."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    if hint := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = _find_separator(_sample(text))
    unclosed: list[int] = []
    rows = []
    for count, row in enumerate(_records(text, separator, unclosed)):
        check_size(count, len(row[1]))
        if any(row[1]) and not _MARKDOWN.fullmatch("".join(row[1])):
            rows.append(row)
    return rows, separator, unclosed


def read_delimited(text: str) -> Table:
    rows, separator, unclosed = split_rows(text)
    table = table_from(rows)
    table.separator = separator
    if unclosed:
        table.warnings.append(notes.UNCLOSED_QUOTES(rows=shortlist(unclosed)))
    return table


def _sample(text: str) -> str:
    """Return the first lines that are not blank, whichever the separator may be."""
    lines = (line[:200_000] for _, line in Lines(text, SEPARATORS))
    return "".join(itertools.islice(lines, 20_000))[:200_000].lstrip()


def _find_separator(sample: str) -> str:
    """Return the separator that gives most positions, else most titles, else most even rows.

    A single column counts as separated by tabs.
    """

    def split(separator: str) -> list[list[str]]:
        records = (cells for _, cells in _records(sample, separator, []) if any(cells))
        return list(itertools.islice(records, 60))

    tables = {separator: split(separator) for separator in SEPARATORS}
    merits = {separator: _merit(rows) for separator, rows in tables.items()}
    best = max(merits, key=merits.__getitem__)
    numbers, titles, _ = merits[best]
    first = tables[best][0] if tables[best] else []
    if best == "," and titles < 2 and len(first) == 1 and affinity(first[0], "address") > 80:
        return best if any(map(has_fractions, tables[best])) else "\t"
    if numbers > 0 or titles > 1:
        return best
    if "://" not in sample and _are_columns(split(" ")):
        return " "
    return "\t" if best == "," and _are_phrases(sample, tables[best], titles) else best


def _merit(records: list[list[str]]) -> tuple[float, int, int]:
    """Count the numbers if some may be positions, the header's titles, and the rows of one length."""
    rows = [cells for cells in records if len(cells) > 1]
    if not rows:
        return 0, 0, 0
    usual, even = Counter(map(len, rows)).most_common(1)[0]
    whole = (cells for cells in rows[:10] if not _OTHER_SEPARATOR.search("".join(cells)))
    titles = max((titles_in(cells) for cells in whole if 2 * len(cells) > usual), default=0)
    if not any(map(_may_be_position, rows)):
        return 0, titles if 2 * len(rows) > len(records) or titles > 1 else 0, even
    torn = sum(bool(_TORN.search(cell)) for r in rows for cell in r)
    numbers = sum(numbers_in(cells) * (1 if len(cells) == usual else 0.8) for cells in rows)
    return max(numbers - torn, 0), titles, even


def _may_be_position(cells: list[str]) -> bool:
    """Return whether a row's numbers are more than a house number and a postcode among words."""
    if has_fractions(cells):
        return True
    numbers, filled = numbers_in(cells), [cell for cell in cells[:100] if cell]
    if numbers < 2 or _OTHER_SEPARATOR.search(filled[0]) or any(map(_TORN.search, filled)):
        return False
    has_postcode = sum(bool(re.fullmatch(r"\d{4,6}", cell)) for cell in filled) == 1
    return 2 * numbers > len(filled) if has_postcode else 3 * numbers > len(filled)


def _are_columns(rows: list[list[str]]) -> bool:
    """Return whether lines that were split at spaces are a table, which takes positions."""
    if any(names_a_position(cells) and not numbers_in(cells) for cells in rows[:10]):
        return any(numbers_in(cells) >= 2 for cells in rows)
    located = [cells for cells in rows if _may_be_position(cells)]
    is_even = len(set(map(len, located))) == 1 or all(map(has_fractions, located))
    return bool(located) and is_even and 2 * len(located) >= len(rows)


def _are_phrases(sample: str, rows: list[list[str]], titles: int) -> bool:
    """Return whether the commas are those within a single column's names or addresses."""
    if len(rows[0]) == 1 and heads_a_list(rows[0][0]) and not titles:
        return not re.search(r",(?![ \d])", sample)
    has_numbers = all(numbers_in(cells) >= 2 for cells in rows[1:]) and len(rows) > 1
    return not titles and not has_numbers and not re.search(r',(?! )|", |, "', sample)


def _records(text: str, separator: str, unclosed: list[int]) -> Iterator[Row]:
    """Rows by their first line's number. A stray quote costs its own line, not all after it."""
    lines = Lines(text, separator)
    for number, line in lines:
        cells = None
        if separator == " ":
            line = line.strip()
        if '"' in line or separator == " ":
            cells = _quoted_record(line, lines, separator)
            if cells is None:
                unclosed.append(number)
        yield number, [cell.strip() for cell in cells or line.split(separator, MAX_COLUMNS)]


def _quoted_record(first: str, lines: Lines, separator: str) -> list[str] | None:
    """Return the cells of the record that begins with `first`, and pass its further lines."""
    for strict in (True, False):
        # A cell may have many lines, but looking to the file's end from each would be quadratic.
        ahead: Iterator[str] = itertools.chain(
            [first], itertools.islice(lines.ahead(), 299 if strict else 0)
        )
        if separator == " ":
            ahead = (line.strip() + "\n" for line in ahead)
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=strict)
        try:
            cells = next(reader, [])
        except csv.Error:
            continue
        if strict or (first.count('"') % 2 == 0 and not cells[-1].endswith("\n")):
            lines.skip(reader.line_num - 1)
            return cells
    return None
