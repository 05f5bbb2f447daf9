"""Compiles the nights that a road trip still has to come: a node for each, and its possible hotels."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import takewhile

import numpy as np

from toplanner.errors import InputError
from toplanner.hotel_problem import HotelProblem, Night, Stay, by_nearest_hotels, reachable_hotels
from toplanner.problem import Floats, Problem
from toplanner.solvers.hotels.sequences import Sequences
from toplanner.trips.model.nights import can_have_towns, night_price, night_site
from toplanner.trips.model.site import Site
from toplanner.trips.model.trip import Trip

MAX_HOTELS = 500


def coming_nights(trip: Trip) -> range:
    """Return the nights of a road trip, from 0, that are not over."""
    return range(trip.today or 0, len(trip.nights))


def check_hotels(trip: Trip) -> None:
    """Raise an InputError if there are no hotels or too many, or a night is at an unknown one."""
    for number, anchor in trip.settings.nights.items():
        if number <= len(trip.nights):
            night_site(trip, anchor)
    if len(trip.hotels) > MAX_HOTELS:
        raise InputError(
            f"A road trip can choose from up to {MAX_HOTELS} hotels, and this one has "
            f"{len(trip.hotels):,}. Keep a few in each town."
        )
    if not trip.hotels and any(trip.nights[night] is None for night in coming_nights(trip)):
        other = (
            ", or let towns be suggested"
            if can_have_towns(trip) and trip.settings.towns is False
            else ""
        )
        raise InputError(
            f"A road trip needs a place to sleep. Give some places the role hotel{other}."
        )


class NightChoices:
    """The coming nights of a road trip. Their nodes follow all the others, from `first_node` on."""

    def __init__(
        self, trip: Trip, node_at: Mapping[Site, int], places: int, first_node: int
    ) -> None:
        self._trip, self._node_at, self._places = trip, node_at, places
        self.numbers = numbers = coming_nights(trip)
        past = trip.nights[: numbers.start][::-1]
        stayed = len(list(takewhile(lambda site: site and site == past[0], past)))
        self.stay_so_far = Stay(node_at[past[0]], stayed) if past and past[0] else None
        self.min_nights = min(trip.settings.min_nights, stayed + len(numbers))
        every = tuple(node_at[site] for site in trip.hotels)
        self.nights = [
            Night(first_node + k, (node_at[site],) if (site := trip.nights[night]) else every)
            for k, night in enumerate(numbers)
        ]
        if (stay := self.stay_so_far) and stay.nights < self.min_nights:
            if stay.hotel in self.nights[0].hotels:
                self.nights[0] = self.nights[0]._replace(hotels=(stay.hotel,))
            else:  # A stay that cannot go on is over, however short it was.
                self.stay_so_far = None
                self.min_nights = min(self.min_nights, len(numbers))
        #: Whether it is known that no chain of days leads from the start to the end.
        self.is_hopeless = False

    @property
    def prices(self) -> dict[int, float]:
        """The price of a night at each node that is a choice."""
        hotels = {hotel for night in self.nights for hotel in night.hotels}
        each = (
            (n, night_price(self._trip, site)) for site, n in self._node_at.items() if n in hotels
        )
        return {node: price for node, price in each if price}

    def node_after(self, day: int) -> int | None:
        """Return the node of the night that follows the day, if that is a coming night."""
        return self.nights[day - self.numbers.start].node if day in self.numbers else None

    def narrow(
        self, legs: Floats, visits: Floats, limits: Sequence[float], unlimited: int | None
    ) -> None:
        """Drop the hotels that cannot be part of any plan, given each day's limit on the `legs`."""
        start, end = self._trip.ends[self.numbers.start][0], self._trip.ends[-1][1]
        choices = [(self._node_at[start],), *(n.hotels for n in self.nights), (self._node_at[end],)]
        # A lock that is kept anyway may break any limit.
        days = enumerate(self._trip.settings.days)
        free = {unlimited, *(k for k, day in days if day.anyway and day.stops is not None)}
        limits = [math.inf if day in free else most for day, most in enumerate(limits)]
        found = reachable_hotels(
            choices, legs, visits[: len(legs)], limits[self.numbers.start :], self._places
        )
        if all(found):
            self.nights = [
                Night(n.node, own) for n, own in zip(self.nights, found[1:], strict=False)
            ]
        else:
            self.is_hopeless = True

    def nearest_bed(self, outline: Problem) -> int:
        """Return the nearest hotel for the first coming night from which the trip can go on.

        `outline` has a tour for each coming day, and the budget. If no hotel will do, this is the nearest.
        """
        hotels = sorted(self.nights[0].hotels, key=outline.times[outline.shifts[0].start].item)
        sequences = Sequences(self.problem_of(outline))
        fitting = filter(sequences.can_go_on_from, hotels if sequences.has_any() else ())
        return next(fitting, hotels[0])

    def settle_beside(self, day: int, times: Floats, stops: Sequence[int]) -> None:
        """Spend the nights before and after the day at the hotels nearest to its first and last stop."""
        for number, ways in ((day - 1, times[:, stops[0]]), (day, times[stops[-1]])):
            if number in self.numbers:
                node, hotels = self.nights[at := number - self.numbers.start]
                self.nights[at] = Night(node, (min(hotels, key=ways.item),))

    def is_settled_beside(self, day: int) -> bool:
        """Return whether neither the night before the day nor the one after it has a choice."""
        pairs = zip(self.numbers, self.nights, strict=True)
        return not any(night.hotels[1:] for number, night in pairs if number in (day - 1, day))

    def with_night_nodes(self, legs: Floats) -> Floats:
        """Return the matrix with a node for each night, as near to everything as its nearest hotel."""
        return by_nearest_hotels(np.pad(legs, (0, len(self.nights))), self.nights)

    def problem_of(self, relaxation: Problem) -> HotelProblem:
        """Return the problem of choosing the hotels for a Problem that has these nights' nodes."""
        return HotelProblem(relaxation, tuple(self.nights), self.min_nights, self.stay_so_far)
