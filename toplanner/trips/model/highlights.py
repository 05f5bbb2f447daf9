"""Highlight points: scores made so steep that the best places come first, however long they take."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence

from toplanner.trips.model.places import Place, are_map_sights

#: Scores are raised to the power that leaves a middling place this share of the best one.
MIDDLING = 0.3
LEAST_POWER, MOST_POWER = 0.25, 20.0
#: The points of the best place, if it takes `USUAL_VISIT` minutes.
BEST, USUAL_VISIT = 100, 30.0
#: A rating counts as if it had this many more reviews, at the mean of all ratings.
PRIOR_REVIEWS = 50
#: One more star out of five counts as much as multiplying the reviews by e to this power.
STAR = 3.0


def are_ratings(places: Sequence[Place]) -> bool:
    """Return whether the scores look like stars.

    Stars are out of 5 and mostly high, or else come with reviews and are out of 10.
    """
    scores = [place.score for place in places if place.score > 0]
    if len(set(scores)) < 2:
        return False
    if _have_reviews(places):
        return max(scores) <= 10
    is_fine = any(not float(score).is_integer() for score in scores)
    return is_fine and max(scores) <= 5 and statistics.median(scores) >= 3


def merits_of(places: Sequence[Place]) -> list[float]:
    """Return what ranks the places: their fame if they have ratings with reviews, else their scores."""
    ranked = [place for place in places if place.score > 0 and not place.is_depot]
    if _have_reviews(ranked) and are_ratings(ranked):
        return _fame(places, ranked)
    return [place.score for place in places]


def highlight_points(places: Sequence[Place], visits: Sequence[float]) -> list[float]:
    """Return each place's highlight points, which rise with prominence² and with √visit.

    The square puts one great place before several small ones, and the root makes up for part of
    the time that a long visit costs. The points are whole numbers, because that shortens proofs.
    """
    merits = merits_of(places)
    counted = [m for m, p in zip(merits, places, strict=True) if p.score > 0 and not p.is_depot]
    best = max(counted, default=1.0)
    lower = [merit for merit in counted if merit < best]
    middle = min(statistics.median(counted), max(lower)) / best if lower else MIDDLING
    power = min(max(math.log(MIDDLING) / math.log(max(middle, 1e-300)), LEAST_POWER), MOST_POWER)
    scale: float = BEST
    if are_map_sights(places):
        # Their scores are steep already, and the middling one among them is a minor sight.
        power, scale = 0.5, max(best, BEST)

    def points(merit: float, visit: float) -> float:
        prominence = min(merit / best, 1) ** power
        time = math.sqrt(max(visit, 5) / USUAL_VISIT) if any(visits) else 1
        return float(max(round(scale * prominence**2 * time), 1))

    return [
        points(merit, visit) if place.score > 0 else place.score
        for place, merit, visit in zip(places, merits, visits, strict=True)
    ]


def _have_reviews(places: Sequence[Place]) -> bool:
    return 5 * sum(bool(place.reviews) for place in places) >= max(len(places), 1)


def _fame(places: Sequence[Place], ranked: Sequence[Place]) -> list[float]:
    """Return each place's fame, from its rating and its count of reviews.

    Ratings lie close together, so the count says more about what is not to be missed.
    """
    counts = sorted(place.reviews for place in ranked if place.reviews)
    mean = statistics.fmean(place.score for place in ranked)
    stars = 5 / max(5, math.ceil(max(place.score for place in ranked) / 5) * 5)

    def fame(place: Place) -> float:
        reviews = counts[len(counts) // 4] if place.reviews is None else place.reviews
        above = min(place.score - mean, 10) * reviews / (reviews + PRIOR_REVIEWS)
        return (1 + reviews) * math.exp(STAR * stars * above)

    return list(map(fame, places))
