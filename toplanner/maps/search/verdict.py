"""Ranks the features that fit a query, and decides whether the first is beyond doubt.

A typing error, or only a part of a name, must be backed by a second word or by the sight's fame. A kind
alone, such as `the zoo`, is sure only if it is one that a town has one of.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from toplanner.maps.box import km_between
from toplanner.maps.search.features import Feature, Standing
from toplanner.maps.search.fit import BY_KIND, Fit, Terms
from toplanner.maps.search.lexicon import EATING_KINDS, RELATED_KINDS, SINGULAR_KINDS
from toplanner.maps.search.matches import MOST_CANDIDATES, Finding, Match, Query
from toplanner.maps.search.terms import core_of, terms_of
from toplanner.travel.position import Position

# All of these are points, on the scale on which a name that fits perfectly has 100.
STANDING_POINTS = {Standing.SIGN: -25, Standing.ORDINARY: 0, Standing.VENUE: 10, Standing.SIGHT: 20}
#: For each point of fame, up to `MOST_FAME`. It counts double where only a kind was typed.
FAME_POINTS, MOST_FAME = 0.25, 80
#: For a place to eat where the context speaks of food, and for a street or a kind that it names.
EATING_POINTS, CONTEXT_POINTS = 30, 12
#: For a place to eat whose own kind is part of the typed name.
CALLED_SO_POINTS = 24
#: Taken off for each km from where the query is thought to be, up to `MOST_KM`.
KM_POINTS, MOST_KM = 4, 8
#: The first is sure only if it leads every other place by this.
SURE_LEAD = 8
#: A candidate needs this fit, and is not offered if it trails the first by more than `HOPELESS`.
LEAST_FIT, HOPELESS = 22, 45
#: A sight with this fame is recognised by a part of its name, or with a typing error.
NOTABLE = 24
#: Namesakes within so many km of each other's edges are one place, as a hill and its park are.
SAME_PLACE_KM = 0.3
_EATING = re.compile(
    r"(?i)\b(?:food|eat\w*|restaurants?|dinner|lunch|breakfast|brunch|drinks?|beers?|coffee|cakes?|"
    r"caf[eé]s?|bars?|pubs?|essen|trinken|manger|comer|comida|mangiare|eten)\b"
)


class Ranked(NamedTuple):
    """A feature with its best fit, and its points in all."""

    points: float
    fit: Fit
    feature: Feature


def judge(query: Query, fits: Iterable[tuple[Fit, Feature]], centre: Position | None) -> Finding:
    """Return the candidates among features that each have their best fit.

    Of those that are about as likely, the one nearest to `centre` is offered first.
    """

    def order(entry: Ranked) -> float:
        km = km_between(centre, entry.feature.position) if centre else 0.0
        return min(km, MOST_KM) * SURE_LEAD / (2 * MOST_KM) - entry.points

    ranked = [Ranked(_points(query, fit, feature), fit, feature) for fit, feature in fits]
    ranked = sorted(filter(_is_worth_offering, ranked), key=order)
    kept: list[Ranked] = []
    for entry in ranked:
        if len(kept) > MOST_CANDIDATES or entry.points < ranked[0].points - HOPELESS:
            break
        if not any(_is_the_same(entry.feature, other.feature) for other in kept):
            kept.append(entry)
    if not kept:
        return Finding()
    best, *others = kept
    is_sure = _is_convincing(query, best) and not any(
        _is_rival(query, other, best) for other in others
    )
    return Finding([match_of(entry.feature) for entry in kept[:MOST_CANDIDATES]], is_sure)


def match_of(feature: Feature) -> Match:
    """Return what is shown and kept of a feature."""
    return Match(
        feature.names[0],
        feature.position,
        feature.category,
        feature.where,
        feature.hours,
        feature.link,
        feature.fame,
    )


def _wants_to_eat(query: Query, feature: Feature) -> bool:
    return bool(EATING_KINDS.intersection(feature.kinds) and _EATING.search(query.context))


def _points(query: Query, fit: Fit, feature: Feature) -> float:
    fame = FAME_POINTS * min(feature.fame, MOST_FAME) * (2 if fit.only_kind else 1)
    # A sight that has only some of the words must not outrank a café that has them all.
    points = fit.points + (STANDING_POINTS[Standing(feature.standing)] + fame) * fit.typed**2
    typed = terms_of(query.text)
    if fit.only_kind and typed == terms_of(feature.names[0]):
        points += SURE_LEAD
    is_called_so = EATING_KINDS.intersection(feature.kinds, (term.meaning for term in typed))
    if is_called_so and not fit.only_kind and fit.is_complete and fit.named == 1:
        points += CALLED_SO_POINTS  # `Café de Paris` is the café, and not its gardens.
    if query.context and fit.is_complete:
        context = {term.meaning for term in terms_of(query.context)}
        street = {term.meaning for term in terms_of(feature.where) if term.text.isalpha()}
        if (street and street <= context) or context.intersection(feature.kinds):
            points += CONTEXT_POINTS
        if _wants_to_eat(query, feature) and fit.named == 1:
            points += EATING_POINTS
    if query.near:
        points -= KM_POINTS * min(km_between(query.near, feature.position), MOST_KM)
    return points


def _is_worth_offering(entry: Ranked) -> bool:
    fit, feature = entry.fit, entry.feature
    if fit.is_complete:
        return fit.points >= LEAST_FIT
    if fit.same or fit.alike:
        is_likely = feature.standing == Standing.SIGHT and fit.same > 0
        return fit.points >= (LEAST_FIT if is_likely else 2 * LEAST_FIT)
    # Only the kind agrees. `St Nicholas Cathedral` may still be the town's one cathedral.
    is_singular = bool(SINGULAR_KINDS.intersection(feature.kinds))
    return fit.kinds > 0 and fit.named == 1 and is_singular and feature.fame >= NOTABLE


def _is_close(feature: Feature, other: Feature) -> bool:
    reaches = sum(min(f.reach_km, 1.0) for f in (feature, other))
    return km_between(feature.position, other.position) < SAME_PLACE_KM + reaches


def _is_business(feature: Feature) -> bool:
    return bool(EATING_KINDS.union(["hotel", "shop"]).intersection(feature.kinds))


def _is_the_same(feature: Feature, better: Feature) -> bool:
    """Return whether the feature is another part of a better one, or a stop that is named after it."""
    if not _is_close(feature, better):
        return False
    if feature.standing == Standing.SIGN:
        return True
    if terms_of(feature.names[0]) != terms_of(better.names[0]):
        return False
    are_businesses = _is_business(feature) or _is_business(better)
    return not are_businesses or km_between(feature.position, better.position) < 0.02


def _has_equal_claim(query: Query, other: Ranked, best: Ranked) -> bool:
    """Return whether the other is a sight whose name fits so well that fame must not decide."""
    if other.feature.standing != Standing.SIGHT or best.fit.only_kind:
        return False
    if best.fit.named < 1:
        return other.feature.fame >= NOTABLE and not other.fit.alike
    typed = terms_of(query.text)
    has_it = [typed in map(terms_of, entry.feature.names) for entry in (other, best)]
    is_by_alias = {t.meaning for t in typed}.isdisjoint(
        t.meaning for t in terms_of(best.feature.names[0])
    )
    return has_it == [True, False] and is_by_alias


def _is_rival(query: Query, other: Ranked, best: Ranked) -> bool:
    """Return whether the other candidate might be meant as well as the best."""
    is_behind = other.points <= best.points - SURE_LEAD
    if not other.fit.is_complete or (is_behind and not _has_equal_claim(query, other, best)):
        return False
    if best.fit.only_kind:
        return best.fit.only_kind in other.feature.kinds
    is_lesser = other.feature.standing <= best.feature.standing
    if best.fit.named == 1 > other.fit.named and is_lesser and other.feature.fame < NOTABLE:
        return False
    # A house and the park of that house are one place to go to.
    cores = [core_of(terms_of(entry.feature.names[0])) for entry in (other, best)]
    shorter, longer = sorted(cores, key=len)
    is_part = bool(shorter) and shorter in longer and _is_close(other.feature, best.feature)
    return not is_part or _is_business(other.feature) or _is_business(best.feature)


def _is_of_lesser_kind(typed: Terms, feature: Feature) -> bool:
    """Return whether a cathedral or the like was typed, and the feature is only a church or the like."""
    own = {*feature.kinds, *(term.meaning for name in feature.names for term in terms_of(name))}
    wanted = SINGULAR_KINDS.intersection(term.meaning for term in typed) - own
    return any(wanted.intersection(group) and own.intersection(group) for group in RELATED_KINDS)


def _is_convincing(query: Query, entry: Ranked) -> bool:
    """Return whether the fit is good enough to be taken without a question, if it has no rival."""
    fit, feature = entry.fit, entry.feature
    if not fit.is_complete or feature.standing == Standing.SIGN:
        return False
    is_notable = feature.standing == Standing.SIGHT and feature.fame >= NOTABLE
    if fit.only_kind:
        is_singular = fit.only_kind in SINGULAR_KINDS or (fit.named == 1 and is_notable)
        # A district has no clear edge, so its name does not single out a minor place.
        is_by_district = fit.typed < BY_KIND - 0.01 and fit.named < 1 and not is_notable
        return is_singular and fit.only_kind in feature.kinds and not is_by_district
    typed, evidence = terms_of(query.text), fit.same + fit.alike + fit.kinds
    if not is_notable and _is_of_lesser_kind(typed, feature):
        return False
    if evidence == fit.kinds == 1:  # A pub may be called The Castle.
        return typed == terms_of(feature.names[0]) and feature.standing == Standing.SIGHT
    if feature.standing == Standing.ORDINARY:
        return fit.named == 1 and not fit.alike and (len(typed) > 1 or len(core_of(typed)) > 7)
    if not evidence or (fit.alike and not (is_notable or evidence > 1)):
        return False
    if fit.named == 1:
        return True
    if fit.alike and evidence < 2:
        return False
    has_support = evidence > 1 or _wants_to_eat(query, feature)
    return (is_notable and fit.named >= 0.25) or (has_support and fit.same > 0 and fit.named >= 0.5)
