"""Measures how well a typed name fits one of a feature's names."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

from rapidfuzz.distance import OSA

from toplanner.maps.search.features import Feature
from toplanner.maps.search.lexicon import RELATED_KINDS, STREET_KINDS
from toplanner.maps.search.terms import Term, are_alike, core_of, errors_allowed, joined

Terms = tuple[Term, ...]
#: What a typed term is worth, from 0 to 1, for each way in which it can be accounted for.
SAME, TRANSLATED, BY_KIND, ALIKE, RELATED, NEARBY = 1.0, 0.97, 0.93, 0.88, 0.8, 0.8
#: A kind, such as `museum`, tells less than a name does, and the town's name less again.
KIND_WEIGHT, TOWN_WEIGHT = 0.5, 0.3
_RELATED = {kind: frozenset(group) for group in RELATED_KINDS for kind in group}


class Locality(NamedTuple):
    """The words of the settlements that a feature lies in."""

    #: Those of its town or a wider area, which tell nothing apart within it.
    town: frozenset[str]
    #: Those and the words of its village or district.
    all: frozenset[str]


class Fit(NamedTuple):
    """How a typed name and a feature's name agree."""

    #: The shares, from 0 to 1, of the typed name and of the feature's that are accounted for.
    typed: float
    named: float
    #: Whether every typed term is accounted for.
    is_complete: bool
    #: The numbers of typed terms that the name has, leaving aside kinds and the town's name.
    same: int = 0
    alike: int = 0
    #: The number of typed kinds that the feature is, by its tags or by its name.
    kinds: int = 0
    #: The kind, if that is all that was typed beside the town's name, and the feature is one.
    only_kind: str = ""

    @property
    def points(self) -> float:
        """The fit as one figure, up to 100."""
        named = 1.0 if self.only_kind and self.named > 0 else self.named
        return 100 * self.typed**2 * (0.6 + 0.4 * named)


def measure(
    typed: Terms,
    name: Terms,
    feature: Feature,
    locality: Locality,
    is_beside: Callable[[Terms], bool],
) -> Fit:
    """Compare the typed terms with those of a name.

    `is_beside` says whether some terms name the feature's street or a landmark near it, as
    `Central Station` may in the name of a hotel.
    """
    is_glued = bool(core_of(typed)) and core_of(typed) == core_of(name)
    used: set[Term] = {term for term in name if is_glued and not term.is_kind}
    earned = weights = 0.0
    same = alike = 0
    kinds: list[Term] = []
    left: list[Term] = []
    for term in typed:
        value, partner = (
            (SAME, term) if is_glued and not term.is_kind else _best_partner(term, name)
        )
        weight = KIND_WEIGHT if term.is_kind else 1.0
        is_where = term.text in (locality.town if partner else locality.all)
        if is_where and not term.is_kind and not feature.is_settlement:
            if partner or term.text in locality.town:
                weight = TOWN_WEIGHT if partner else 0.0
            else:
                value = NEARBY
        elif term.is_kind and (value := max(value, _as_kind(term, feature))):
            kinds.append(term)
        elif not value:
            left.append(term)
        else:
            same, alike = same + (value > ALIKE), alike + (value <= ALIKE)
        if partner:
            used.add(partner)
        earned, weights = earned + value * weight, weights + weight
    if (
        left
        and same
        and is_beside(tuple(t for t in typed if t in left or (t.is_kind and t not in used)))
    ):
        earned += NEARBY * sum(KIND_WEIGHT if term.is_kind else 1.0 for term in left)
        left = []
    is_kind_alone = len(kinds) == 1 and not (same or alike or left)
    only_kind = kinds[0].meaning if is_kind_alone and _as_kind(kinds[0], feature) else ""
    fit = Fit(
        earned / weights if same or alike or kinds else 0.0,
        _share_named(name, used, feature, locality.all, bool(only_kind)),
        not left,
        same,
        alike,
        len(kinds),
        only_kind,
    )
    whole = _as_one_word(typed, name)
    return whole if whole and whole.points > fit.points else fit


def _best_partner(term: Term, name: Terms) -> tuple[float, Term | None]:
    best: tuple[float, Term | None] = 0.0, None
    for other in name:
        if other.text == term.text:
            return SAME, other
        if other.meaning == term.meaning:
            best = TRANSLATED, other
        elif best[0] < ALIKE and not term.is_kind and are_alike(term.text, other.text):
            best = ALIKE, other
        elif best[0] < RELATED and term.is_kind and other.meaning in _RELATED.get(term.meaning, ()):
            best = RELATED, other
    return best


def _as_kind(term: Term, feature: Feature) -> float:
    if term.meaning in feature.kinds:
        return BY_KIND
    return RELATED if _RELATED.get(term.meaning, frozenset()).intersection(feature.kinds) else 0.0


def _share_named(
    name: Terms, used: set[Term], feature: Feature, town: Collection[str], is_kind_alone: bool
) -> float:
    """Return the share of the name that was typed. Its own kind and its town may be left unsaid."""
    had = missing = 0.0
    for term in name:
        weight = KIND_WEIGHT if term.is_kind and term.meaning not in STREET_KINDS else 1.0
        is_town = term.text in town or term.text.removesuffix("er") in town
        if term in used:
            had += weight
        elif not (is_town or (term.is_kind and _as_kind(term, feature))):
            missing += weight
    if is_kind_alone and not had:
        had = KIND_WEIGHT
    return had / (had + missing) if had else 0.0


def _as_one_word(typed: Terms, name: Terms) -> Fit | None:
    """Return the fit of names that are the same but for their spaces, or a typing error besides."""
    first, second = joined(typed), joined(name)
    if first == second and (len(typed) > 1 or len(name) > 1):
        return Fit(SAME, 1.0, True, same=1, kinds=sum(term.is_kind for term in typed))
    if (len(typed) == 1 and typed[0].is_kind) or not (first + second).isalpha():
        return None
    is_typo = 0 < OSA.distance(first, second, score_cutoff=1) <= min(errors_allowed(first), 1)
    # In `Hall A` and `Hall B`, one letter is all the difference that there is.
    has_short = any(len(term.text) < 3 for term in set(typed) ^ set(name))
    return Fit(ALIKE, 1.0, True, alike=1) if is_typo and not has_short else None
