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


def new_run(monkeypatch, cores, time_limit=60):
    monkeypatch.setattr(Options, "thread_count", cores)
    run = Run(case_a(1), Options(time_limit=time_limit))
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
def test_the_prover_with_the_narrowest_gap_is_never_short_of_time(favourite, monkeypatch):
    provers = [scripted("bp", stalled), scripted("bc", closing)]
    provers[favourite].is_favourite = True
    play(Race(new_run(monkeypatch, 1), provers))
    share = provers[1].seconds / (provers[0].seconds + provers[1].seconds)
    assert provers[0].seconds > 0
    assert share > (0.9 if favourite else 0.49)


@pytest.mark.parametrize(
    ("by_edges", "by_tours", "starts"),
    [(stalled, lambda _: SCORE + 100, True), (stalled, stalled, False), (stalled, closing, False)],
)
def test_a_reserve_starts_only_if_its_prover_has_a_clear_lead(
    by_edges, by_tours, starts, monkeypatch
):
    provers = [scripted("bc", by_edges), scripted("bp", by_tours, is_favourite=True)]
    reserve = scripted("abf", closing, reserve_for=provers[0])
    play(Race(new_run(monkeypatch, 2), [*provers, reserve]))
    assert (reserve.seconds > 0) == starts


def test_a_reserve_starts_at_once_when_the_others_have_given_up(monkeypatch):
    ended = scripted("bc", stalled, threads=0)
    reserve = scripted("abf", closing, reserve_for=ended)
    assert Race(new_run(monkeypatch, 2), [ended, reserve])._share_out() == {reserve: 1}


def test_the_time_limit_has_no_say_in_who_gets_the_cores(monkeypatch):
    def seconds_after_20(limit):
        provers = [scripted("bc", closing), scripted("bp", stalled, is_favourite=True)]
        provers.append(scripted("abf", closing, reserve_for=provers[0]))
        search = scripted("search", lambda seconds: min(seconds, 1))
        play(Race(new_run(monkeypatch, 1, limit), provers, search))
        return [entrant.seconds for entrant in (*provers, search)]

    assert seconds_after_20(30) == seconds_after_20(3000)


def test_a_search_that_finds_nothing_more_gets_little_time(monkeypatch):
    prover, search = scripted("bp", stalled), scripted("search", lambda _: 0)
    play(Race(new_run(monkeypatch, 1), [prover], search))
    assert 0 < search.seconds < prover.seconds / 10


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
