"""CSV, TSV and tables pasted from a spreadsheet."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from toplanner.messages import reading as notes
from toplanner.messages import shortlist
from toplanner.readers.header import numbers_in, table_from
from toplanner.readers.table import MAX_BYTES, Row, Table, check_size

SEPARATORS = "\t;,|"


def split_rows(text: str) -> tuple[list[Row], str, list[int]]:
    """The rows that are not empty, their separator, and the rows with a stray quote."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    if hint := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = _find_separator(text.lstrip()[:200_000])
    unclosed: list[int] = []
    rows = []
    for row in _records(text, separator, unclosed):
        if any(row[1]):
            rows.append(row)
            check_size(len(rows) - 1, len(row[1]))
    return rows, separator, unclosed


def read_delimited(text: str) -> Table:
    rows, separator, unclosed = split_rows(text)
    table = table_from(rows)
    table.separator = separator
    if unclosed:
        table.warnings.append(notes.UNCLOSED_QUOTES(rows=shortlist(unclosed)))
    return table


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
    lines = io.StringIO(text, newline=None).readlines()
    if separator == " ":
        lines = [line.strip() + "\n" for line in lines]
    at = 0
    while at < len(lines):
        line = lines[at]
        cells, used = None, 1
        if '"' in line or separator == " ":
            cells, used = _quoted_record(lines, at, separator)
            if cells is None:
                unclosed.append(at + 1)
        yield at + 1, [cell.strip() for cell in cells or line.split(separator)]
        at += used


def _quoted_record(lines: list[str], at: int, separator: str) -> tuple[list[str] | None, int]:
    for strict in (True, False):
        # A cell may have many lines, but looking to the file's end from each would be quadratic.
        ahead = (lines[i] for i in range(at, min(at + (300 if strict else 1), len(lines))))
        reader = csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=strict)
        try:
            cells = next(reader, [])
        except csv.Error:
            continue
        if strict or (lines[at].count('"') % 2 == 0 and not cells[-1].endswith("\n")):
            return cells, reader.line_num
    return None, 1
