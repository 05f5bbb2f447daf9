"""Every claim of every verdict and recommendation is true of the plans."""

import datetime as dt
import itertools
import random
from dataclasses import replace

import pytest
from helpers import round_the_lake
from scenarios import claims
from scenarios.claims import HOURS, Facts, Reader

from toplanner import Day, Lunch, Place, Places, Settings, Status, Trip, solve
from toplanner.scenarios.alternatives import Alternatives, variants
from toplanner.scenarios.comparison import Comparison
from toplanner.scenarios.scenario import StayCosts
from toplanner.scenarios.study import Study, kept_scenarios, question_of
from toplanner.scenarios.verdicts import verdict
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.planning.solving import from_stops

MONDAY = dt.date(2027, 5, 3)
HOME = (48.0, 11.0)


def random_trip(rng):
    """A third of these have a locked day, and a third a must-see that short days cannot reach."""
    rows = [
        Place(
            f"P{k}",
            (HOME[0] + rng.gauss(0, 0.008), HOME[1] + rng.gauss(0, 0.012)),
            rng.choice([1, 2, 3, 5, 8, 20, 40, 100]),
            rng.choice([20, 45, 60, 90, 150]),
            hours=rng.choice(list(HOURS)),
            cost=rng.choice([None, 0, 8, 12.5, 30]),
        )
        for k in range(rng.randint(3, 11))
    ]
    kind = rng.choice(["free", "locked", "far"])
    if kind == "far":
        rows[0] = replace(rows[0], role="must", position=(HOME[0] + 0.035, HOME[1]), hours="")
    days = (Day(stops=("P0", "P1"), anyway=rng.random() < 0.7),) if kind == "locked" else ()
    settings = Settings(
        tours=rng.choice([1, 2]),
        tmax=rng.choice([240, 360, 480]),
        start=HOME,
        date=MONDAY + dt.timedelta(days=rng.choice([0, 0, 3, 6])),
        lunch=rng.choice([Lunch(), Lunch(), None]),
        pace=rng.choice(["packed", "steady"]),
        favour=rng.choice(["score", "highlights"]),
        days=days,
    )
    return Trip(Places(rows, currency="€"), settings)


def planned(trip, rng):
    """The best plan, or now and then what a run that was stopped early would have."""
    plan, luck = solve(trip, threads=1, time_limit=600), rng.random()
    if plan.status is not Status.OPTIMAL or luck < 0.7:
        return plan
    if luck > 0.96:
        return replace(plan, status=Status.FEASIBLE, bound=None, borrowed=True)
    bound = None if luck > 0.9 else plan.score * rng.choice([1.01, 1.3]) + 1
    *first, last = plan.indices
    is_free = last and not plan.tours[-1].locked and not trip.is_required(last[-1])
    poorer = from_stops(trip, [*first, last[:-1] if is_free and luck < 0.8 else last], plan.nights)
    return replace(poorer, status=Status.FEASIBLE, bound=bound)


def grid_of(trip, tours, tmax, rng):
    grid = Comparison(trip, tours, tmax)
    return replace(grid, results={cell: planned(grid.trip_for(cell), rng) for cell in grid.cells})


def random_study(seed, with_limits=False):
    rng = random.Random(seed)
    trip = random_trip(rng)
    costs = rng.choice([StayCosts(), StayCosts(40, 110), StayCosts(night=95.5)])
    topic, choices = rng.choice(
        [
            ("start", [HOME, (48.001, 11.0), (48.012, 11.02)]),
            ("date", [MONDAY + dt.timedelta(days=k) for k in (0, 1, 2, 6)]),
            ("date", [MONDAY + dt.timedelta(days=k) for k in (0, 4)]),
            ("pace", ["packed", "steady", "relaxed"]),
            ("budget", [0, 20, None]),
        ]
    )
    if with_limits:
        topic, choices = [("max_km", [2, 4.5, None]), ("max_travel", [30, 60, None])][seed % 2]
    size = (trip.settings.tours,), (trip.settings.tmax, 255.0)[: 2 if topic == "pace" else 1]
    rivals = tuple(grid_of(variant, *size, rng) for variant in variants(trip, {topic: choices}))
    lengths = rng.choice([(240.0, 360.0), (180.0, 480.0, 600.0), (420.0, 720.0)])
    found = [grid_of(trip, (1, 2, 3), lengths, rng), Alternatives(trip, (topic,), rivals)]
    other_aim = "score" if trip.settings.favour == "highlights" else "highlights"
    own = {
        "By bike": trip.with_settings(speed=15),
        "Other aim": trip.with_settings(favour=other_aim),
        "From P2": trip.with_settings(start="P2"),
    }
    kept = kept_scenarios({name: Solved(t, planned(t, rng)) for name, t in own.items()}, costs)
    return Study(trip, tuple(question_of(result, costs) for result in found), kept, costs)


def road_trip_study(seed):
    rng = random.Random(seed)
    trip = round_the_lake(tmax=rng.choice([240, 360]), budget=rng.choice([None, 400]))
    costs = rng.choice([StayCosts(), StayCosts(40, 110)])
    size = (trip.settings.tours,), (trip.settings.tmax,)
    stays = tuple(grid_of(one, *size, rng) for one in variants(trip, {"stay": ["base", 1, "home"]}))
    found = [grid_of(trip, (3, 4, 5), size[1], rng), Alternatives(trip, ("stay",), stays)]
    return Study(trip, tuple(question_of(result, costs) for result in found), (), costs)


def check_study(study):
    costs = study.costs
    facts = {
        s: Facts(s.name, s.trip, s.plan, costs.day, costs.night) for s in study.scenarios.values()
    }
    for first, second in itertools.combinations(facts, 2):
        found, one, other = verdict(first, second), facts[first], facts[second]
        reader = Reader([one, other], one, other)
        for text in (found.headline, *found.details):
            reader.read(text)
        assert reader.chosen is facts.get(found.winner)
        assert verdict(second, first).winner is found.winner
        if one.is_sound and other.is_sound and one.visited != other.visited:
            assert any(text.startswith("Only ") for text in found.details)
    for question in study.questions:
        check_question(question, facts)


def check_question(question, facts):
    answer, own = question.recommendation, [facts[s] for s in question.scenarios]
    assert (answer.best is not None) == any(one.is_sound and one.visited for one in own)
    reader = Reader(own, facts.get(answer.best))
    for text in (*answer.reasons, *question.extra_days[1]):
        reader.read(text)
    for scenario in question.scenarios if answer.best else ():
        assert facts[answer.best].is_sound
        # The recommendation and the verdicts never contradict each other.
        assert scenario is answer.best or verdict(scenario, answer.best).winner is not scenario
        if winner := facts.get(question.beaten.get(scenario.key)):
            loser = facts[scenario]
            ours, theirs = ((f.days, sum(f.limits), f.cost) for f in (winner, loser))
            assert scenario is not answer.best
            assert winner.is_sound
            assert winner.score >= loser.score
            assert ours != theirs or max(winner.limits) < max(loser.limits)
            assert all(a <= b for a, b in zip(ours, theirs, strict=True))


def test_every_claim_is_true_of_the_plans():
    claims.seen.clear()
    # Seed 108 is the first in which no place fits at all.
    for seed in (*range(13), 108):
        try:
            check_study(random_study(seed))
        except AssertionError as error:
            error.add_note(f"The seed is {seed}.")
            raise
    for seed in range(4):
        check_study(random_study(seed, with_limits=True))
    for seed in range(2):
        check_study(road_trip_study(seed))
    assert claims.claim_names() | {"closed on", "over the budget"} <= claims.seen.keys()


@pytest.mark.parametrize(
    "lie",
    [
        "“A” keeps every place of “B”.",
        "Only “B” has P0.",
        "Compared with “A”, “B” takes 2 more days and nights.",
        "Both plans are proven to be the best possible, so their scores are final.",
        "“B” is wonderful.",
    ],
)
def test_the_reader_catches_a_false_claim(lie):
    rows = [Place(f"P{k}", (48.0, 11 + k / 500), 9 - k, 60) for k in range(3)]
    trip = Trip(Places(rows), Settings(start=HOME, tmax=100))
    longer = trip.with_settings(tours=2)
    one, other = Facts("A", trip, solve(trip)), Facts("B", longer, from_stops(longer, [[0], [2]]))
    with pytest.raises(AssertionError):
        Reader([one, other], one, other).read(lie)
