import numpy as np
import pytest

import metaheur as mh
from metaheur.tsp import candidates, generate
from metaheur_kernels.bounds.ascent import penalised
from metaheur_kernels.local_search.lin_kernighan import LinKernighan

POINTS = np.random.default_rng(1).random((300, 2))
MATRIX = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
FORBIDDEN = np.triu(np.random.default_rng(2).random((300, 300)) < 0.2, 1)
PROBLEMS = {
    "real": lambda: mh.TSP.from_coords(POINTS),
    "ties": lambda: mh.TSP.from_coords((20 * POINTS).round(), "euc_2d"),
    "one place": lambda: mh.TSP.from_coords(np.zeros((30, 2))),
    "three": lambda: mh.TSP.from_coords(POINTS[:3]),
    "open": lambda: mh.TSP.from_coords(POINTS, start=4, closed=False),
    "fixed": lambda: mh.TSP.from_coords(POINTS, fixed_edges=[(0, 1), (1, 2), (7, 9)]),
    "backhauls": lambda: mh.TSP.from_coords(POINTS, backhauls=range(200, 300)),
    "negative": lambda: mh.TSP.from_matrix(MATRIX - 5),
    "huge": lambda: mh.TSP.from_matrix((MATRIX * 2**45).round()),
    "forbidden": lambda: mh.TSP.from_matrix(np.where(FORBIDDEN | FORBIDDEN.T, np.inf, MATRIX)),
    "asymmetric": lambda: mh.TSP.from_matrix(MATRIX + np.triu(MATRIX) / 3),
}


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("rule", ["quadrant", "penalised"])
def test_a_descent_keeps_the_true_cost_whatever_the_weights(name, rule):
    problem = PROBLEMS[name]()
    search = mh.Search(problem, seed=1)
    descent = LinKernighan(problem.costs, search.clock, candidates(search, rule), 25, [2], 1, 0.3)
    tour = search.start("random")
    costs = [tour.cost]
    for step in (descent.shorten, descent):
        step(tour)
        assert tour.cost == problem.recompute(tour)
        costs.append(tour.cost)
    assert costs == sorted(costs, reverse=True)
    assert name in ("one place", "three") or costs[2] < costs[1] < costs[0]


@pytest.mark.parametrize("kind", [generate.uniform, generate.clustered])
def test_penalties_make_descents_better(kind):
    problem = kind(2000, 1)

    def mean_cost(rule):
        settings = {"candidates": rule, "breadth": (2,), "or_depth": 1}
        method = mh.component(
            "method",
            "descent",
            constructor=mh.component("constructor", "random-greedy", candidates=rule),
            local_search=mh.component("local_search", "lk", **settings),
        )
        return np.mean([mh.solve(problem, method, seed=seed).cost for seed in range(20)])

    assert mean_cost("penalised") < 0.999 * mean_cost("quadrant")


def test_the_lists_have_the_same_cities_and_asymmetric_costs_are_refused():
    search = mh.Search(PROBLEMS["real"]())
    plain, weighted = candidates(search, "quadrant"), candidates(search, "penalised")
    assert all(plain.of(city) == weighted.of(city) for city in range(300))
    search = mh.Search(PROBLEMS["asymmetric"]())
    with pytest.raises(ValueError, match="symmetric"):
        penalised(candidates(search), search.clock, 5)
