"""`auto` on small tours: short independent runs, until they agree."""

import numpy as np
import pytest

import metaheur as mh
from metaheur_kernels.construction import exact

SORTS = {
    "closed": lambda rng: mh.TSP.from_coords(rng.random((14, 2))),
    "ends": lambda rng: mh.TSP.from_coords(rng.random((14, 2)), start=1, end=2),
    "backhauls": lambda rng: mh.TSP.from_coords(rng.random((14, 2)), backhauls=range(8, 14)),
    "asymmetric": lambda rng: mh.TSP.from_matrix(rng.integers(1, 99, (14, 14))),
}


@pytest.mark.parametrize("sort", SORTS)
def test_the_runs_agree_on_the_optimum(sort):
    for seed in range(10):
        problem = SORTS[sort](np.random.default_rng(seed))
        optimum = mh.Tour(problem.costs, exact.best_order(problem.costs)).cost
        assert mh.solve(problem, seed=seed).cost == pytest.approx(optimum)


def test_tours_that_differ_only_by_rounding_agree():
    along = np.random.default_rng(1).random(100)
    result = mh.solve(mh.TSP.from_coords([(x, 0) for x in along.tolist()]), seed=1)
    assert result.cost == pytest.approx(2 * np.ptp(along))
    assert result.iterations <= 4


def test_with_no_time_the_first_descent_still_finishes():
    problem = mh.TSP.from_coords(np.random.default_rng(1).random((200, 2)))
    hurried = mh.solve(problem, time_limit=0, seed=1)
    assert hurried.stopped == "time"
    assert hurried.cost < 1.07 * mh.solve(problem, seed=1).cost
