import itertools
import math

import pytest

import metaheur as mh
from metaheur.deap import toolbox
from metaheur.tsp import generate
from metaheur_kernels.dual_sga import sga
from support import instance, length


def test_the_two_shortest_replace_the_four_longest():
    costs = [5, 9, 1, 7, 8, 2, 6, 3, 4, 10]
    assert sorted(costs[i] for i in sga.survivors(costs)) == [1, 1, 1, 2, 2, 2, 3, 4, 5, 6]


def test_one_point_keeps_a_head_and_the_other_parents_order():
    search = mh.Search(instance("points", 12)[0], seed=1)
    for _ in range(20):
        first, second = (search.constructor("random")() for _ in range(2))
        options = [first[:k] + [c for c in second if c not in first[:k]] for k in range(1, 12)]
        assert list(search.crossover("one-point")(first, second)) in options


@pytest.mark.parametrize("start", ["copies", "random"])
def test_the_kernel_and_the_local_toolbox_agree(start):
    problem, _ = instance("asymmetric", 20)
    local = mh.component("path_optimiser", "local-ga", start=start, generations=15, population=20)
    settings = {"optimiser": local, "iterations": 15, "seed": 2}
    tools = toolbox(problem, "dual-sga")
    stock, calls = tools.local.mutate, []
    tools.local.register("mutate", lambda member: calls.append(1) or stock(member))
    in_python = mh.solve(problem, "dual-sga", toolbox=tools, **settings)
    in_kernel = mh.solve(problem, "dual-sga", **settings)
    assert calls
    assert in_python.solution == in_kernel.solution
    assert in_python.logbook == in_kernel.logbook


@pytest.mark.parametrize("population", [1, 3, 30])
@pytest.mark.parametrize("kind", ["points", "asymmetric"])
def test_the_kernel_and_the_global_toolbox_agree(kind, population):
    problem, _ = instance(kind, 14)
    settings = {"population": population, "mutation_rate": 0.2, "iterations": 40, "seed": 2}
    tools = toolbox(problem, "dual-sga")
    stock, calls = tools.mutate, []
    tools.register("mutate", lambda member: calls.append(1) or stock(member))
    in_python = mh.solve(problem, "dual-sga", toolbox=tools, **settings)
    in_kernel = mh.solve(problem, "dual-sga", **settings)
    assert calls
    assert in_python.solution == in_kernel.solution
    assert in_python.logbook == in_kernel.logbook


def test_any_path_optimiser_fits_and_its_gains_are_recorded():
    problem, matrix = instance("points", 15)
    ratios = []

    def exact(path):
        assert len(path) == 6
        routes = ([path[0], *inner, path[-1]] for inner in itertools.permutations(path[1:-1]))
        best = min(routes, key=lambda route: length(matrix, route, closed=False))
        ratios.append(length(matrix, path, closed=False) / length(matrix, best, closed=False))
        return best

    book = mh.solve(problem, "dual-sga", optimiser=exact, subtour=6, iterations=40, seed=1).logbook
    assert book.select("ratio") == pytest.approx(ratios)
    assert book[-1]["rate"] == pytest.approx(100 * sum(ratio > 1 for ratio in ratios) / 40)


def test_an_optimiser_that_moves_an_end_is_refused():
    with pytest.raises(mh.PluginError, match="both ends"):
        mh.solve(instance("points", 15)[0], "dual-sga", optimiser=lambda path: path[::-1])


@pytest.mark.parametrize("radius", [0.5, 0.58879, 0.7])
def test_the_double_circle_has_the_closed_form_optimum(radius):
    side = 2 * math.sin(math.radians(15)) * (1 + radius)
    optimum = min(11 * side + 2 * (1 - radius), 6 * side + 12 * (1 - radius))
    result = mh.solve(generate.double_circle(24, radius), "ils", iterations=300, seed=1)
    assert result.cost == pytest.approx(optimum)
