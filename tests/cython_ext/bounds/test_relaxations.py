import math

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import minimum_spanning_tree

import metaheur as mh
from metaheur.tsp import candidates, generate
from metaheur_kernels.bounds.assignment import Assignment
from metaheur_kernels.bounds.one_tree import OneTree
from metaheur_kernels.clock import Clock
from metaheur_kernels.construction import exact
from metaheur_kernels.rng import Rng
from support import brute_force, instance, instances, is_permutation, length


@given(instances(1, 7))
def test_dynamic_programming_matches_brute_force(case):
    problem, matrix = case
    assert length(matrix, exact.best_order(problem.costs)) == pytest.approx(brute_force(matrix))


@given(instances(2, 40, ("asymmetric", "integers")))
def test_the_assignment_matches_scipy(case):
    problem, matrix = case
    matrix = matrix + 1e6 * np.eye(problem.n)
    best = matrix[linear_sum_assignment(matrix)].sum()
    for seconds in (math.inf, 0):
        assignment = Assignment(problem.costs, Clock(), Rng(1), seconds)
        assert assignment.bound == best if seconds else assignment.bound <= best
        assert is_permutation(assignment.patched(), problem.n)


def matrix_of(problem):
    return np.array(
        [
            problem.metric.legs([x for b in range(problem.n) for x in (a, b)])[::2]
            for a in range(problem.n)
        ]
    )


@pytest.mark.parametrize(
    "metric", ["euclidean", "manhattan", "chebyshev", "great-circle", "EUC_2D", "ATT", "GEO"]
)
def test_the_tree_in_space_is_that_of_the_complete_graph(metric):
    problem = mh.TSP.from_coords(generate.clustered(700, 1).coords * 1.4 - 70, metric)
    dense = mh.TSP.from_matrix(matrix_of(problem))
    bounds = []
    for each in (problem, dense):
        few = candidates(mh.Search(each), mh.component("candidates", "nearest", count=2))
        bounds.append(OneTree(few, 0).bound / each.costs.scale)
    matrix = dense.metric.data
    tree = minimum_spanning_tree(matrix[1:, 1:] + 1).sum() - 698
    assert bounds == pytest.approx([tree + np.sort(matrix[0, 1:])[:2].sum()] * 2)


def test_alpha_is_what_an_edge_adds_to_the_tree():
    problem, matrix = instance("points", 12)
    everything = candidates(mh.Search(problem), mh.component("candidates", "nearest", count=11))
    rows = OneTree(everything, 0).rows(11)

    def with_edge(a, b):
        forced = matrix + 1
        forced[a, b] = forced[b, a] = 1e-3
        return minimum_spanning_tree(forced[1:, 1:]).sum() + matrix[a, b]

    for city in range(1, 12):
        alphas = [with_edge(city, other) for other in rows[city] if other != 0]
        assert len(alphas) == 10
        assert (np.diff(alphas) > -1e-9).all()


@pytest.mark.parametrize("share", range(4))
def test_the_bound_is_below_every_known_optimum_and_near_it(data, optima, share):
    checked = 0
    for path in sorted((data / "tsplib").glob("*tsp"))[share::4]:
        if path.stem not in optima or (
            path.stat().st_size > 10**5 and "EXPLICIT" not in path.read_text()[:500]
        ):
            continue
        problem = mh.load(path)
        if problem.n <= 3000:
            bound = mh.solve(
                problem, "ils", local_search="or-opt", iterations=0, bound=True
            ).lower_bound
            assert bound <= optima[path.stem], path.name
            assert bound >= 0.9 * optima[path.stem] or not problem.symmetric, path.name
            checked += 1
    assert checked > 15
