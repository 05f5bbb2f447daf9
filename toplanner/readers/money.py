"""Prices as people write them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from toplanner.errors import InputError
from toplanner.readers.numbers import is_ambiguous, normalise, parse_number

FREE = re.compile(
    r"(?i)(?:(?:entry|admission|entrada|entrée|eintritt|ingresso) )?"
    r"(?:free|no|gratis|grátis|gratuit[eoa]?|kostenlos|frei|libre|libero|бесплатно|無料|免费|免費|무료)"
    r"(?: (?:entry|admission|of charge))?"
)
_UNIT = r"[A-Za-z]{0,2}[$€£¥₹₩₺₽฿₫円元원]|[^\W\d]{1,8}\.?"
_PRICE = re.compile(
    rf"(?P<before>{_UNIT})? ?(?P<first>\d[\d.,' ]*?)(?:[.,]-)?"
    rf"(?: ?- ?(?:{_UNIT})? ?(?P<last>\d[\d.,' ]*?))? ?(?P<after>{_UNIT})?"
)


def parse_cost(cell: str, decimal: str | None = None) -> float | None:
    """`€12`, `12,50`, `Rp 20.000` or `free`. Of a range such as `10-15`, the higher end."""
    text = normalise(cell)[:60]
    if FREE.fullmatch(text):
        return 0.0
    match = _PRICE.fullmatch(text)
    if not match or (match["after"] or "").lower() in ("k", "m", "h", "min", "am", "pm"):
        return None
    digits = match["last"] or match["first"]
    # No price has three decimals, unless the user says so.
    return parse_number(
        re.sub("[.,]", "", digits) if is_ambiguous(digits) and not decimal else digits, decimal
    )


def parse_budget(text: str, what: str = "A budget") -> float:
    if (amount := parse_cost(text)) is None:
        raise InputError(f"{what} is an amount of zero or more, such as 120, not '{text}'.")
    return amount


def parse_budgets(text: str) -> list[float | None]:
    """`50,100,none`. Where there are semicolons, only they part the amounts, as in `12,50; 25`."""
    if ";" not in text and (doubtful := re.search(r"\d+,0\d+", text)):
        raise InputError(f"'{doubtful[0]}' may be one budget or two. Part them with semicolons.")
    parts = filter(None, map(str.strip, text.split(";" if ";" in text else ",")))
    return [None if part.lower() == "none" else parse_budget(part) for part in parts]


def currencies(cells: Iterable[str]) -> list[str]:
    """Those that stand beside the prices, the commonest first."""
    matches = filter(None, (_PRICE.fullmatch(normalise(cell)[:60]) for cell in cells))
    found = Counter(match["before"] or match["after"] for match in matches)
    signs = {"eur": "€", "euro": "€", "euros": "€", "gbp": "£", "usd": "$"}
    units = (signs.get(unit.lower(), unit) for unit, _ in found.most_common() if unit)
    return list(dict.fromkeys(units))
