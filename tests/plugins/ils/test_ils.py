import pytest

import metaheur as mh
from support import KINDS, brute_force, instance, length, names


@pytest.mark.parametrize("method", ["ils", "auto"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", range(1, 9))
def test_small_instances_reach_the_optimum(method, kind, n):
    problem, matrix = instance(kind, n, seed=n)
    result = mh.solve(problem, method, seed=1)
    assert result.cost == pytest.approx(brute_force(matrix, allowed=lambda route: route[0] == 0))
    assert result.stopped == "converged"


@pytest.mark.parametrize("acceptance", names("acceptance"))
def test_every_acceptance_rule_improves_on_one_descent(acceptance):
    problem, matrix = instance("points", 80)
    options = {"local_search": "two-opt", "acceptance": acceptance, "seed": 1}
    result = mh.solve(problem, "ils", iterations=500, **options)
    assert result.cost == pytest.approx(length(matrix, result.solution))
    assert result.cost < mh.solve(problem, "ils", iterations=0, **options).cost


@pytest.mark.parametrize("file", ["kroA100.tsp", "gr120.tsp", "ftv64.atsp"])
def test_published_optima_are_reached(file, data, optima):
    best = optima[file.partition(".")[0]]
    problem = mh.load(data / "tsplib" / file)
    assert mh.solve(problem, "ils", iterations=20000, target=best, seed=1).cost == best
