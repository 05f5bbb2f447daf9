"""Plans into the programme, and out of it."""

from __future__ import annotations

from toplanner.checker import is_valid, schedule
from toplanner.errors import SolverError
from toplanner.solvers.highs import LEEWAY
from toplanner.solvers.pricing.master import Master
from toplanner.solvers.pricing.setup import Setup


def add_best_plan(setup: Setup, master: Master) -> None:
    if (tours := setup.run.incumbent.tours) is not None:
        for k, tour_type in enumerate(setup.run.tour_types):
            master.add(k, (setup.number[list(tours[tour])].tolist() for tour in tour_type.tours))


def offer_rounded(setup: Setup, master: Master, target: float) -> None:
    """Takes the programme's tours greedily. That need not give a plan, but each must fit, unless
    the problem has a resource that pricing does not know."""
    run, problem = setup.run, setup.run.problem
    tours: list[list[int]] = [[] for _ in problem.shifts]
    free, taken = [list(tour_type.tours) for tour_type in run.tour_types], set[int]()
    elementary = []
    for tour in master.used():
        stops, slots = list(dict.fromkeys(master.stops(tour))), free[master.tour_type[tour]]
        if stops and slots and taken.isdisjoint(stops):
            taken.update(stops)
            tours[slot := slots.pop(0)] = run.places[stops].tolist()
            elementary += [slot] * (len(stops) == len(master.stops(tour)))
    if master.scores[list(taken)].sum() < target:
        return
    if is_valid(problem, tours):
        run.incumbent.offer(tours, "bp")
    elif not problem.resources[1:] and not all(
        schedule(problem, problem.shifts[k], tours[k], LEEWAY) for k in elementary
    ):
        raise SolverError("Pricing made a tour that does not fit.")
