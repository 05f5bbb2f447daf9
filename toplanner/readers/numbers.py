"""Numbers as the world writes them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from toplanner.trips.model.places import LARGEST

_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:(?:,\d{2})*(?:,\d{3})+|(?:[ '’]\d{3})+)(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ '’]\d{3})+)(?:,\d*)?"),
}
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_BLANKS = {"", "-", "--", "—", "?", "na", "n/a", "#n/a", "nan", "null", "none", "nil", "\\n"}


def normalise(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°").replace("″", '"'))
        cell = re.sub("[−–‐‑]", "-", re.sub("[\u200b-\u200f\u202a-\u202c]", "", cell))
    # Spreadsheets keep numbers as text behind an apostrophe, or as ="...".
    return cell.strip().removeprefix("'").removeprefix('="').strip()


def is_blank(cell: str) -> bool:
    return len(cell) < 5 and cell.lower() in _BLANKS


def is_ambiguous(cell: str) -> bool:
    """Whether it is like 1.234, which is a little over one or a little over a thousand."""
    return bool(_AMBIGUOUS.fullmatch(normalise(cell)))


def parse_number(cell: str, decimal: str | None = None) -> float | None:
    """`decimal` only decides ambiguous cells; without it, their mark is the decimal one."""
    text = normalise(cell)
    if cell.startswith('="'):
        text = text.removesuffix('"')
    if len(text) > 40:
        return None
    if text.endswith((")", "-")):  # An accountant's negative numbers.
        text = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", text)
    if _PLAIN.fullmatch(text):
        if decimal and decimal not in text and _AMBIGUOUS.fullmatch(text):
            return float(re.sub("[.,]", "", text))
        value = float(text.replace(",", "."))
        return value if abs(value) < LARGEST else None
    for mark, pattern in _GROUPED.items():
        if pattern.fullmatch(text):
            value = float(re.sub(rf"[^\d{mark}-]", "", text).replace(",", "."))
            return value if abs(value) < LARGEST else None
    return None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that the unambiguous cells show, if any do."""
    votes: Counter[str] = Counter()
    for cell in cells:
        marks = re.findall("[.,]", cell)
        if marks and not is_ambiguous(cell) and parse_number(cell) is not None:
            grouping_only = len(marks) > 1 and len(set(marks)) == 1
            votes[".,".replace(marks[-1], "") if grouping_only else marks[-1]] += 1
    return votes.most_common(1)[0][0] if votes else None


def parse_score(cell: str, decimal: str | None = None) -> float | None:
    """Also reads `4.5/5`, `4 stars`, `85%`, `4.5 (1,200)` and a row of stars."""
    if (value := parse_number(cell, decimal)) is not None:
        return value
    text = normalise(cell).replace("\ufe0f", "")[:60]
    if re.fullmatch(r"[★⭐*]+[☆]*", text):
        return float(len(text.rstrip("☆")))
    match = re.fullmatch(
        r"([+-]?[\d.,]+)\s*(?:(?:/|out of|of|von|sur|de|su)\s*\d+(?:[.,]0)?|%|[★⭐]|stars?|pts?|points?)?"
        r"\s*(?:\([\d., ]+\))?",
        text,
        re.IGNORECASE,
    )
    return parse_number(match[1], decimal) if match else None


def parse_count(cell: str) -> int | None:
    """Also reads `1,200`, `(1.200)`, `1.2K` and `1,200 reviews`."""
    match = re.fullmatch(
        r"\(?(\d[\d.,' ]*?) ?([km]\b)?\+?(?: [^\W\d]+)?\)?", normalise(cell)[:40], re.I
    )
    if not match:
        return None
    digits = re.sub("[.,]", "", match[1]) if is_ambiguous(match[1]) and not match[2] else match[1]
    value = parse_number(digits)
    size = {"k": 1e3, "m": 1e6}.get((match[2] or "").lower(), 1)
    is_whole = value is not None and (value.is_integer() or size > 1) and value * size < LARGEST
    return round(value * size) if value is not None and is_whole else None


def count_beside_score(cell: str) -> int | None:
    """That of `4.5 (1,200)`."""
    match = re.fullmatch(r".+(\([\d., ]+\))", cell[:60])
    return parse_count(match[1]) if match else None


def number_text(value: float) -> str:
    """A number from a typed format, written so that it cannot be misread."""
    text = repr(value).removesuffix(".0")
    return text + "0" if _AMBIGUOUS.fullmatch(text) else text
