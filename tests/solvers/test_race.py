"""Who gets the cores. The provers here are scripts of promises, and time is counted, not waited for."""

import math
import threading

import pytest
from helpers import case_a

from toplanner.errors import SolverError
from toplanner.solvers.options import Options
from toplanner.solvers.race import Entrant, Race, Tasks
from toplanner.solvers.run import Run

SCORE = 17


def new_run(monkeypatch, cores):
    monkeypatch.setattr(Options, "thread_count", cores)
    run = Run(case_a(1), Options(time_limit=60))
    run.incumbent.offer([(1, 2)], "search")
    return run


def scripted(method, promise, threads=1, **flags):
    entrant = Entrant(method, Tasks([None] * threads, lambda: promise(entrant.seconds)), **flags)
    return entrant


def play(race, turns=1000):
    for _ in range(turns):
        for entrant, cores in race._share_out().items():
            entrant.seconds += 0.02 * cores


def closing(seconds):
    return SCORE + 1 + 2 / seconds if seconds else math.inf


def stalled(_):
    return SCORE + 50


@pytest.mark.parametrize("favourite", [0, 1])
def test_the_prover_that_is_closing_the_gap_gets_most_of_the_time(favourite, monkeypatch):
    provers = [scripted("bp", stalled), scripted("bc", closing)]
    provers[favourite].is_favourite = True
    play(Race(new_run(monkeypatch, 1), provers))
    assert 0 < provers[0].seconds < provers[1].seconds / 5


@pytest.mark.parametrize(
    ("by_edges", "by_tours", "starts"),
    [(stalled, stalled, True), (closing, stalled, False), (stalled, lambda _: SCORE + 5, False)],
)
def test_a_reserve_starts_only_if_its_prover_has_stalled_and_none_does_better(
    by_edges, by_tours, starts, monkeypatch
):
    provers = [scripted("bc", by_edges), scripted("bp", by_tours)]
    reserve = scripted("abf", closing, reserve_for=provers[0])
    play(Race(new_run(monkeypatch, 2), [*provers, reserve]))
    assert (reserve.seconds > 0) == starts


def test_a_search_that_keeps_gaining_leaves_a_core_for_the_bound(monkeypatch):
    prover, search = scripted("bc", stalled), scripted("search", lambda seconds: seconds, threads=2)
    play(Race(new_run(monkeypatch, 2), [prover], search))
    assert prover.seconds == pytest.approx(search.seconds)


def test_a_provers_fault_ends_the_race_and_frees_the_paused_threads(monkeypatch):
    run, ended = new_run(monkeypatch, 1), threading.Event()

    def endless():
        while not run.finished():
            ended.wait(0.001)
        ended.set()

    def faulty():
        raise SolverError("a fault")

    provers = [Entrant("bp", Tasks([task], lambda: math.inf)) for task in (endless, faulty)]
    with pytest.raises(SolverError, match="a fault"):
        Race(run, provers).run()
    assert ended.wait(60)


def test_a_better_plan_may_come_while_the_cores_are_shared_out(monkeypatch):
    run = Run(case_a(1), Options(time_limit=60))
    run.incumbent.offer([(1,)], "search")

    def overtaken(_):
        run.incumbent.offer([(1, 2)], "search")
        return SCORE - 1

    assert Race(run, [scripted("bc", stalled), scripted("bp", overtaken)])._share_out()


def test_a_team_gets_no_more_threads_than_it_may_have(monkeypatch):
    prover = scripted("bp", closing, threads=8)
    prover.team.most_threads = 2
    assert Race(new_run(monkeypatch, 8), [prover])._share_out() == {prover: 2}


def test_a_stop_that_is_asked_for_once_holds():
    answers = iter([False, True, False])
    run = Run(case_a(1), Options(time_limit=60), should_stop=lambda: next(answers))
    assert [run.finished() for _ in range(3)] == [False, True, True]
