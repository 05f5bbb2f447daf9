"""Searches for hotels and stops, and then proves or bounds the plan over all choices of hotels."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from toplanner.checker import is_valid
from toplanner.hotel_problem import HotelProblem
from toplanner.plan import ALREADY_KNOWN, SIMPLE_BOUND, Tours
from toplanner.solvers.auto import provers_for
from toplanner.solvers.bounds import knapsack_bound
from toplanner.solvers.cutting import BranchAndCut
from toplanner.solvers.hotels.inner_runs import ReducedRun
from toplanner.solvers.hotels.placement import hotels_for
from toplanner.solvers.hotels.reduction import size_of_reduction
from toplanner.solvers.hotels.search import HotelChain, HotelSearch
from toplanner.solvers.hotels.sequences import Sequences
from toplanner.solvers.methods import FORMULATIONS
from toplanner.solvers.race import Entrant, Race, Tasks
from toplanner.solvers.run import Run
from toplanner.solvers.search import Search

#: A plan to start from. Its tours need not fit, and a night's hotel may be None.
Start = tuple[Tours, Sequence[int | None]]
#: The search's head start ends after so many tries for each day with no gain, or this share of the time.
PATIENCE, HEAD_START = 10, 0.15
#: The search alone ends after so many tries with no gain, for each hotel, day and place.
PATIENCE_ALONE = 10
#: After a proof, the search looks for fewer changes and less travel until it finds no more, for
#: a time between these two.
LEAST_POLISHING_SECONDS, POLISHING_SECONDS = 0.3, 1.5
#: With more nodes in the reduction than this, `auto` does not try it.
MOST_NODES_IN_AUTO = 700


def solve_with_hotels(
    problem: HotelProblem, run: Run, starts: Iterable[Start], solve: Callable[[Run], None]
) -> None:
    """Work on a run whose own Problem is the relaxation. `solve` runs a method on an ordinary one."""
    method = run.options.method
    sequences = Sequences(problem)
    placed = [(t, hotels) for t, wanted in starts if (hotels := hotels_for(sequences, t, wanted))]
    for tours, hotels in placed:
        if is_valid(problem.at(hotels), tours):
            run.incumbent.offer_with_hotels(
                problem, tours, hotels, ALREADY_KNOWN if any(tours) else "search"
            )
    if run.options.is_model_alone:
        solve(ReducedRun(problem, run))
        _settle(sequences, run)
        return
    if not sequences.has_any():
        run.incumbent.post_bound(-math.inf, SIMPLE_BOUND)
        return
    asked_for = None if method in ("auto", "search") else ReducedRun(problem, run)
    if asked_for and method in FORMULATIONS and method != "abf":
        solve(asked_for)
        _settle(sequences, run)
        return
    run.incumbent.post_bound(knapsack_bound(run.problem, run.places), SIMPLE_BOUND)
    search = HotelSearch(sequences, run)
    for tours, hotels in placed:
        search.begin_from(tours, hotels)
    if method == "search":
        patience = PATIENCE_ALONE * len(problem.hotels) * len(problem.days) * (len(run.places) + 1)
        search.run(lambda chain: run.finished() or chain.idle_tries > patience)
    else:
        search.run(partial(_has_had_head_start, problem, run))
    if method == "auto" and not run.finished():
        chains = Entrant("search", Tasks(search.tasks()), gains=lambda: search.gains)
        chains.seconds = run.deadline.elapsed
        Race(run, _provers(problem, run, search), chains).run()
    elif asked_for and not asked_for.finished():
        solve(asked_for)
    if run.problem.scores.any():  # Otherwise, any plan was all that was wanted.
        search.polish(partial(_has_polished_enough, run, run.deadline.elapsed))
    _settle(sequences, run)


def _has_had_head_start(problem: HotelProblem, run: Run, chain: HotelChain) -> bool:
    is_late = run.deadline.elapsed > HEAD_START * run.options.time_limit
    is_idle = chain.idle_tries > PATIENCE * len(problem.days)
    return run.finished() or is_idle or (is_late and chain.tries > 0)


def _has_polished_enough(run: Run, began: float) -> bool:
    """A proof may come at the last moment, and its plan must still not change hotels for nothing."""
    seconds, is_timed = run.deadline.elapsed - began, run.options.iterations is None
    if run.deadline.passed():
        is_owed = run.incumbent.proven and not run.deadline.is_stopped
        return not is_owed or seconds > LEAST_POLISHING_SECONDS
    return is_timed and seconds > POLISHING_SECONDS


def _provers(problem: HotelProblem, run: Run, search: HotelSearch) -> list[Entrant]:
    """The long tour gives a bound soon, and the reduction a much tighter one if it is small enough."""
    provers = []
    if (long := search.long_tour) and len(long.run.places):
        by_edges = BranchAndCut(long.run, lambda: Search(long.run).mender())
        provers.append(
            Entrant("bc", by_edges, is_favourite=not run.problem.timed, posts_to=long.run)
        )
    if size_of_reduction(problem) <= MOST_NODES_IN_AUTO:
        reduced = ReducedRun(problem, run)
        if not len(reduced.places):  # With nothing to choose, the idle plan is the only one.
            idle = ((),) * len(reduced.problem.shifts)
            if is_valid(reduced.problem, idle):
                reduced.incumbent.offer(idle, "search")
            reduced.incumbent.post_bound(reduced.incumbent.score, SIMPLE_BOUND)
        if reduced.finished():
            return []
        exact = provers_for(reduced, Search(reduced))
        if any(prover.method == "bp" for prover in exact):
            exact = [prover for prover in exact if prover.method != "bc"]  # It adds little here.
        provers += exact
    return provers


def _settle(sequences: Sequences, run: Run) -> None:
    """Give the best plan's stops the hotels that need the fewest changes and the least travel."""
    problem, tours = sequences.problem, run.incumbent.tours
    hotels = tours and hotels_for(sequences, tours)
    if tours and hotels and is_valid(problem.at(hotels), tours):
        run.incumbent.offer_with_hotels(problem, tours, hotels, "search")
