"""The plans that the search makes of other plans."""

import numpy as np
import pytest
from cases import mixed_problem

from toplanner import Problem, Shift
from toplanner.solvers.reach import tour_types_of
from toplanner.solvers.search.assembly import Assembly
from toplanner.solvers.search.population import Population, legs_of
from toplanner.solvers.search.recombine import Recombiner
from toplanner.solvers.search.setup import build_instance, new_archive


def instance_of(problem):
    return build_instance(problem, tour_types_of(problem))


def any_tours(instance, random):
    tours = [[] for _ in instance.limit]
    for node in random.permutation(instance.places).tolist():
        tour = random.integers(len(tours))
        if instance.allowed[instance.tour_type[tour], node] and random.random() < 0.7:
            tours[tour].append(node)
    return tuple(map(tuple, tours))


def assert_safe_for_the_kernels(instance, tours):
    stops = [node for tour in tours for node in tour]
    assert len(stops) == len(set(stops))
    for tour_type, tour in zip(instance.tour_type, tours, strict=True):
        assert instance.allowed[tour_type, list(tour)].all()


@pytest.mark.parametrize("symmetric", [False, True])
def test_all_cycles_make_the_father_and_any_make_tours(symmetric):
    for seed in range(150):
        problem, random = mixed_problem(seed, symmetric=symmetric), np.random.default_rng(seed)
        instance = instance_of(problem)
        mother, father = any_tours(instance, random), any_tours(instance, random)
        assembly = Assembly(problem, instance, random)
        cycles = assembly.cycles(mother, father)
        assert legs_of(assembly.child(mother, [])) == legs_of(mother), seed
        assert legs_of(assembly.child(mother, cycles)) == legs_of(father), seed
        for _ in range(5):
            some = [cycle for cycle in cycles if random.random() < 0.5]
            assert_safe_for_the_kernels(instance, assembly.child(mother, some))


def test_only_tours_that_differ_exchange_their_stops():
    times, random = np.ones((4, 4)) - np.eye(4), np.random.default_rng(0)
    monday, tuesday = Shift(0, 0, 9, {3: ()}), Shift(0, 0, 9)
    for shifts, expected in [((monday, tuesday), ((2,), (1,))), ((tuesday, tuesday), None)]:
        problem = Problem(times, [0, 1, 1, 1], np.zeros(4), shifts)
        population = Population(problem, instance_of(problem), random)
        population.add(((1,), (2, 3)), (3, 0))
        assert population.exchanged() == expected


def test_recombined_tours_may_share_a_place():
    problem = Problem(
        np.ones((7, 7)) - np.eye(7), [0, *[1] * 6], np.zeros(7), (Shift(0, 0, 4),) * 2
    )
    instance, random = instance_of(problem), np.random.default_rng(0)
    archive = new_archive(instance, random)
    for slot, stops in enumerate([(1, 2, 3), (3, 4, 5), (6,), (2, 3, 4)]):
        archive.stops[slot, : len(stops)], archive.size[slot] = stops, len(stops)
        archive.merit[slot] = 1
    best = next(Recombiner(instance, tour_types_of(problem), archive, random).plans())
    assert sorted(node for tour in best for node in tour) == [1, 2, 3, 4, 5]
