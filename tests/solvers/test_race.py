"""Who gets the cores. The provers here are scripts of bounds, and time is counted, not waited for."""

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


def scripted(method, script, threads=1, **flags):
    """The script gives a prover's bound, or the search's gains, by the seconds that it has had."""
    entrant = Entrant(
        method, Tasks([None] * threads), gains=lambda: script(entrant.seconds), **flags
    )
    return entrant


def play(race, turns=1000):
    for _ in range(turns):
        race._run.incumbent.bounds = {prover.method: prover.gains() for prover in race._provers}
        for entrant, cores in race._share_out().items():
            entrant.seconds += 0.02 * cores


def closing(seconds):
    return SCORE + 1 + 2 / seconds if seconds else math.inf


def stalled(_):
    return SCORE + 50


@pytest.mark.parametrize(("favourite", "share"), [(0, 1 / 2), (1, 12 / 13)])
def test_the_prover_with_the_narrowest_gap_gets_as_much_time_as_a_favourite(
    favourite, share, monkeypatch
):
    provers = [scripted("bp", stalled), scripted("bc", closing)]
    provers[favourite].is_favourite = True
    play(Race(new_run(monkeypatch, 1), provers))
    total = provers[0].seconds + provers[1].seconds
    assert provers[1].seconds / total == pytest.approx(share, abs=0.01)


@pytest.mark.parametrize(
    ("by_edges", "by_tours", "starts"),
    [
        (stalled, lambda _: SCORE + 100, True),
        (stalled, lambda _: math.inf, True),
        (stalled, stalled, False),
        (stalled, closing, False),
    ],
)
def test_a_reserve_starts_only_if_its_prover_has_a_clear_lead(
    by_edges, by_tours, starts, monkeypatch
):
    provers = [scripted("bc", by_edges), scripted("bp", by_tours, is_favourite=True)]
    reserve = scripted("abf", closing, reserve_for=provers[0])
    play(Race(new_run(monkeypatch, 2), [*provers, reserve]))
    assert (reserve.seconds > 0) == starts


def test_a_reserve_starts_at_once_when_its_prover_has_given_up(monkeypatch):
    ended, other = scripted("bp", stalled, threads=0), scripted("bc", stalled)
    reserve = scripted("abf", closing, reserve_for=ended)
    assert reserve in Race(new_run(monkeypatch, 2), [ended, other, reserve])._share_out()


def test_a_reserve_whose_prover_is_not_in_the_race_waits_for_the_others_to_end(monkeypatch):
    reserve = scripted("abf", closing, reserve_for=scripted("bc", stalled))
    for threads, starts in ((1, False), (0, True)):
        race = Race(new_run(monkeypatch, 2), [scripted("bp", stalled, threads), reserve])
        assert (reserve in race._share_out()) == starts


def test_the_time_limit_has_no_say_in_who_gets_the_cores(monkeypatch):
    def seconds_after_20(limit):
        provers = [scripted("bc", closing), scripted("bp", stalled, is_favourite=True)]
        provers.append(scripted("abf", closing, reserve_for=provers[0]))
        search = scripted("search", lambda seconds: min(seconds, 1))
        play(Race(new_run(monkeypatch, 1, limit), provers, search))
        return [entrant.seconds for entrant in (*provers, search)]

    assert seconds_after_20(30) == seconds_after_20(3000)


@pytest.mark.parametrize(("gap", "least", "most"), [(0.001, 0.01, 0.1), (0.5, 0.3, 0.4)])
def test_a_search_that_finds_nothing_more_gets_time_by_the_gap(gap, least, most, monkeypatch):
    prover, search = scripted("bp", stalled), scripted("search", lambda _: 0)
    run = new_run(monkeypatch, 1)
    run.incumbent.bound = SCORE * (1 + gap)
    play(Race(run, [prover], search))
    assert least < search.seconds / (search.seconds + prover.seconds) < most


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

    provers = [Entrant("bp", Tasks([task])) for task in (endless, faulty)]
    with pytest.raises(SolverError, match="a fault"):
        Race(run, provers).run()
    assert ended.wait(60)


def test_a_better_plan_that_comes_while_the_cores_are_shared_out_does_not_change_the_lead(
    monkeypatch,
):
    run = new_run(monkeypatch, 1)

    class Overtaken(dict):
        def get(self, method, default):
            run.incumbent.score += 20
            return super().get(method, default)

    run.incumbent.bounds = Overtaken(bc=SCORE + 50, bp=SCORE + 60)
    provers = [scripted("bc", stalled), scripted("bp", stalled)]
    assert Race(run, provers)._share_out() == {provers[0]: 1}


def test_provers_of_one_method_on_inner_runs_are_ranked_by_their_own_bounds(monkeypatch):
    provers = [scripted("bc", stalled, posts_to=new_run(monkeypatch, 1)) for _ in range(2)]
    for prover, gap in zip(provers, (9, 2), strict=True):
        prover.posts_to.incumbent.post_bound(SCORE + gap, "bc")
    assert Race(new_run(monkeypatch, 1), provers)._share_out() == {provers[1]: 1}


def test_a_team_gets_no_more_threads_than_it_may_have(monkeypatch):
    prover = scripted("bp", closing, threads=8)
    prover.team.most_threads = 2
    assert Race(new_run(monkeypatch, 8), [prover])._share_out() == {prover: 2}


def test_a_stop_that_is_asked_for_once_holds():
    answers = iter([False, True, False])
    run = Run(case_a(1), Options(time_limit=60), should_stop=lambda: next(answers))
    assert [run.finished() for _ in range(3)] == [False, True, True]
