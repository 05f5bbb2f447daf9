"""Picks the adult's price out of a text that has several prices, or remarks."""

from __future__ import annotations

import re
from collections.abc import Iterator

from toplanner.readers.money import FREE, parse_cost
from toplanner.readers.numbers import normalise

_CURRENCY = (
    r"(?:(?<![a-z])(?:us|au?|ca?|nz|hk|nt|mx|r|s))?[$€£¥₹₩₺₽฿₫円元원]|(?<![^\W\d])(?:eur|euros?|usd|"
    r"gbp|chf|jpy|yen|cny|rmb|yuan|inr|rs|rp|idr|thb|baht|aud|cad|nzd|sgd|hkd|aed|mxn|brl|krw|vnd|"
    r"czk|kč|pln|zł|huf|ft|[sdn][eko]k|kr|tl|lei|руб|dollars?|pounds?|pesos?|rupees?)(?![^\W\d])"
)
_NUMBER = r"\d+(?:[.,']\d+| \d{3}(?!\d))*+"
_RANGE = rf"{_NUMBER}(?: ?- ?(?:{_CURRENCY})? ?{_NUMBER})?+"
_AMOUNT = re.compile(
    rf"(?:{_CURRENCY})\.? ?{_RANGE}(?!k\b)|{_RANGE}(?:,-)? ?(?:{_CURRENCY})(?!\d)", re.IGNORECASE
)
_ADULT = re.compile(
    r"(?i)\b(?:adult\w*|erwachsene\w*|volwassen\w*|general|standard|regular|normal\w*|full(?: price)?|"
    r"intero|plein(?: tarif)?|взросл\w*)\b|大人|一般|成人|全票|성인|어른"
)
_FROM = re.compile(r"(?i)\b(?:from|about|approx|around|ab|ca|desde|dès|da|vanaf|от)\b\.?|[~+]")
#: Prices for other people, and for other things than getting in.
_OTHER = re.compile(
    r"(?i)\b(?:child\w*|kids?|youths?|students?|seniors?|under|concessions?|reduced|members?|famil\w*|"
    r"groups?|residents?|audio\w*|guided?|parking|annual|combo|combined|extra|donations?|kinder\w*|"
    r"ermäßigt|enfants?|réduit|niños?|reducida|bambini|ridotto|crianças?|дет\w*|льгот\w*)\b"
    r"|小人|子供|こども|[学學]生|儿童|兒童|半[价票]|어린이|청소년"
)
_CLAUSES = re.compile(r"[;/|\n、。()]|(?<!\d),|,(?![\d-])|\.\s+(?=[A-Z])| - (?=[^\W\d]{4})")


def price_in(cell: str) -> str:
    """Return the part of a cell that is the adult's price, or the whole cell if none is found.

    Of several prices that may be an adult's, such as those of two seasons, the highest counts.
    """
    text = normalise(cell)[:300]
    if parse_cost(cell) is not None and not (_ADULT.search(text) or _FROM.search(text)):
        return cell
    clauses = [clause.strip(" .:!") for clause in _CLAUSES.split(text)]
    offers = [offer for clause in clauses for offer in _offers(clause)]
    if not offers:
        bare = ((_FROM.sub("", _ADULT.sub("", clause)).strip(" :"), clause) for clause in clauses)
        offers = [
            (amount, clause)
            for at, (amount, clause) in enumerate(bare)
            if re.fullmatch(_RANGE, amount) and (at == 0 or _ADULT.search(clause))
        ][:1]
    adults = [amount for amount, label in offers if _ADULT.search(label)]
    if adults:
        return adults[0]
    # In `Free (under 18), €10`, the bracket says who goes free.
    bracket = re.match(r"[^(;,]*\(([^)]*)\)", text)
    is_limited = offers and bracket and not has_currency(bracket[1])
    if FREE.fullmatch(clauses[0]) and clauses[0].lower() != "no" and not is_limited:
        return clauses[0]
    outside = re.sub(r"\([^()]*\)", "", text)
    amounts = [amount for amount, label in offers if not _OTHER.search(label)]
    amounts = [amount for amount in amounts if amount in outside] or amounts
    return max(amounts, key=lambda amount: parse_cost(amount) or 0, default=cell)


def has_currency(cell: str) -> bool:
    """Return whether a cell has an amount of money with its currency."""
    return bool(_AMOUNT.search(normalise(cell[:300])))


def _offers(clause: str) -> Iterator[tuple[str, str]]:
    """Yield each amount in a clause, with the words that say whom or what it is for."""
    amounts, labels = _AMOUNT.findall(clause), _AMOUNT.split(clause)
    for at, amount in enumerate(amounts):
        if len(amounts) > 1:
            yield amount, labels[at] if labels[0].strip() else labels[at + 1]
        elif re.search(r"(?i)\b(?:free|frei|grat\w+|incl\w*|inkl|with)\b", labels[1]):
            yield amount, labels[0]  # The rest is a remark, as in `€10 kids free`.
        else:
            yield amount, " ".join(labels)
