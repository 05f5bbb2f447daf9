"""Columns that say that a place has closed down, for good or for now."""

from __future__ import annotations

from toplanner.readers.table import Table
from toplanner.readers.values import parse_yes
from toplanner.readers.vocabulary import words

FOR_GOOD, FOR_NOW = "Permanently closed", "Temporarily closed"
_PHRASES = {
    FOR_GOOD: "permanently closed,permanent closed,perm closed,closed down,closed for good,"
    "closed forever,dauerhaft geschlossen,cerrado permanentemente,definitivement ferme,"
    "chiuso definitivamente,fechado permanentemente,permanent gesloten,閉業",
    FOR_NOW: "temporarily closed,temporary closed,temp closed,vorubergehend geschlossen,"
    "cerrado temporalmente,temporairement ferme,chiuso temporaneamente,fechado temporariamente,"
    "tijdelijk gesloten,臨時休業",
}
#: By their letters in either order of the words, as in `CLOSED_PERMANENTLY`.
_MEANINGS = {
    "".join(order): meaning
    for meaning, listed in _PHRASES.items()
    for phrase in listed.split(",")
    for order in (phrase.split(), phrase.split()[::-1])
}
_STATUS_WORDS = {"status", "state", "closed", "closure", "estado", "statut", "stato", "etat"}


def closures(table: Table) -> list[str]:
    """Return for each row the opening hours that say that it has closed down, or else ""."""
    found = [""] * len(table.rows)
    for title in table.header:
        said = [word for word in words(title) if word not in ("is", "business", "place")]
        if meaning := FOR_GOOD if said == ["closed"] else _MEANINGS.get("".join(said)):
            marks = [meaning if parse_yes(cell) else _meaning(cell) for cell in table.column(title)]
        elif _STATUS_WORDS & set(said):
            marks = list(map(_meaning, table.column(title)))
        else:
            continue
        found = [old or new for old, new in zip(found, marks, strict=True)]
    return found


def _meaning(cell: str) -> str:
    return _MEANINGS.get("".join(words(cell)), "") if cell else ""
