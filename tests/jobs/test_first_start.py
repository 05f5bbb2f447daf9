"""A first start, on which plans come from a stand-in while the solver is being compiled."""

import contextlib
import threading

import pytest
from helpers import eventually, round_the_lake, scattered

from toplanner import Lunch, Status
from toplanner.jobs import pool as pools
from toplanner.jobs.job import Job, State
from toplanner.scenarios.grid import Grid
from toplanner.solvers.options import Options
from toplanner.storage.trip_state import TripState
from toplanner.ui.shared.compiling import after_compiling, compiling_progress
from toplanner.workspace.registry import EXAMPLE_TRIES, Registry


@pytest.fixture
def first_start(monkeypatch):
    """A pool whose own worker is held back as if it were compiling, and the event that frees it."""
    compiled, start = threading.Event(), pools.Pool._start

    def held_back(pool, is_stand_in):
        if not is_stand_in:
            compiled.wait()
        return start(pool, is_stand_in)

    monkeypatch.setattr(pools, "is_compiled", lambda: False)
    monkeypatch.setattr(pools.Pool, "_start", held_back)
    with contextlib.closing(pools.Pool(1)) as pool:
        yield pool, compiled
    compiled.set()


def test_the_example_has_a_plan_before_the_solver_is_ready_and_a_proof_after(first_start, tmp_path):
    pool, compiled = first_start
    registry = Registry(tmp_path, pool)
    for _ in range(EXAMPLE_TRIES + 1):  # No number of quick tries counts as the example's result.
        space = registry.example()
        eventually(lambda space=space: space.shown and not space.planner.job.is_first_plan)
        assert space.shown.itinerary.visited
        assert (space.shown.itinerary.status, space.planner.job.state) == (
            Status.FEASIBLE,
            State.QUEUED,
        )
    first = space.shown.itinerary.score
    compiled.set()
    assert space.planner.job.wait(300)
    assert space.shown.itinerary.score >= first
    assert not pool.compiling
    eventually(lambda: len(pool.workers) == 1)


def test_quick_tries_in_a_crowd_do_not_count_as_the_examples_result(tmp_path, monkeypatch):
    monkeypatch.setattr(pools.Pool, "load", 5)
    with contextlib.closing(pools.Pool(1)) as pool:
        registry = Registry(tmp_path, pool)
        for _ in range(EXAMPLE_TRIES + 1):
            planner = registry.example().planner
            assert planner.job, "the example was taken to be settled"
            assert planner.job.wait(300)
            planner.abandon()


@pytest.mark.parametrize(
    "trip",
    [scattered(12, tours=2, lunch=Lunch(), max_km=6), round_the_lake(tours=3)],
    ids=["with rules", "a road trip"],
)
def test_other_trips_get_a_first_plan_too(first_start, tmp_path, trip):
    space = Registry(tmp_path, first_start[0]).new(TripState(trip))
    job = space.planner.solve()
    assert job.wait(300)
    assert (job.error, space.shown.itinerary.is_broken) == ("", False)
    assert space.shown.itinerary.visited


def test_a_comparison_has_a_plan_in_every_cell_and_then_its_proofs(first_start):
    pool, compiled = first_start
    grid = Grid(scattered(12), [1, 2], [120, 240])
    running = threading.Thread(target=grid.run, args=(pool, Options(time_limit=300)))
    running.start()
    eventually(lambda: grid.sweep.all_searched)
    assert all(grid.comparison[cell].visited for cell in grid.comparison.cells)
    compiled.set()
    running.join(300)
    assert all(grid.comparison[cell].status.proven for cell in grid.comparison.cells)


def test_if_the_stand_in_cannot_start_the_plans_still_come(first_start, tmp_path, monkeypatch):
    (pool, compiled), start = first_start, pools.Pool._start
    monkeypatch.setattr(
        pools.Pool, "_start", lambda own, is_stand_in: None if is_stand_in else start(own, False)
    )
    space = Registry(tmp_path, pool).new(TripState(scattered(8)))
    assert space.planner.solve().wait(300)
    grid = Grid(scattered(8), [1], [120])
    running = threading.Thread(target=grid.run, args=(pool, Options(time_limit=300)))
    running.start()
    eventually(lambda: grid.sweep.all_searched)
    compiled.set()
    running.join(300)
    assert space.planner.job.wait(300)
    assert (space.shown.itinerary.status, grid.comparison[1, 120].status) == (Status.OPTIMAL,) * 2
    assert pools.NOT_STARTED not in grid.comparison.warnings


def test_an_error_counts_unless_it_is_the_stand_ins_own(first_start):
    pool, compiled = first_start

    def error_of_a_faulty_job():
        job = pool.submit(Job(divmod, 60, is_first_plan=True))
        assert job.wait(300)
        return job.error

    assert not error_of_a_faulty_job()
    compiled.set()
    eventually(lambda: not pool.compiling)
    assert error_of_a_faulty_job()


def test_the_pages_say_how_far_compiling_is_for_as_long_as_it_lasts(first_start):
    pool, _ = first_start
    pool.compiled_share = 0.19
    share, text = compiling_progress(pool, has_plan=True)
    assert (share, "19% done" in text, "first try" in text) == (0.19, True, True)
    waiting = after_compiling(pool, "Planning…")
    assert waiting.startswith("Planning… Setting up")
    assert "first try" not in waiting
    pool.compiling = False
    assert after_compiling(pool, "Planning…") == "Planning…"


def test_a_first_worker_that_fails_has_compiled_nothing(first_start, monkeypatch):
    monkeypatch.setattr(pools.Pool, "_start", lambda *_: None)
    job = first_start[0].submit(Job(print, 1))
    assert job.wait(300)
    assert (job.error, first_start[0].compiling) == (pools.NOT_STARTED, True)


def test_a_worker_that_was_started_early_serves_the_next_pool():
    pools.start_worker_early()
    (early,) = pools._started_early
    with contextlib.closing(pools.Pool(1, warm=1)) as pool:
        eventually(lambda: pool.workers == {early})
    assert early.process.poll() is not None
