"""Trips with all of a traveller's rules, and a search for their best plan that knows no Problem."""

import datetime as dt
import itertools
import math
import random

from toplanner import Lunch, Place, Places, Settings, Trip
from toplanner.trips.model.settings import IN_HAND

LEAVES = 9 * 60
KINDS = {"Museum": 90, "Fountain": 10, "Park": 45}
HOURS = {"": (0, math.inf), "10:00-13:00": (600, 780), "12:30-18:00": (750, 1080)}


def random_trip(seed, count):
    rng, days = random.Random(seed), 1 + seed % 3

    def place(number):
        is_booked = rng.random() < 0.7 / count
        return Place(
            f"P{number}",
            (rng.uniform(-25, 25), rng.uniform(-25, 25)),
            rng.randint(1, 100),
            rng.choice([None, None, 20, 60]),
            category=rng.choice(list(KINDS)),
            hours=rng.choice(["", *HOURS]),
            cost=rng.choice([None, 0, 4.5, 12, 20]),
            day=rng.randint(1, days) if is_booked else None,
            booked_at=dt.time(rng.randint(10, 12), 30) if is_booked else None,
        )

    settings = Settings(
        days,
        rng.choice([240, 300, 400]),
        start=(0, 0),
        lunch=rng.choice([None, Lunch(45)]),
        visit="auto",
        pace=rng.choice(list(IN_HAND)),
        favour=rng.choice(["score", "highlights"]),
        spread=rng.random() < 0.7,
        budget=rng.choice([None, 16.5, 40]),
        at_most=rng.choice([{}, {"Fountain": 1}]),
        at_least=rng.choice([{}, {}, {"Park": 1}]),
    )
    return Trip(Places([place(number) for number in range(count)], planar=True), settings)


def length(place):
    return KINDS[place.category] if place.visit is None else place.visit


def day_fits(settings, day, places):
    pace_factor = 1 + IN_HAND[settings.pace]
    for rest_before in [None, *range(len(places) + 1)] if settings.lunch else [None]:
        clock, here, kept = LEAVES, (0, 0), True
        for made, place in enumerate([*places, None]):
            if made == rest_before:
                kept &= clock <= 870 - 45
                clock = max(clock, 720) + 45
            clock += pace_factor * math.dist(here, place.position if place else (0, 0))
            if place:
                opens, closes = HOURS[place.hours]
                if time := place.booked_at:
                    begin = 60 * time.hour + time.minute
                    kept &= place.day == day and max(clock, opens) <= begin <= closes - length(
                        place
                    )
                else:
                    begin = max(clock, opens)
                    kept &= begin + pace_factor * length(place) <= closes + 1e-9
                clock, here = begin + pace_factor * length(place), place.position
        is_rested = not settings.lunch or rest_before is not None or clock <= 870 - 45
        if kept and is_rested and clock <= LEAVES + settings.tmax:
            return True
    return False


def keeps_limits(trip, indices):
    settings, places = trip.settings, [trip.places[index] for index in indices]
    kinds = [place.category for place in places]
    return (
        all(index in indices for index, place in enumerate(trip.places) if place.booked_at)
        and sum(place.cost or 0 for place in places) <= (settings.budget or math.inf)
        and all(kinds.count(kind) <= most for kind, most in settings.at_most.items())
        and all(kinds.count(kind) >= least for kind, least in settings.at_least.items())
    )


def best_worth(trip):
    count, covered = len(trip.places), {frozenset()}
    orders = [o for size in range(count + 1) for o in itertools.permutations(range(count), size)]
    for day in range(1, trip.settings.tours + 1):
        locked = trip.settings.day(day - 1).stops
        sets = {
            frozenset(order)
            for order in orders
            if locked in (None, tuple(trip.places[index].name for index in order))
            and day_fits(trip.settings, day, [trip.places[index] for index in order])
        }
        covered = {done | more for done in covered for more in sets if not done & more}
    plans = (done for done in covered if keeps_limits(trip, done))
    return max((sum(map(trip.objective_score, done)) for done in plans), default=None)
