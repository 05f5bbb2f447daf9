"""The budget, and at most or at least so many of a category: rules over all visits together."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from toplanner.messages import Message, rules, shortlist
from toplanner.problem import MAX_WEIGHT_RATIO, Row
from toplanner.trips.model.nights import night_price, nights_with
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip

OVER_BUDGET = "over the budget"
ENOUGH = "enough of its category"


class Limit(NamedTuple):
    """A rule that keeps the sum of the visited places' weights between `low` and `high`."""

    #: The name of the setting that it comes from, and the category.
    setting: tuple[str, str]
    #: Names it within a sentence.
    text: Message
    #: By the place's index.
    weights: dict[int, float]
    low: float = -math.inf
    high: float = math.inf
    #: The reason that is given for a place that it keeps out.
    reason: str = ""
    #: What the places that are done, and the nights, have used. `low` and `high` are for the others.
    used: float = 0.0

    def row(self, node_of: Mapping[int, int], prices: Mapping[int, float]) -> Row:
        """Return the limit as a row over the places that have a node. `prices` are of hotels' nodes."""
        # A weight beyond the limit rules its place out, whatever its size.
        cap = 2 * self.high or 1
        weights = {node_of[i]: min(w, cap) for i, w in self.weights.items() if i in node_of}
        if self.setting[0] == "budget":
            weights |= {node: min(price, cap) for node, price in prices.items() if price}
        least = max(weights.values(), default=0) / MAX_WEIGHT_RATIO
        return Row({node: max(w, least) for node, w in weights.items()}, self.low, self.high)

    def total(self, indices: Collection[int]) -> float:
        """Return the sum of those places' weights."""
        return math.fsum(self.weights.get(index, 0) for index in indices)

    def allows(self, total: float) -> bool:
        """Return whether the total is no more than `high`, allowing for rounding."""
        return total <= self.high * (1 + 1e-11)


def limits_of(trip: Trip, nights: Sequence[Site | None] = ()) -> list[Limit]:
    """Return the limits that are in force: the budget first, and then those on categories.

    The budget is what is left after the settled nights of a road trip, and those of a plan.
    """
    limits, coming = limits_from_now(trip), nights_with(trip, nights)[trip.today or 0 :]
    price = math.fsum(night_price(trip, site) or 0 for site in coming if site)
    if price and trip.in_force.budget is not None:
        budget = limits[0]
        limits[0] = budget._replace(high=round(budget.high - price, 9), used=budget.used + price)
    return limits


def spent_on_nights(trip: Trip) -> float:
    """Return the known price of the nights that are over."""
    return math.fsum(night_price(trip, site) or 0 for site in trip.nights[: trip.today or 0])


def limits_from_now(trip: Trip) -> list[Limit]:
    """Return the limits on all that is still to come, with no coming night paid for yet."""
    settings, places, limits = trip.in_force, trip.places, []
    counted = [*trip.candidates, *trip.done]
    if settings.budget is not None:
        costs = {i: cost for i in counted if (cost := places[i].cost)}
        text = rules.BUDGET(amount=settings.budget, currency=places.currency)
        limits.append(Limit(("budget", ""), text, costs, high=settings.budget, reason=OVER_BUDGET))

    def members(category: str) -> dict[int, float]:
        wanted = category.casefold()
        return {i: 1.0 for i in counted if places[i].category.casefold() == wanted}

    for category, most in settings.at_most.items():
        text = rules.AT_MOST(count=most, category=category)
        limits.append(
            Limit(("at_most", category), text, members(category), high=most, reason=ENOUGH)
        )
    for category, least in settings.at_least.items():
        text = rules.AT_LEAST(count=least, category=category)
        limits.append(Limit(("at_least", category), text, members(category), low=least))
    spent = spent_on_nights(trip)
    return [_after(limit, trip.done, spent) for limit in limits] if trip.done or spent else limits


def _after(limit: Limit, done: Collection[int], on_nights: float) -> Limit:
    """Return the limit on what is still to come. What is spent beyond it cannot be taken back."""
    used, weights = limit.total(done), {i: w for i, w in limit.weights.items() if i not in done}
    used += on_nights if limit.setting[0] == "budget" else 0
    high = max(round(limit.high - used, 9), 0.0)
    return limit._replace(weights=weights, low=limit.low - used, high=high, used=used)


def kept_out(
    trip: Trip, visited: Collection[int], nights: Sequence[Site | None] = ()
) -> dict[int, str]:
    """Return the places that a limit forbids beside those visited, each with the reason."""
    found: dict[int, str] = {}
    for limit in reversed(limits_of(trip, nights)):
        used = limit.total(visited)
        barred = (i for i, w in limit.weights.items() if not limit.allows(used + w))
        found |= {index: limit.reason for index in barred if index not in visited}
    return found


def limit_warnings(trip: Trip) -> Iterator[Message]:
    """Yield a warning if there is a budget and some places have no known cost."""
    unknown = [trip.places[i].name for i in trip.candidates if trip.places[i].cost is None]
    if trip.in_force.budget is not None and unknown:
        yield rules.COSTS_UNKNOWN(count=len(unknown), places=shortlist(unknown, 6))
