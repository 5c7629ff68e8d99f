import math
import pickle

import numpy as np
import pytest

import metaheur as mh
from support import KINDS, brute_force, edges, instance, names


def keeps(route, directed, start=None, end=None, closed=None, fixed_edges=(), backhauls=()):
    closed = end is None and closed is not False
    held = edges(route if closed else [*route, None], directed)
    return (
        start in (None, route[0])
        and end in (None, route[-1])
        and all((edge if directed else frozenset(edge)) in held for edge in fixed_edges)
        and set(route[len(route) - len(backhauls) :]) == set(backhauls)
    )


OPTIONS = [
    {"start": 3},
    {"closed": False},
    {"closed": False, "start": 2},
    {"end": 4},
    {"start": 5, "end": 1},
    {"fixed_edges": [(0, 4), (4, 2), (5, 6)]},
    {"fixed_edges": [(1, 3)], "start": 1, "end": 2},
    {"start": 2, "backhauls": [0, 5, 6]},
    {"start": 2, "backhauls": [0, 1, 3, 4, 5, 6]},
    {"start": 1, "backhauls": [0, 5], "closed": False},
    {"start": 1, "backhauls": [0, 5], "end": 5},
    {"start": 1, "backhauls": [0, 5], "fixed_edges": [(3, 5), (2, 4)]},
]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_constrained_optimum_matches_brute_force(kind, options):
    problem, matrix = instance(kind, 7, **options)

    def allowed(route):
        return keeps(route, not problem.symmetric, **options)

    result = mh.solve(problem, "ils", seed=1)
    assert allowed(result.solution)
    assert result.cost == pytest.approx(brute_force(matrix, problem.closed, allowed))
    assert result.history[-1].cost == pytest.approx(result.cost)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("n", [7, 250])
def test_constructors_start_feasible(kind, options, n):
    problem, _ = instance(kind, n, **options)
    search = mh.Search(problem, seed=n)
    for name in names("constructor"):
        if mh.Constructor.coerce(name).supports(problem):
            tour = search.constructor(name)()
            assert tour.feasible, name
            assert keeps(problem.decode(tour), not problem.symmetric, **options)


def test_forbidden_arcs_are_avoided():
    _, matrix = instance("asymmetric", 7)
    matrix[np.random.default_rng(1).random((7, 7)) < 0.4] = math.inf
    assert mh.solve(mh.TSP.from_matrix(matrix), seed=1).cost == brute_force(matrix)


def test_an_unreachable_city_is_an_error():
    _, matrix = instance("asymmetric", 5)
    matrix[:, 2] = math.inf
    with pytest.raises(mh.InfeasibleError):
        mh.solve(mh.TSP.from_matrix(matrix))


def test_a_pickled_problem_keeps_its_constraints():
    problem, _ = instance("points", 9, start=3, end=4)
    twin = pickle.loads(pickle.dumps(problem))
    assert mh.solve(twin, seed=1).solution == mh.solve(problem, seed=1).solution
