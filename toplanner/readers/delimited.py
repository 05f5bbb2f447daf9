"""CSV, TSV and tables pasted from a spreadsheet."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers.header import numbers_in, table_from
from toplanner.readers.lines import Lines
from toplanner.readers.table import MAX_BYTES, MAX_COLUMNS, Row, Table, check_size

SEPARATORS = "\t;,|"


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
        if any(row[1]):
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
    """The one that gives most numbers in rows of one length. Splitting decimals gives fewer."""

    def merit(separator: str) -> tuple[float, int]:
        records = (cells for _, cells in _records(sample, separator, []) if any(cells))
        rows = [cells for cells in itertools.islice(records, 60) if len(cells) > 1]
        if not rows:
            return 0, 0
        usual = Counter(map(len, rows)).most_common(1)[0][0]
        # Cells that still hold a tab or semicolon between digits were cut in the wrong places.
        torn = sum(bool(re.search(r"\t|[;|]-?\d+$|^\d+[;|]", cell)) for r in rows for cell in r)
        numbers = sum(numbers_in(cells) * (1 if len(cells) == usual else 0.8) for cells in rows)
        return numbers - torn, len(rows)

    merits = {separator: merit(separator) for separator in SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    return " " if merits[best][0] <= 0 and merit(" ")[0] > 0 and "://" not in sample else best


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
