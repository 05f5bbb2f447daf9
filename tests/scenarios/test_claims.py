"""Results pass between cells and runs only while they hold for the travel times."""

from dataclasses import replace

import numpy as np
import pytest
from brute_force import best_score
from helpers import free_port, scattered
from servers import stand_in

from toplanner import Comparison, Day, InputError, Itinerary, Place, Places, Settings, Status, Trip
from toplanner.errors import ServiceError, SolverError
from toplanner.scenarios.comparison import merged, rechecked_comparison
from toplanner.scenarios.grid import Grid
from toplanner.scenarios.study import question_of
from toplanner.solvers.options import Options
from toplanner.trips import compiled_trip
from toplanner.trips.compiled_trip import CompiledTrip
from toplanner.trips.explanation.reasons import left_out
from toplanner.trips.planning.solving import from_stops
from toplanner.trips.sources.server import RoutingServer
from toplanner.trips.sources.source import TravelTimes

PLACES = Places([Place("Near", (2, 0), 20), Place("Far", (8, 0), 40)], True)
STRAIGHT = Trip(PLACES, Settings(start=(0, 0)))


class Inline:
    """Runs each job as it is submitted, and calls `before` and `after` around it."""

    slots = 1

    def __init__(self, before=bool, after=bool):
        self.before, self.after, self.jobs = before, after, 0

    def submit(self, job):
        self.jobs += 1
        job.begin()
        self.before()
        job.update(job.task())
        self.after()
        job.end()
        return job


class Server:
    """Stands in for a routing server whose times are distance by `pace`."""

    def __init__(self):
        self.pace, self.asked = 1.0, 0
        self.trip = replace(STRAIGHT, osrm=f"http://127.0.0.1:{free_port()}")

    def times(self, source, sites, *_):
        self.asked += 1
        along = np.array([site.position[0] for site in sites], float)
        return TravelTimes(self.pace * abs(along[:, None] - along))


@pytest.fixture
def server(monkeypatch):
    server = Server()
    monkeypatch.setattr(compiled_trip, "travel_times", server.times)
    monkeypatch.setattr(compiled_trip, "source_for", RoutingServer)
    monkeypatch.setattr(RoutingServer, "path", lambda *_: ())
    return server


def run(grid, executor=None, **callbacks):
    return grid.run(executor or Inline(), Options(iterations=50), **callbacks)


def assert_true(comparison):
    for cell, result in comparison.results.items():
        problem = CompiledTrip(comparison.trip_for(cell)).problem
        best = best_score(problem)
        assert result.fingerprint == problem.fingerprint
        assert result.score <= best <= (best if result.bound is None else result.bound)


def scores(comparison):
    assert all(comparison[cell].status is Status.OPTIMAL for cell in comparison.cells)
    return [comparison[cell].score for cell in comparison.cells]


@pytest.mark.parametrize(("old", "new", "best"), [(1, 0.5, 60), (0.5, 1, 20)])
@pytest.mark.parametrize("tmax", [[10], [11], [10, 11, 12]])
def test_old_proofs_settle_no_cell_once_the_times_change(server, old, new, best, tmax):
    server.pace = old
    earlier = run(Grid(server.trip, [1], [10, 12]))
    server.pace = new
    for grid in (
        Grid(server.trip, [1], tmax, earlier),
        Grid(server.trip, [1], tmax, plans=map(earlier.solved, earlier.cells)),
    ):
        assert {(r.status, r.bound) for r in grid.comparison.results.values()} == {
            ("feasible", None)
        }
        assert scores(run(grid, on_progress=assert_true)) == [best] * len(tmax)
        assert_true(grid.comparison)


def test_proofs_that_still_hold_are_not_made_again_and_those_with_no_fingerprint_are(server):
    earlier, executor = run(Grid(server.trip, [1], [10, 20])), Inline()
    assert scores(run(Grid(server.trip, [1], [10, 20], earlier), executor)) == [20, 60]
    assert executor.jobs == 0
    false = {c: replace(earlier[1, 10], fingerprint="") for c in earlier.cells}
    assert scores(run(Grid(server.trip, [1], [10, 20], replace(earlier, results=false)))) == [
        20,
        60,
    ]


@pytest.mark.parametrize("when", ["before", "after"])
@pytest.mark.parametrize(("job", "tmax"), [(1, [10]), (1, [3, 10]), (2, [3, 10])])
def test_a_change_in_the_middle_of_a_run_starts_it_over(server, when, job, tmax):
    def change():
        server.pace = 0.5 if executor.jobs >= job else 1

    executor = Inline(**{when: change})
    assert scores(run(Grid(server.trip, [1], tmax), executor)) == [20, 60][-len(tmax) :]


def test_times_that_never_settle_end_in_a_message(server):
    def change():
        server.pace *= 0.99

    with pytest.raises(ServiceError, match="keep changing"):
        run(Grid(server.trip, [1], [10]), Inline(change))


def test_a_worker_whose_machine_rounds_otherwise_still_proves(server):
    executor = Inline(
        lambda: setattr(server, "pace", 1 + 1e-15), lambda: setattr(server, "pace", 1)
    )
    assert scores(run(Grid(STRAIGHT, [1], [10, 20]), executor)) == [20, 60]


def test_making_a_grid_asks_no_server_and_stopping_returns_nothing_unchecked(server):
    earlier = run(Grid(server.trip, [1], [10]))
    server.asked = 0
    grid = Grid(server.trip, [1], [10], earlier)
    Grid(scattered(300), [1], [10])
    assert not run(grid, should_stop=lambda: True).results
    assert (server.asked, grid.checked, grid.comparison[1, 10].score) == (0, False, 20)


@pytest.mark.parametrize(("tours", "tmax"), [([0, 1], [1]), ([1, 51], [1]), ([1], [1, 1e99])])
def test_bad_ranges_are_refused_at_once(server, tours, tmax):
    with pytest.raises(InputError, match="must be"):
        Grid(server.trip, tours, tmax)


def test_cells_whose_times_differ_do_not_settle_each_other(monkeypatch):
    def times(trip, sites, *_):
        return TravelTimes(np.full((len(sites),) * 2, 1.0 if len(sites) == 3 else 99.0))

    monkeypatch.setattr(compiled_trip, "travel_times", times)
    trip = STRAIGHT.with_settings(days=(Day(), Day(tmax=99, end=(1, 0))))
    assert scores(run(Grid(trip, [1, 2], [100]))) == [60, 0]


def test_a_stored_comparison_is_checked_cell_by_cell(server):
    old = run(Grid(server.trip, [1], [10, 16]))
    assert rechecked_comparison(old) is old
    server.pace = 2
    (cell, result), *others = rechecked_comparison(old).results.items()
    assert (cell, result.status, result.bound, others) == ((1, 10), Status.FEASIBLE, None, [])
    assert result.tours[0].duration == 8


def test_a_bound_below_a_checked_score_is_a_fault():
    trip = STRAIGHT.with_settings(tmax=20)
    poor, good = from_stops(trip, [[0]]), from_stops(trip, [[0, 1]])
    for false in (
        replace(poor, status=Status.OPTIMAL, bound=20),
        Itinerary(Status.INFEASIBLE, fingerprint=good.fingerprint),
    ):
        with pytest.raises(SolverError):
            merged(false, good)
        assert merged(replace(false, fingerprint="other"), good) == good


def test_a_false_proof_that_a_neighbour_exposes_leaves_no_claim():
    false = replace(from_stops(STRAIGHT.with_settings(tmax=30), [[0]]), bound=20)
    results = {(1, 30.0): false, (1, 20.0): from_stops(STRAIGHT.with_settings(tmax=20), [[0, 1]])}
    grid = Grid(STRAIGHT, [1], [20, 30], Comparison(STRAIGHT, (1,), (20.0, 30.0), results))
    with pytest.raises(SolverError, match="lies below"):
        run(grid)
    assert [result.bound for result in grid.comparison.results.values()] == [None, None]


def test_cells_that_their_neighbours_prove_have_their_own_reasons():
    more = [Place("No", (1, 0), role="skip"), Place("Shut", (1, 0), 1, 2, window=(0, 1))]
    trip = replace(STRAIGHT, places=Places([*PLACES, *more], True))
    executor = Inline()
    between = run(Grid(trip, [1], [11], run(Grid(trip, [1], [10, 12]))), executor).solved((1, 11))
    expected = {1: "out of reach", 2: "skipped", 3: "closed"}
    assert left_out(between.trip, between.itinerary) == between.itinerary.obstacles == expected
    assert executor.jobs == 0


def test_a_borrowed_plan_says_what_would_still_fit():
    executor = Inline()
    stopped = run(Grid(STRAIGHT, [1], [10, 20]), executor, should_stop=lambda: executor.jobs > 0)
    assert stopped[1, 10].obstacles == {1: "out of reach"}
    assert stopped[1, 20].obstacles == {1: "would still fit"}


@pytest.mark.parametrize(
    ("bounds", "ending"),
    [
        (
            (20, 23),
            "1 of the 2 scenarios, but none here is more than 13.1% below the best possible.",
        ),
        ((21, 1e6), "each scenario, but none here is more than 100% below the best possible."),
        ((21, None), "each scenario."),
    ],
)
def test_the_doubt_is_never_understated(bounds, ending):
    plan = from_stops(STRAIGHT, [[0]])
    results = {
        (1, tmax): replace(plan, bound=bound, status=Status.OPTIMAL if bound == 20 else plan.status)
        for tmax, bound in zip((10.0, 20.0), bounds, strict=True)
    }
    question = question_of(Comparison(STRAIGHT, (1,), (10.0, 20.0), results))
    assert question.recommendation.reasons[-1] == f"A better plan may exist for {ending}"


@pytest.mark.parametrize(("bound", "gap"), [(25, 0.2), (20.00001, 0.00001), (30, 0.33334)])
def test_the_tables_gap_is_a_share_of_the_bound_rounded_up(bound, gap):
    results = {(1, 10.0): replace(from_stops(STRAIGHT, [[0]]), bound=bound)}
    assert Comparison(STRAIGHT, (1,), (10.0,), results).rows()[0]["gap"] == gap


def test_a_server_with_a_new_profile_undoes_its_old_proofs(pool):
    seconds_a_degree = [6_000]

    def osrm(path, query):
        points = [[float(x) for x in point.split(",")] for point in path.split("/")[-1].split(";")]
        if "/route/" in path:
            return 200, {"code": "Ok", "routes": [{"geometry": {"coordinates": points}}]}
        sources, targets = (
            [points[int(i)] for i in query[key][0].split(";")] if key in query else points
            for key in ("sources", "destinations")
        )
        times = [[seconds_a_degree[0] * abs(a[0] - b[0]) for b in targets] for a in sources]
        return 200, {"code": "Ok", "durations": times, "sources": [{"distance": 0}] * len(sources)}

    places = Places([Place("Near", (0, 0.02), 20, 0), Place("Far", (0, 0.08), 40, 0)])
    with stand_in(osrm) as (address, _):
        trip = Trip(places, Settings(start=(0, 0)), osrm=address)
        earlier = run(Grid(trip, [1], [10, 12]), pool)
        seconds_a_degree[0] = 3_000
        assert (scores(earlier), scores(run(Grid(trip, [1], [11], earlier), pool))) == (
            [20, 20],
            [60],
        )
