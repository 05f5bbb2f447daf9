"""Takes a name apart into the terms by which names are compared, whatever their language."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA, Prefix

from toplanner.maps.place_names import plain_letters
from toplanner.maps.search.lexicon import FILLERS, KINDS, TRANSLATIONS

MOST_WORDS = 16
#: The first part of a compound has at least so many letters.
SHORTEST_STEM = 3
#: Scripts from here on are mostly written without spaces between words.
FIRST_UNSPACED = "\u0e00"


class Term(NamedTuple):
    """A word, or a phrase such as `town hall`, as plain letters with no spaces."""

    text: str
    #: The word that stands for it in every language, or else the text again.
    meaning: str
    #: Whether it names a kind of place, as `museum` does.
    is_kind: bool = False


def words_in(text: str) -> list[str]:
    """Return the words in plain letters. An umlaut is the same whether it is written ü, ue or u."""
    plain = re.sub(r"['’`]s\b", "s", plain_letters(text[:300]))
    return re.findall(r"(?:[^\W_]|[\u0900-\u0e7f])+", re.sub("(?<=[aou])e(?=[a-z])", "", plain))


def _lexicon() -> tuple[dict[str, Term], tuple[str, ...]]:
    """Return the known words and phrases, and those that may end a compound, the longest first."""
    groups = [(listed.split()[0], listed, False) for listed in TRANSLATIONS]
    groups += [(kind, listed, True) for kind, (_, listed) in KINDS.items()]
    known, endings = {}, []
    for meaning, listed, is_kind in groups:
        for entry in listed.split():
            words = words_in(entry)
            known[" ".join(words)] = Term("".join(words), meaning, is_kind)
            if entry.startswith("-"):
                endings += words
    return known, tuple(sorted(endings, key=len, reverse=True))


_KNOWN, _ENDINGS = _lexicon()
_MEANINGS = frozenset(term.meaning for term in _KNOWN.values())
_FILLERS = frozenset(words_in(FILLERS))


@lru_cache(maxsize=50_000)
def terms_of(name: str) -> tuple[Term, ...]:
    """Return the name's terms. Compounds are split, and words such as `the` are left out."""
    words, at = words_in(name)[:MOST_WORDS], 0
    if len(words) > 1 and words[-1] == "st":
        words[-1] = "street"
    terms: list[Term] = []
    while at < len(words):
        size = next((n for n in (3, 2) if " ".join(words[at : at + n]) in _KNOWN), 1)
        terms += _terms_in(" ".join(words[at : at + size]))
        at += size
    return tuple([term for term in terms if term.text not in _FILLERS] or terms)


def _terms_in(word: str) -> list[Term]:
    if word in _KNOWN:
        return [_KNOWN[word]]
    if word.endswith("str"):
        word += "asse"
    if word.endswith(_ENDINGS):
        ending = next(ending for ending in _ENDINGS if word.endswith(ending))
        if len(stem := word[: -len(ending)]) >= SHORTEST_STEM:
            # German joins some words with an s, as in Zeitungsmuseum.
            known = _KNOWN.get(stem) or _KNOWN.get(stem.removesuffix("s"))
            first = known._replace(text=stem) if known else Term(stem, stem)
            return [first, _KNOWN[ending]]
    return [Term(word, word)]


def joined(terms: tuple[Term, ...]) -> str:
    """Return the terms as one string, in which `West Park` and `Westpark` are the same."""
    return "".join(term.text for term in terms)


def core_of(terms: tuple[Term, ...]) -> str:
    """Return the same without the kinds, so that `Sensoji` is the core of `Senso-ji Temple`."""
    return "".join(term.text for term in terms if not term.is_kind)


def is_common(terms: tuple[Term, ...]) -> bool:
    """Return whether any town may have a place of that name, such as `St Mary's Church`."""
    return all(term.meaning in _MEANINGS for term in terms)


def errors_allowed(text: str) -> int:
    """Return how many typing errors a word of this length may have and still be recognised."""
    return 0 if len(text) < 5 else 1 if len(text) < 10 else 2


def are_alike(typed: str, known: str) -> bool:
    """Return whether two words differ by a typing error or only in their endings."""
    if typed[0] >= FIRST_UNSPACED:
        return len(typed) > 1 and typed in known
    if not (typed.isalpha() and known.isalpha()):
        return False  # Pier 17 is not Pier 19.
    shared = Prefix.similarity(typed, known)
    if shared >= 5 and max(len(typed), len(known)) - shared <= (2 if shared < 8 else 4):
        return True
    return OSA.distance(typed, known, score_cutoff=2) <= errors_allowed(max(typed, known, key=len))
