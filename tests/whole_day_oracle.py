"""Trips with limits, meals, evenings, times of day, groups and a late start, and their best plans.

The rules are written out as the manual states them, in clock times, and know no Problem.
"""

import datetime as dt
import itertools
import math
import random

from toplanner import Evening, Lunch, Now, Place, Places, Settings, Trip

HOME, LEAVES, SPEED, SUNSET = (0, 0), 9 * 60, 2, 19 * 60
#: The break takes 45 minutes, and begins between these times.
BREAK = 720, 825
EVENING = 17 * 60 + 30, 22 * 60
HOURS = {"": (0, math.inf), "10:00-13:00": (600, 780), "12:30-21:00": (750, 1260)}
HOURS["19:00-23:00"] = 1140, 1380
WHENS = ["morning", "afternoon", "evening", "lunch", "dinner", "sunset"]
#: The reasons for leaving a place out that only these rules give.
REASONS = {
    "beyond the limit on distance",
    "beyond the limit on travel time",
    "too far to add",
    "too much travel to add",
    "not at its time of day",
    "needs an evening outing",
    "the meals are elsewhere",
    "its group does not fit",
    "no room for its group",
}


def random_trip(seed, count=6):
    rng, days = random.Random(f"whole day {seed}"), 1 + seed % 2

    def point():
        return rng.uniform(-40, 40), rng.uniform(-40, 40)

    def place(number):
        is_restaurant = rng.random() < 0.3
        return Place(
            f"P{number}",
            point(),
            rng.randint(1, 100),
            rng.choice([45, 60] if is_restaurant else [20, 40, 60, 90, 200]),
            role="must" if rng.random() < 0.05 else "",
            category="Restaurant" if is_restaurant else "Park",
            hours=rng.choice(["", "", "", *HOURS]),
            cost=rng.choice([0, 5, 12]),
            when=rng.choice(WHENS) if not is_restaurant and rng.random() < 0.3 else "",
            group=rng.choice("ab") if rng.random() < 0.3 else "",
        )

    places, now = [place(number) for number in range(count)], None
    if rng.random() < 0.3:
        now = Now(1, dt.time(rng.choice([10, 12, 14]), 10), point())
        places.append(Place("Seen", point(), 50, 30, category="Park", cost=12, done=True))
    settings = Settings(
        days,
        rng.choice([360, 480, 780]),
        start=HOME,
        speed=SPEED,
        lunch=rng.choice([None, Lunch(45), Lunch(45)]),
        pace=rng.choice(["packed", "packed", "steady"]),
        spread=rng.random() < 0.5,
        budget=rng.choice([None, None, 25]),
        max_km=rng.choice([None, 100, 160, 220]),
        max_travel=rng.choice([None, None, 70]),
        evening=rng.choice([None, Evening(dt.time(17, 30), dt.time(22))]),
        meals=True,
        now=now,
    )
    return Trip(Places(places, planar=True), settings)


def _spans(trip, place, is_evening, has_break):
    """Return when a visit may begin, as (first, last, the meal that it then is)."""
    visit, when, has_evening = place.visit, place.when, trip.settings.evening is not None
    meals = ["lunch", "dinner"] if place.category == "Restaurant" else [when]
    if meals[0] in ("lunch", "dinner"):
        if is_evening:
            return [(1080, 1290, "dinner")] if "dinner" in meals else []
        spans = {
            "lunch": BREAK if has_break else (max(780 - visit + 1, 720), 780),
            "dinner": (1, 0) if has_evening else (max(1170 - visit + 1, 1080), 1170),
        }
        return [(*spans[meal], meal) for meal in meals]
    margin = min(10, visit / 4)
    if when == "sunset":
        return [(SUNSET - visit + margin, SUNSET - margin, "")]
    if is_evening:
        is_late = when == "evening" or (not when and HOURS[place.hours][0] >= 17 * 60)
        return [(0, math.inf, "")] if is_late else []
    spans = {
        "": (0, math.inf),
        "morning": (0, 720 - min(visit, 120)),
        "afternoon": (720, 1080 - min(visit, 120)),
        "evening": (1, 0) if has_evening else (1080, math.inf),
    }
    return [(*spans[when], "")]


def outing_fits(trip, places, start, leaves, ends, is_evening, home=HOME):
    factor = {"packed": 1, "steady": 1.17}[trip.settings.pace]
    has_break = bool(trip.settings.lunch) and not is_evening and leaves <= BREAK[1]

    def onward(here, clock, left, had):
        """`had` has the meals so far, of which the break is the lunch."""
        is_owed = has_break and "lunch" not in had
        rested = max(clock, BREAK[0]) + 45
        if is_owed and clock <= BREAK[1] and onward(here, rested, left, {*had, "lunch"}):
            return True
        clock += factor * math.dist(here, left[0].position if left else home) / SPEED
        if not left:
            return clock <= ends + 1e-9 and not (is_owed and clock > BREAK[1])
        place, stay = left[0], factor * left[0].visit
        opens, closes = HOURS[place.hours]
        if place.booked_at:
            opens, closes = 60 * place.booked_at.hour, 60 * place.booked_at.hour + stay
        spans = _spans(trip, place, is_evening, has_break)
        if is_owed and place.visit >= 180:
            spans += [
                (max(first, BREAK[0] + 45 - stay), min(last, BREAK[1]), "lunch")
                for first, last, meal in spans
                if not meal
            ]
        return any(
            (begin := max(clock, opens, first)) <= min(last, closes - stay) + 1e-9
            and meal not in had
            and onward(place.position, begin + stay, left[1:], {*had, meal} - {""})
            for first, last, meal in spans
        )

    return onward(start, leaves, places, set())


def _length(*points):
    return sum(map(math.dist, points, points[1:]))


def keeps_groups(trip, run):
    for at, place in enumerate(run):
        group = [other for other in trip.places if place.group and other.group == place.group]
        first = at - group.index(place) if group else at
        if group and (first < 0 or list(run[first : first + len(group)]) != group):
            return False
    return True


def day_fits(trip, day, daytime, evening):
    settings, start, leaves, used = trip.settings, HOME, LEAVES, 0
    if (now := settings.now) and day == 0:
        start, leaves = now.at, 60 * now.time.hour + now.time.minute
        used = _length(HOME, trip.places[-1].position, start)
    if not (keeps_groups(trip, daytime) and keeps_groups(trip, evening)):
        return False
    way = _length(start, *(p.position for p in daytime), HOME, *(p.position for p in evening), HOME)
    most = min(settings.max_km or math.inf, SPEED * (settings.max_travel or math.inf))
    if way > max(most - used, math.dist(start, HOME)) + 1e-9:
        return False
    if not (daytime or evening):
        return True
    ends = min(LEAVES + settings.tmax, EVENING[0] if settings.evening else math.inf)
    return (not daytime or outing_fits(trip, daytime, start, leaves, ends, False)) and (
        not evening or outing_fits(trip, evening, HOME, *EVENING, True)
    )


def best_score(trip):
    """Return the best score of all plans, or None if there is no plan."""
    places, covered = [place for place in trip.places if not place.done], {frozenset()}
    orders = [o for size in range(len(places) + 1) for o in itertools.permutations(places, size)]
    for day in range(trip.settings.tours):
        sets = {
            frozenset(place.name for place in order)
            for order in orders
            for cut in (range(len(order) + 1) if trip.settings.evening else [len(order)])
            if day_fits(trip, day, order[:cut], order[cut:])
        }
        covered = {done | more for done in covered for more in sets if not done & more}
    plans = ([p for p in trip.places if p.name in names or p.done] for names in covered)
    return max(
        (
            sum(place.score for place in plan if not place.done)
            for plan in plans
            if sum(place.cost for place in plan) <= (trip.settings.budget or math.inf)
            and all(place in plan for place in places if place.role == "must")
        ),
        default=None,
    )
