import pytest
import tasks
from dashboard import as_csv
from helpers import eventually, frozen_store, scattered
from servers import stand_in

from toplanner import Status
from toplanner.jobs.job import Job
from toplanner.jobs.pool import Pool
from toplanner.readers.draft import Draft
from toplanner.workspace.comparer import Comparer
from toplanner.workspace.editing import edits
from toplanner.workspace.registry import Registry
from toplanner.workspace.session import BrowserSession


def settled(space):
    """Looks as the pages do, until nothing runs."""

    def idle():
        space.rechecks.check_plan()
        space.rechecks.check_scenarios()
        checking = space.rechecks.checking_plan or space.rechecks.checking_scenarios
        return not (checking or space.planner.solving or space.comparison_runner.active)

    eventually(idle)
    return space


def test_stop_keeps_the_plan_and_a_second_press_of_plan_starts_nothing(tab):
    tab.edit(edits.option("time_limit", 600))
    tab.open_file(Draft(as_csv(scattered(300, seed=1)), "Large"))
    space = tab.space
    job = space.planner.job
    eventually(lambda: space.shown and not space.stale)
    assert space.planner.solve() is job
    space.planner.stop()
    job.wait()
    assert space.shown.itinerary.score > 0


def test_a_solve_that_is_undone_does_not_replace_the_plan(tab):
    plan = tab.space.shown
    tab.open_file(Draft(as_csv(scattered(300)), "Large"))
    job = tab.space.planner.job
    tab.undo()
    job.wait()
    assert settled(tab.space).shown == plan


def test_in_a_crowd_a_plan_comes_first_and_the_proof_waits_its_turn(tab, pool, request):
    ahead = [pool.submit(Job(tasks.until_stopped, 600)) for _ in range(pool.slots)]
    tab.open_file(Draft(as_csv(scattered(30, seed=1)), "Crowded"))
    behind = [pool.submit(Job(tasks.until_stopped, 600)) for _ in range(pool.slots)]
    for job in behind:
        request.addfinalizer(job.stop)  # A failure must not leave the pool blocked.
    for job in ahead:
        job.stop()
    eventually(lambda: all(job.latest for job in behind))
    assert tab.space.planner.solving
    assert tab.space.shown.itinerary.score > 0
    for job in behind:
        job.stop()
    assert settled(tab.space).shown.itinerary.status is Status.OPTIMAL


def test_proofs_stored_by_the_release_keep_their_plans_and_are_proved_again(start_server, tmp_path):
    old = frozen_store(tmp_path, 1).load("sample").revisions.state
    tab = BrowserSession(start_server(), "browser")
    tab.open("sample")
    space = tab.space
    assert space.shown.itinerary.status is Status.FEASIBLE
    assert space.shown.itinerary.indices == old.shown.itinerary.indices
    settled(space)
    results = [space.shown.itinerary, space.pins["By bike"].itinerary]
    results += space.comparison.planned.values()
    assert [result.status for result in results] == [Status.OPTIMAL] * 6
    assert space.pins["By bike"].itinerary.indices == old.pins["By bike"].itinerary.indices
    assert not space.history.revisions.past


def test_a_proof_that_still_holds_is_not_solved_again(tab, open_again):
    space = settled(open_again(tab).space)
    assert space.shown.itinerary.status is Status.OPTIMAL
    assert space.planner.job is None


@pytest.mark.parametrize("restart", [False, True])
def test_a_changed_routing_server_ends_old_proofs(tab, open_again, monkeypatch, tmp_path, restart):
    seconds = [6000]

    def router(path, query):
        points = path.rpartition("/")[2].split(";")
        if "/table/" not in path:
            return 500, b""
        sides = [query.get(key, ["all"])[0] for key in ("sources", "destinations")]
        a, b = ([points[int(i)] for i in s.split(";")] if s != "all" else points for s in sides)
        rows = [[seconds[0] * (p != q) for q in b] for p in a]
        return 200, {"code": "Ok", "durations": rows, "sources": [{"distance": 3}] * len(a)}

    with stand_in(router) as (address, _):
        monkeypatch.setenv("TOPLANNER_OSRM", address)
        workers = tab.registry.pool = Pool(1)  # They read the setting when they start.
        tab.copy()
        tab.edit(edits.setting("streets", True), then_plan=True)
        Comparer(tab).compare([1], [480])
        before = settled(tab.space)
        old = before.shown.itinerary.score, before.comparison[1, 480].score
        seconds[0] = 60
        server = Registry(tmp_path, workers) if restart else tab.registry
        after = settled(open_again(tab, server).space)
        workers.close()
    assert after.shown.itinerary.score == after.comparison[1, 480].score == after.trip.total_score
    assert max(old) < after.trip.total_score
