"""Puts the nights of a road trip's plan into words."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from toplanner import wording
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.model.nights import label_of_site, night_price, nights_with
from toplanner.trips.model.site import Site


class PlannedStay(NamedTuple):
    """The nights in a row that a plan spends in one place."""

    site: Site
    name: str
    #: Its nights, counted from 0. Night k follows day k.
    nights: range
    #: The price of one night, if it is known.
    price: float | None

    @property
    def title(self) -> str:
        """Words such as `Night 2`, or `Nights 2 to 4`."""
        first, last = self.nights[0] + 1, self.nights[-1] + 1
        if first == last:
            return f"Night {first}"
        return f"Nights {first} {'and' if last == first + 1 else 'to'} {last}"

    @property
    def total(self) -> float | None:
        """The price of all its nights, if it is known."""
        return None if self.price is None else self.price * len(self.nights)


def stays_of(solved: Solved) -> list[PlannedStay]:
    """Return the stays in their order. Only a road trip has any, and a past night may be unknown."""
    trip, found = solved.trip, []
    nights = nights_with(trip, solved.itinerary.nights) if solved.itinerary.tours else []
    for site, run in groupby(range(len(nights)), nights.__getitem__):
        if site and (numbers := list(run)):
            span = range(numbers[0], numbers[-1] + 1)
            found.append(
                PlannedStay(site, label_of_site(trip, site), span, night_price(trip, site))
            )
    return found


def stay_after(solved: Solved, day: int) -> PlannedStay | None:
    """Return the stay that the night after the day belongs to, if there is one."""
    return next((stay for stay in stays_of(solved) if day in stay.nights), None)


def night_facts(solved: Solved, stay: PlannedStay, night: int) -> list[str]:
    """Return what to know of one night: how long the stay is, and its price."""
    facts = []
    if len(stay.nights) > 1:
        facts.append(f"{night - stay.nights[0] + 1} of {len(stay.nights)} nights here")
    if stay.price is not None:
        amount = wording.money(stay.price, solved.trip.places.currency)
        facts.append(f"costs {amount}" if stay.price else "free")
    return facts


def stays_text(solved: Solved, most: int = 12) -> str:
    """Return a list such as `Geilo, Flåm (2 nights) and Voss`, or an empty string."""
    names = (
        wording.excerpt(stay.name) + (f" ({len(stay.nights)} nights)" if stay.nights[1:] else "")
        for stay in stays_of(solved)
    )
    return wording.joined(names, most)


def changes_of_hotel(solved: Solved) -> int:
    """Return how often the plan moves from one place to sleep to another."""
    return max(len(stays_of(solved)) - 1, 0)
