"""Nothing depends on how a library orders equal entries, and other lists get their own turn."""

import numpy as np
import pytest

import metaheur as mh
from metaheur_kernels.clock import Clock
from metaheur_kernels.geometry import neighbours


@pytest.mark.parametrize("spread", [0, 2])
def test_equally_near_cities_are_chosen_whatever_order_they_come_in(spread):
    rng = np.random.default_rng(0)
    costs, cities = mh.TSP.from_coords(rng.integers(0, 12, (400, 2))).costs, np.arange(400)
    first, second = (
        neighbours.in_space(costs, Clock(), cities, rng.permutation(cities), 8, spread)
        for _ in range(2)
    )
    assert (first == second).all()


def test_a_second_descent_with_other_lists_of_the_same_length_looks_at_every_city():
    problem = mh.TSP.from_coords(np.random.default_rng(2).random((300, 2)) ** 4)
    search = mh.Search(problem, seed=1)
    rules = [mh.component("candidates", rule, count=4) for rule in ("nearest", "quadrant")]
    first, second = (
        search.local_search(mh.component("local_search", "lk", candidates=rule)) for rule in rules
    )
    tour = search.start("random")
    first(tour)
    before, fresh = tour.cost, mh.Tour(problem.costs, tour.to_array())
    second(tour)
    second(fresh)
    assert tour.cost == fresh.cost < before
