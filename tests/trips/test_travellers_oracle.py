"""All of a traveller's rules at once, against a search that knows nothing of Problems."""

import itertools
import math

import oracle
import pytest
from traveller_oracle import HOURS, LEAVES, best_worth, day_fits, keeps_limits, length, random_trip

from toplanner import Status, solve
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.timetable import lines_of


def assert_timetable_holds(trip, itinerary):
    """With the true times, as it is shown."""
    assert keeps_limits(trip, itinerary.visited)
    assert itinerary.total == sum(trip.places[index].score for index in itinerary.visited)
    for day, tour in enumerate(itinerary.tours, 1):
        assert day_fits(trip.settings, day, [trip.places[stop.index] for stop in tour.stops])
        assert tour.duration <= trip.settings.tmax + 1e-6
        for before, line in itertools.pairwise(lines_of(tour)):
            way = math.dist(before.position, line.position)
            assert line.travel == pytest.approx(way, abs=1e-6)
            assert line.begin >= before.leave + way - 1e-6
            if line.stop:
                place = trip.places[line.stop.index]
                opens, closes = HOURS[place.hours]
                assert line.leave - line.begin == pytest.approx(length(place))
                assert opens - 1e-6 <= LEAVES + line.begin < LEAVES + line.leave <= closes + 1e-6
                if time := place.booked_at:
                    assert LEAVES + line.begin == pytest.approx(60 * time.hour + time.minute)


def assert_agrees(trip, best):
    itinerary = solve(trip, threads=1, time_limit=120)
    if best is None:
        assert itinerary.status is Status.INFEASIBLE
    else:
        assert (itinerary.status, itinerary.score) == (Status.OPTIMAL, pytest.approx(best))
        assert_timetable_holds(trip, itinerary)


@pytest.mark.parametrize("seed", range(60))
def test_the_rules_mean_what_they_say(seed):
    trip = random_trip(seed, 6)
    assert_agrees(trip, best_worth(trip))


@pytest.mark.parametrize("seed", range(100, 115))
def test_larger_trips_agree_with_the_oracle(seed):
    trip = random_trip(seed, 12)
    assert_agrees(trip, oracle.best_score(CompiledTrip(trip).problem))
