"""Reduces the name of a place to the letters that matter when it is looked up."""

from __future__ import annotations

import re
import string
import unicodedata

#: Letters that Unicode does not take apart into a plain letter and an accent.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)
_SAINT = re.compile(r"\b(?:saint|sankt|sint)\b")
_ACCENTS = re.compile("[\u0300-\u036f]")
_NO_LETTER = re.compile(r"[\W_]")


def plain_letters(name: str) -> str:
    """Return the name in lower case and without accents."""
    text = name.casefold()
    if text.isascii():
        return text
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text).translate(_PLAIN))


def name_key(name: str) -> str:
    """Return the name without case, accents, spaces and punctuation, and with "Saint" as "St"."""
    text = plain_letters(name)
    return text if text.isalpha() and text.isascii() else _NO_LETTER.sub("", _SAINT.sub("st", text))


def one_error_from(key: str) -> set[str]:
    """Return the keys that differ by one letter left out, added, mistyped or swapped."""
    cuts = [(key[:at], key[at:]) for at in range(len(key) + 1)]
    found = {head + tail[1:] for head, tail in cuts}
    found |= {head + tail[1::-1] + tail[2:] for head, tail in cuts}
    for letter in string.ascii_lowercase:
        found |= {head + letter + rest for head, tail in cuts for rest in (tail, tail[1:])}
    return found - {key}
