"""Visit times as guides write them: ranges, bounds and words."""

from __future__ import annotations

import re

from toplanner.readers.numbers import normalise, parse_number
from toplanner.readers.values import parse_visit
from toplanner.wording import minutes_in

#: A whole day's visit leaves an hour of the default eight for getting there and back.
HALF_DAY, WHOLE_DAY = 240, 420
_WHOLE_DAY = (
    r"(?:a |one |1 ?)?(?:full|whole|all|entire)[ -]?day|(?:a |one |1 ?)day|ganztags|ganztägig|"
    r"ganzer tag|(?:1|une) journée|journée(?: entière| complète)?|todo el d[ií]a|d[ií]a (?:completo|"
    r"entero|inteiro)|giornata intera|hele dag|весь день|[全一1]天|[終一1]日"
)
#: Words for a length of time, and the same in figures. The first that matches is replaced first.
_IN_FIGURES = {
    r"(?:a )?half[ -]?(?:a )?day|(?:1/2|0\.5) ?day|halbtags|halber tag|(?:une )?demi[- ]journée|"
    r"me[di]+o d[ií]a|mezza giornata|halve dag|полдня|半[天日]|반나절": f"{HALF_DAY} min",
    rf"(?<![\d.,a-z])(?:{_WHOLE_DAY})(?![a-z])": f"{WHOLE_DAY} min",
    r"(?:an|one) hour and a half|one and a half hours?": "90 min",
    r"half[ -](?:an )?hour|(?:eine )?halbe stunde|media hora|(?:une )?demi-heure|mezz'ora|"
    r"полчаса|半个?小[时時]": "30 min",
    r"an hour": "1 h",
    r"(?:a )?couple(?: of)?": "2",
    r"(?:a )?few(?= hours)": "3",
    r"(?<=時間)半": "30分",
    r"个(?=小时)": "",
    **{rf"\b{word}\b": str(n) for n, word in enumerate(("one", "two", "three", "four", "five"), 1)},
}
_ROUGHLY = re.compile(
    r"^(?:[~≈>≥+]=?|(?:about|around|approx\w*|roughly|allow|circa|ca|c|etwa|environ|env|aprox\w*|"
    r"unos|unas|cerca de|ongeveer|около|at least|more than|over|min\w*|mindestens|between|from)"
    r"(?![^\W\d])\.?|大?[约約]|약)\s*"
    r"|\s*(?:\+|or (?:more|so|longer)|approx\w*\.?|minimum|左右|程度|以上|ほど|정도)$|(?<=\d)\+"
)
_AT_MOST = re.compile(
    r"^(?:[<≤]=?|less than|under|up to|at most|max\w*\.?|bis zu|unter|weniger als|moins d[e']|"
    r"jusqu'à|menos de|hasta|meno di|fino a|до)\s*|\s*(?:or less|max\w*\.?|以[内內下]|이내)$"
)
_TO = re.compile(r"\s*(?:[-—~〜至到]|(?<![^\W\d])(?:to|or|and|bis|à|a|tot|до)(?![^\W\d]))\s*")


def visit_minutes(cell: str, decimal: str | None = None, unit: float = 1.0) -> float | None:
    """Return the minutes of a visit, or None. `unit` is the minutes in a bare number.

    Of a range, the middle counts. "At least" counts as it stands, and "up to" as three quarters.
    """
    if (exact := parse_visit(cell, decimal, unit)) is not None or len(cell) > 80:
        return exact
    text = _in_figures(cell)
    text, bounds = _AT_MOST.subn("", text)
    ends = _ends(text, decimal, unit)
    if not ends:
        return None
    return 0.75 * ends[0] if bounds and len(ends) == 1 else sum(ends) / len(ends)


def is_length_of_time(cell: str) -> bool:
    """Return whether a cell is a visit time that cannot be opening hours, as `9-17 h` can."""
    if parse_visit(cell) is not None:
        return True
    if visit_minutes(cell) is None or re.fullmatch(
        "(?i)all[ -]day|全天|終日|ganztägig|ganztags", cell
    ):
        return False
    ends = _ends(_in_figures(cell), None, 60)
    return not (ends and ends[0] >= 6 * 60 and 8 * 60 < ends[-1] <= 24 * 60)


def _in_figures(cell: str) -> str:
    """Return the text with figures for its words and fractions, and without remarks."""
    text = normalise(re.sub("(?=[¼½¾])", " ", cell)).lower().replace("⁄", "/")
    text = re.sub(r"\s*\([^()]*\)$", "", text)
    for pattern, figures in _IN_FIGURES.items():
        text = re.sub(pattern, figures, text)
    text = re.sub(
        r"(?:(\d+) +)?\b([13])/([24])(?!\d)",
        lambda match: f"{int(match[1] or 0) + int(match[2]) / int(match[3]):g}",
        text,
    )
    return _ROUGHLY.sub("", _ROUGHLY.sub("", text))


def _ends(text: str, decimal: str | None, unit: float) -> list[float]:
    """Return the minutes of a single time or of both ends of a range, or nothing."""
    parts = _TO.split(text)
    ends = [parse_visit(part, decimal, unit) for part in parts]
    if len(parts) == 2 and (first := parse_number(parts[0], decimal)) is not None:
        # In `1-2 hours` the unit is that of the second number, but not in `45-1 h`.
        named = re.match(r"[\d.,]+\s*([^\d\s.,:]+)", parts[1])
        if named and (size := minutes_in(f"1{named[1]}")):
            ends[0] = first * size if first * size <= (ends[1] or 0) or first < 15 else first
    found = [end for end in ends if end is not None]
    is_clock = len(found) == 2 and ":" in text and found[0] >= 5 * 60
    if len(found) != len(parts) or len(found) > 2 or found != sorted(found) or is_clock:
        return []
    return found
