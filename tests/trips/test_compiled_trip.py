import datetime as dt
from dataclasses import replace

import pytest
from invented_trips import invented_trips

from toplanner import Break, Day, Lunch, Place, Places, Settings, Trip
from toplanner.trips import compiled_trip
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.evaluation.tours import tour_of
from toplanner.trips.explanation.exclusions import find_exclusions
from toplanner.trips.rules import windows
from toplanner.trips.rules.outings import outings_of
from toplanner.trips.rules.windows import visit_windows

MONDAY, HERE = dt.date(2027, 5, 3), (41.9, 12.5)
#: As release e3db97d computed them. Stored proofs rest on these values, so they must not change.
RELEASED_FINGERPRINTS = {
    "plain": "e176f189e2f25aca636e45fd8fb8c106",
    "hours with no date": "b1a38c36542c0f84d86712481847f0e1",
    "hours over a change of season": "98c2f8be0668d00643dd39bb75e51d60",
    "parties": "320960790d46e18721e904e02a3e146e",
    "a traveller's rules": "5aa2b968359d15cfb8205b660bc1ce31",
    "rules set aside": "05b3daf0d3f102253540ee1fa7464192",
    "days of their own": "666a7f59153b57cb3237b9fb45d858bf",
    "locks": "e4c7ad8d3950b1e2b916d594ee7763a5",
}


@pytest.mark.parametrize(("name", "trip"), invented_trips().items())
def test_a_trip_compiles_to_the_problem_that_the_release_made(name, trip):
    assert CompiledTrip(trip).fingerprint == RELEASED_FINGERPRINTS[name]


def test_tours_share_windows_only_where_their_own_are_the_same():
    trip = invented_trips()["days of their own"]
    # On the globe there are holidays, and the sun differs from day to day.
    rows = [replace(place, position=HERE) for place in trip.places]
    rows.append(Place("Office", HERE, hours="Mo-Fr 10:00-16:00; PH off"))
    trip = replace(trip, places=Places(rows)).with_settings(tours=30, tmax=700, start=HERE)
    compiled = CompiledTrip(trip)
    for outing, shift in zip(compiled.outings, compiled.problem.shifts, strict=True):
        for index, node in compiled.node_of.items():
            assert shift.windows.get(node) == visit_windows(trip, index, outing)


def test_a_long_trip_works_out_windows_once_for_each_kind_of_day(monkeypatch):
    asked = []
    monkeypatch.setattr(windows, "visit_windows", lambda *given: asked.append(given))
    places = Places([Place("Museum", HERE, hours="Tu-Su 10:00-18:00")])
    CompiledTrip(Trip(places, Settings(30, date=MONDAY)))
    assert [f"{outing.date:%a}" for _, _, outing in asked] == ["Mon", "Tue", "Wed"]


def test_an_outing_describes_its_day():
    days = (Day(), Day(dt.time(13), 120, end=(41.8, 12.4)))
    settings = Settings(2, start=HERE, date=MONDAY, lunch=Lunch(), days=days)
    first, second = outings_of(Trip(Places([Place("A", HERE)]), settings))
    assert (first.day, first.date, first.departure, first.limit) == (0, MONDAY, 540, 480)
    assert (second.day, second.date.day, second.departure, second.limit) == (1, 4, 780, 120)
    assert (first.pause, second.pause) == (Break(180, 270, 60), Break(0, 30, 60))
    assert (second.start.position, second.end.position) == (HERE, (41.8, 12.4))


def test_rules_and_evaluation_follow_the_outings_when_a_day_has_two(monkeypatch):
    places = [Place("Bar", HERE, hours="20:00-23:00", day=1), Place("Zoo", HERE, day=2)]
    days = (Day(), Day(stops=("Zoo",)))
    trip = Trip(Places(places), Settings(2, start=HERE, date=MONDAY, days=days))
    monday, tuesday = outings_of(trip)
    evening = replace(monday, departure=19 * 60, limit=240)
    monkeypatch.setattr(compiled_trip, "outings_of", lambda _: (monday, evening, tuesday))
    compiled = CompiledTrip(trip)
    assert [shift.windows for shift in compiled.problem.shifts] == [
        {0: (), 1: ()},
        {0: ((60, 210),), 1: ()},
        {0: ()},
    ]
    assert (compiled.locks, compiled.tours_on(1)) == ({2: (1,)}, [0, 1])
    assert 0 not in find_exclusions(compiled)
    tour = tour_of(compiled, 1, [0, 1])
    assert (tour.stops[0].begin, [b.text for b in tour.breaches]) == (60, ["is fixed to day 2"])
