"""Road trips with the other rules mixed in, and their best plans by trying every sequence of hotels.

The rules are written out as the manual states them, in clock times, and know no Problem.
"""

import datetime as dt
import itertools
import math
import random
from dataclasses import replace
from functools import cache

import whole_day_oracle as one_day
from whole_day_oracle import EVENING, LEAVES, SPEED

from toplanner import Day, Now, Place, Places, Trip


def random_trip(seed, count=5):
    rng, days = random.Random(f"road trip {seed}"), 2 + seed % 3
    base = one_day.random_trip(seed, count)

    def point(middle=(0, 0), most=120):
        return tuple(value + rng.uniform(-most, most) for value in middle)

    start = point(most=40)
    spots = [point(), point(), rng.choice([point(), point(), start])][: rng.choice([2, 3, 3])]
    sights = [replace(p, position=point(rng.choice(spots), 50)) for p in base.places if not p.done]
    end = point(rng.choice(spots), 60)
    hotels = [
        Place(f"H{k}", spot, role="hotel", cost=rng.choice([None, 0, 10, 20, 35]))
        for k, spot in enumerate(spots)
    ]
    own, nights, now = [Day()] * days, {}, None
    free = [
        k for k, p in enumerate(sights) if not (p.group or p.when or p.category == "Restaurant")
    ]
    if free and rng.random() < 0.25:
        booked = dt.time(rng.choice([11, 12, 15])) if rng.random() < 0.6 else None
        k = free.pop()
        sights[k] = replace(
            sights[k],
            role="must",
            day=rng.randint(1, days),
            booked_at=booked,
            hours="",
            visit=20,
        )
    if free and rng.random() < 0.25:
        stops = tuple(sights[k].name for k in rng.sample(free, min(len(free), rng.randint(0, 2))))
        own[rng.randrange(days)] = Day(stops=stops)
    if rng.random() < 0.2:
        own[0] = replace(own[0], tmax=240)
    if rng.random() < 0.25:
        nights[rng.randint(1, days - 1)] = rng.choice(hotels).name
    if not any(p.day for p in sights) and rng.random() < 0.25:
        today = rng.randint(1, days)
        nights |= {night: rng.choice(hotels).name for night in range(1, today)}
        now = Now(today, dt.time(rng.choice([10, 11, 14]), 10), point())
    settings = replace(
        base.settings,
        tours=days,
        tmax=rng.choice([360, 420, 480]),
        start=start,
        end=rng.choice([None, end]),
        days=tuple(own),
        budget=rng.choice([None, 20 * days, 30 * days]),
        max_km=None if now else rng.choice([None, None, 260, 340]),
        max_travel=None if now else rng.choice([None, None, 150]),
        meals=not any(p.booked_at for p in sights),
        now=now,
        road_trip=True,
        min_nights=rng.choice([1, 1, 2, 2, 3]),
        nights=nights,
        night_price=rng.choice([None, 15]),
    )
    if not settings.meals:  # Restaurants and long visits would then follow other rules.
        sights = [replace(p, category="Park", visit=min(p.visit, 90)) for p in sights]
        sights = [replace(p, when="") if p.when == "lunch" else p for p in sights]
    return Trip(Places([*sights, *hotels], planar=True), settings)


def day_fits(trip, day, start, end, daytime, evening):
    settings, leaves = trip.settings, LEAVES
    if settings.now and day == settings.now.day - 1:
        leaves = 60 * settings.now.time.hour + settings.now.time.minute
    stops, locked = [*daytime, *evening], settings.day(day).stops
    if any(p.day not in (None, day + 1) for p in stops) or locked not in (
        None,
        tuple(p.name for p in stops),
    ):
        return False
    if not (one_day.keeps_groups(trip, daytime) and one_day.keeps_groups(trip, evening)):
        return False
    points = [start, *(p.position for p in daytime), end, *(p.position for p in evening), end]
    most = min(settings.max_km or math.inf, SPEED * (settings.max_travel or math.inf))
    if sum(map(math.dist, points, points[1:])) > most + 1e-9:
        return False
    ends = min(LEAVES + settings.limit(day), EVENING[0] if settings.evening else math.inf)
    return one_day.outing_fits(trip, daytime, start, leaves, ends, False, end) and (
        not evening or one_day.outing_fits(trip, evening, end, *EVENING, True, end)
    )


def stays_are_long_enough(trip, hotels):
    """A stay that ended before last night is forgiven. So is one that the trip has no nights for."""
    today = trip.settings.now.day - 1 if trip.settings.now else 0
    if today == len(hotels):
        return True
    first = today
    while first and hotels[first - 1] == hotels[today - 1]:
        first -= 1
    if today and trip.settings.nights.get(today + 1) not in (None, hotels[today - 1].name):
        first = (
            first if today - first >= min(trip.settings.min_nights, len(hotels) - first) else today
        )
    least = min(trip.settings.min_nights, len(hotels) - first)
    return all(len(list(stay)) >= least for _, stay in itertools.groupby(hotels[first:]))


def price_of(trip, hotels):
    return sum((trip.settings.night_price or 0) if h.cost is None else h.cost for h in hotels)


def is_on_time_today(trip):
    """Return whether today has time to reach any bed. Otherwise it is lengthened, by rules of its own."""
    settings = trip.settings
    beds = [*(p.position for p in trip.places if p.role == "hotel"), settings.end or settings.start]
    return settings.now is None or all(
        day_fits(
            replace(
                trip, settings=replace(settings, days=tuple(d.unlocked() for d in settings.days))
            ),
            settings.now.day - 1,
            settings.now.at,
            bed,
            (),
            (),
        )
        for bed in beds
    )


def best_score(trip):
    """Return the best score of all plans, or None if there is no plan."""
    settings, today = trip.settings, trip.settings.now.day - 1 if trip.settings.now else 0
    sights = [place for place in trip.places if place.role != "hotel"]
    hotels = [place for place in trip.places if place.role == "hotel"]
    orders = [o for size in range(len(sights) + 1) for o in itertools.permutations(sights, size)]

    @cache
    def sets_on(day, start, end):
        return {
            frozenset(order)
            for order in orders
            for cut in (range(len(order) + 1) if settings.evening else [len(order)])
            if day_fits(trip, day, start, end, order[:cut], order[cut:])
        }

    scores = []
    for beds in itertools.product(hotels, repeat=settings.tours - 1):
        is_as_fixed = all(beds[night - 1].name == name for night, name in settings.nights.items())
        if not (is_as_fixed and stays_are_long_enough(trip, beds)):
            continue
        points = [settings.start, *(bed.position for bed in beds), settings.end or settings.start]
        points[today] = settings.now.at if settings.now else points[today]
        covered = {frozenset()}
        for day in range(today, settings.tours):
            sets = sets_on(day, *points[day : day + 2])
            covered = {done | more for done in covered for more in sets if not done & more}
        # What the past nights cost beyond the budget cannot be taken back.
        left = max((settings.budget or math.inf) - price_of(trip, beds[:today]), 0)
        scores += (
            sum(place.score for place in plan)
            for plan in covered
            if sum(place.cost for place in plan) + price_of(trip, beds[today:]) <= left
            and all(place in plan for place in sights if place.role == "must")
        )
    return max(scores, default=None)


def disagreement(trip, itinerary):
    """Return how the planner's result differs from the brute force, or an empty string."""
    best = best_score(trip)
    expected = ("infeasible", 0) if best is None else ("optimal", best)
    if (itinerary.status, itinerary.score) != expected:
        return f"{itinerary.status} with {itinerary.score}, instead of {expected}"
    today = trip.settings.now.day - 1 if trip.settings.now else 0
    for day, tour in list(enumerate(itinerary.tours))[today:]:
        daytime, evening = ([trip.places[stop.index] for stop in part] for part in tour.outings)
        if not day_fits(trip, day, tour.start.position, tour.end.position, daytime, evening):
            return f"day {day + 1} does not fit"
        if day > today and tour.start != itinerary.tours[day - 1].end:
            return f"day {day + 1} does not start where the one before ends"
    beds = [trip.places[site.index] for site in itinerary.nights]
    if beds and not (
        all(bed.role == "hotel" for bed in beds) and stays_are_long_enough(trip, beds)
    ):
        return "its nights are not allowed"
    return ""


def cases(first, count):
    """Yield so many seeds from the first on, each with its trip."""
    trips = ((seed, random_trip(seed)) for seed in itertools.count(first))
    return itertools.islice((pair for pair in trips if is_on_time_today(pair[1])), count)
