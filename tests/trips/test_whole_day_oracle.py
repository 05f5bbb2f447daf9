"""Limits, meals, evenings, times of day, groups and a late start, against a search of all plans."""

import itertools
import random
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest
from whole_day_oracle import REASONS, best_score, day_fits, random_trip

from toplanner import Status, solve
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.reasons import MAY_FIT, left_out
from toplanner.trips.planning import repairs
from toplanner.trips.planning.by_hand import by_hand


@cache
def planned(seed):
    return (trip := random_trip(seed)), solve(trip, threads=1, time_limit=120)


def outings(trip, tour):
    return [[trip.places[stop.index] for stop in stops] for stops in tour.outings]


def fits_somehow(trip, day, stops):
    cuts = range(len(stops) + 1) if trip.settings.evening else [len(stops)]
    return any(day_fits(trip, day, stops[:cut], stops[cut:]) for cut in cuts)


@pytest.mark.parametrize("seed", range(60))
def test_the_best_plan_is_found_and_proved(seed):
    trip, itinerary = planned(seed)
    if (best := best_score(trip)) is None:
        assert itinerary.status is Status.INFEASIBLE
        return
    assert (itinerary.status, itinerary.score, itinerary.is_broken) == (Status.OPTIMAL, best, False)
    for day, tour in enumerate(itinerary.tours):
        assert day_fits(trip, day, *outings(trip, tour))
        assert max(Counter(stop.meal for stop in tour.stops if stop.meal).values(), default=1) == 1


def is_true(reason, trip, itinerary, place):
    def fits_with(**settings):
        """Whether the place alone fits on some day, once those settings have changed."""
        alone = replace(place, group="")
        return any(fits_somehow(trip.with_settings(**settings), day, [alone]) for day in days)

    def can_be_added(**settings):
        return any(
            fits_somehow(trip.with_settings(**settings), day, [*stops[:at], place, *stops[at:]])
            for day, stops in zip(days, plan, strict=True)
            for at in range(len(stops) + 1)
        )

    days = range(trip.settings.tours)
    plan = [[trip.places[index] for index in stops] for stops in itinerary.indices]
    group = [other for other in trip.places if other.group == place.group]
    return {
        "beyond the limit on distance": lambda: not fits_with(max_travel=None),
        "beyond the limit on travel time": lambda: not fits_with(max_km=None),
        "too far to add": lambda: can_be_added(max_km=None, max_travel=None),
        "too much travel to add": lambda: can_be_added(max_km=None, max_travel=None),
        "not at its time of day": lambda: not fits_with(max_km=None, max_travel=None),
        "needs an evening outing": lambda: not (trip.settings.evening or fits_with()),
        "the meals are elsewhere": lambda: any(s.meal for t in itinerary.tours for s in t.stops),
        "its group does not fit": lambda: not any(fits_somehow(trip, day, group) for day in days),
        "no room for its group": lambda: place.group and len(group) > 1,
    }.get(reason, lambda: reason in MAY_FIT or not fits_with())() and (
        reason == "over the budget" or not can_be_added()
    )


def test_every_reason_is_true():
    seen = Counter()
    for seed in range(150):
        trip, itinerary = planned(seed)
        for index, reason in left_out(trip, itinerary).items() if itinerary.tours else ():
            assert is_true(reason, trip, itinerary, trip.places[index]), (seed, index, reason)
            seen[reason] += 1
    assert set(seen) >= REASONS


def test_a_day_made_by_hand_is_broken_just_if_it_breaks_a_rule_and_can_be_repaired():
    seen = Counter()
    for seed, attempt in itertools.product(range(60), range(6)):
        trip, rng = random_trip(seed), random.Random(f"{seed} {attempt}")
        compiled, stops = CompiledTrip(trip), tuple(rng.sample(range(6), rng.randint(1, 4)))
        visits = (stops, ())[: trip.settings.tours]
        tour = by_hand(compiled, visits).tours[0]
        fits = fits_somehow(trip, 0, [trip.places[index] for index in stops])
        assert fits == (not tour.breaches), (seed, stops, tour.breaches)
        seen.update(violation.kind.value for violation in tour.breaches)
        tours = compiled.nodes(visits)
        for number in compiled.tours_on(1):
            tours = repairs.repaired(compiled, tours, number, ())
        for day, tour in enumerate(by_hand(compiled, compiled.visits(tours)).tours):
            assert day_fits(trip, day, *outings(trip, tour)), (seed, stops)
    assert set(seen) >= {"distance", "travel", "group", "late-evening", "window"}
