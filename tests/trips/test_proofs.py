from dataclasses import dataclass, fields, replace

import numpy as np
import pytest

from toplanner import (
    Break,
    Itinerary,
    Place,
    Places,
    Problem,
    Row,
    Settings,
    Shift,
    Status,
    Trip,
    solve,
)
from toplanner.messages.plans import NO_LONGER_FITS
from toplanner.solvers.options import Options
from toplanner.trips.model.itinerary import Solved
from toplanner.trips.planning.proofs import rechecked, unproven
from toplanner.trips.planning.solving import plan_trip

SHIFT = Shift(0, 3, 9, {1: ((0, 4),), 2: ()}, Break(1, 2, 1))
PROBLEM = Problem(np.ones((4, 4)), np.arange(4), np.zeros(4), (SHIFT,), frozenset({1}))
TRIP = Trip(
    Places([Place("Near", (2, 0), 20), Place("Far", (8, 0), 40)], True),
    Settings(start=(0, 0), tmax=10),
)


def planned(trip, **settings):
    """As if the trip's times had once been those of other settings."""
    return Solved(trip, solve(trip.with_settings(**settings), method="abf"))


def test_every_number_and_rule_is_in_the_fingerprint():
    shifts = {
        "start": 3,
        "end": 0,
        "limit": 9.000001,
        "windows": {1: ((0, 4),)},
        "pause": Break(1, 2, 2),
        "pool": 0,
    }
    problems = {
        "times": np.nextafter(PROBLEM.times, 2),
        "scores": np.ones(4),
        "visits": np.ones(4),
        "shifts": (SHIFT, SHIFT),
        "required": frozenset({2}),
        "rows": (Row({1: 1}, high=1),),
        "other_depots": frozenset({2}),
        "positions": ((0, 0),) * 4,
    }
    assert {*shifts, "capacities"} == {part.name for part in fields(Shift)}
    assert {*problems, "resources"} == {part.name for part in fields(Problem)}
    others = [replace(PROBLEM, **{name: value}) for name, value in problems.items()]
    others += [replace(PROBLEM, shifts=(replace(SHIFT, **{n: v}),)) for n, v in shifts.items()]
    for hosts in ("inside", "meals"):
        pause = replace(SHIFT.pause, **{hosts: frozenset({1})})
        others.append(replace(PROBLEM, shifts=(replace(SHIFT, pause=pause),)))
    for amount, capacity in ((1, 5), (2, 5), (1, 6)):
        limited = (replace(SHIFT, capacities=(capacity,)),)
        others.append(replace(PROBLEM, shifts=limited, resources=(amount * PROBLEM.times,)))
    assert len({problem.fingerprint for problem in (PROBLEM, *others)}) == len(others) + 1


def test_equal_problems_have_one_fingerprint_however_they_are_written():
    shift = Shift(0, np.int64(3), 9.0, {2: (), 1: ((0.0, 4.0),)}, Break(1.0, 2.0, 1.0))
    same = replace(PROBLEM, times=np.ones((4, 4), int).T, shifts=(shift,))
    assert same.fingerprint == PROBLEM.fingerprint


def test_a_field_that_is_added_counts_or_is_refused():
    @dataclass(frozen=True, eq=False)
    class Larger(Problem):
        extra: object = ()

    def fingerprint(extra):
        return Larger(
            PROBLEM.times, PROBLEM.scores, PROBLEM.visits, (SHIFT,), extra=extra
        ).fingerprint

    assert fingerprint(((1, 2),)) != fingerprint(((1,), (2,)))
    with pytest.raises(TypeError, match="object"):
        fingerprint(object())


def test_a_proof_stands_while_its_problem_does():
    solved = planned(TRIP)
    assert solved.itinerary.status is Status.OPTIMAL
    assert rechecked(solved) is solved


def test_with_other_times_or_no_fingerprint_the_stops_stay_and_the_claim_goes():
    now = planned(TRIP).itinerary
    for old in (planned(TRIP, speed=0.5), Solved(TRIP, replace(now, fingerprint=""))):
        new = rechecked(old).itinerary
        assert (new.status, new.bound, new.indices) == (Status.FEASIBLE, None, ((0,),))
        assert (new.tours[0].duration, new.fingerprint) == (4, now.fingerprint)


def test_a_plan_that_no_longer_fits_says_so_once_and_only_while_it_is_true():
    old = planned(TRIP, speed=2)
    new = rechecked(old)
    assert new.itinerary == replace(unproven(old.itinerary), warnings=(NO_LONGER_FITS(),))
    assert rechecked(new) is new
    assert not rechecked(Solved(TRIP.with_settings(speed=2), new.itinerary)).itinerary.warnings


def test_no_plan_is_a_claim_too():
    old = planned(replace(TRIP, places=TRIP.places.with_change(0, role="must")), speed=0.1)
    assert old.itinerary.status is Status.INFEASIBLE
    for new in (unproven(old.itinerary), rechecked(old).itinerary):
        assert (new.status, new.warnings) == (Status.UNKNOWN, ())


def test_a_bound_for_another_problem_is_ignored():
    old, faster = planned(TRIP).itinerary, TRIP.with_settings(speed=2)
    new = plan_trip(faster, Options(), [old.indices], old.bound, bound_for=old.fingerprint)
    assert (old.bound, new.status, new.score) == (20, Status.OPTIMAL, 60)


@pytest.mark.parametrize(
    ("score", "bound", "verdict"),
    [
        (50, 100, "Within 50% of the best possible"),
        (93, 100, "Within 7% of the best possible"),
        (9_989, 10_000, "Within 0.2% of the best possible"),
        (999_999, 1_000_000, "Within 0.1% of the best possible"),
        (0, 1, "Within 1 point of the best possible"),
        (-5, 5, "Within 10 points of the best possible"),
        (-5, -1.004, "Within 4 points of the best possible"),
        (5, None, "Not proven to be the best"),
    ],
)
def test_the_verdict_never_understates_how_far_the_best_may_be(score, bound, verdict):
    assert Itinerary(Status.FEASIBLE, score, bound).verdict == verdict
