import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from metaheur.tsp import generate
from metaheur_kernels import genius
from metaheur_kernels.clock import Clock
from support import instance, instances, length


def insertions(tour, v):
    """Every plain, type 1 and type 2 insertion of v, by slicing lists."""
    n = len(tour)
    for way, first in itertools.product((tour, tour[::-1]), range(n)):
        t = way[first:] + way[:first]
        yield [t[0], v, *t[1:]]
        for j, k in itertools.combinations(range(1, n), 2):
            yield [t[0], v, *t[j:0:-1], *t[k:j:-1], *t[k + 1 :]]
        for j, k in itertools.combinations(range(2, n + 1), 2):
            for el in range(2, j + 1) if k > j + 1 else ():
                yield [t[0], v, *t[j : el - 1 : -1], *t[j + 1 : k], *t[el - 1 : 0 : -1], *t[k:]]


@pytest.mark.parametrize("seed", range(15))
def test_with_a_large_p_geni_makes_the_best_insertion_of_either_type(seed):
    problem, matrix = instance("points", 11, seed)
    tour = [0, 1, 2]
    for v in range(3, 11):
        tour = min(insertions(tour, v), key=lambda route: length(matrix, route))
    built = genius.geni(problem.costs, Clock(), np.arange(11), 11, 60)
    assert length(matrix, built) == pytest.approx(length(matrix, tour))


@given(instances(1, 40, ("points", "integers")), st.integers(1, 8))
def test_us_keeps_the_cost_right_and_never_raises_it(case, p):
    problem, matrix = case
    search = mh.Search(problem, seed=1)
    tour = search.constructor("random")()
    before = tour.cost
    search.local_search(mh.component("local_search", "us", p=p))(tour)
    assert tour.cost == pytest.approx(length(matrix, tour))
    assert tour.cost <= before


def test_the_mean_lengths_are_near_the_papers_and_in_its_order():
    runs = (("genius", 0), ("genius", None), ("genius-vns", None))
    problems = [generate.uniform(200, seed) for seed in range(30)]
    means = [
        np.mean([mh.solve(problem, method, iterations=count, seed=1).cost for problem in problems])
        for method, count in runs
    ]
    assert means == pytest.approx([1110.37, 1093.65, 1087.59], rel=0.015)
    assert means[0] > means[1] > means[2]


def test_repair_keeps_a_backhaul_route_that_runs_backwards():
    problem = generate.backhaul(30, seed=1)
    route = mh.solve(problem, "genius", seed=1).solution
    backwards = np.roll(np.array(route[::-1], dtype=np.intc), 7)
    assert problem.decode(problem.repaired(backwards)) == route
