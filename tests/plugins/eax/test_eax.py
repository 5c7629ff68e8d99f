import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from metaheur.deap import toolbox
from metaheur.tsp import candidates, generate
from metaheur_kernels.eax import EdgeAssembly
from support import edges, instance, instances, is_permutation, length


def local_optima(search, count):
    tours = [search.constructor("random")() for _ in range(count)]
    for tour in tours:
        search.local_search("or-opt")(tour)
    return tours


@given(instances(1, 120), st.booleans(), st.sampled_from([1, 5]), st.integers(1, 8))
def test_a_generation_leaves_valid_tours_that_are_no_worse(case, blocks, exchanges, children):
    problem, matrix = case
    search = mh.Search(problem, seed=1)
    tours = local_optima(search, 6)
    kernel = EdgeAssembly(candidates(search), search.clock, search.rng, children, exchanges)
    kernel.blocks = blocks
    kernel.count(tours)
    for _ in range(4):
        before = [tour.cost for tour in tours]
        gains = kernel.generation(tours)
        assert gains == sum(tour.cost < cost for tour, cost in zip(tours, before, strict=True))
        for tour, cost in zip(tours, before, strict=True):
            assert is_permutation(tour, problem.n)
            assert tour.cost == pytest.approx(length(matrix, tour))
            assert tour.cost <= cost


def test_a_mating_on_two_level_tours_can_be_rolled_back():
    search = mh.Search(generate.uniform(4500, 1), seed=1)
    first, second = local_optima(search, 2)
    first.commit()
    before = list(first)
    assert EdgeAssembly(candidates(search), search.clock, search.rng, 10, 50).mate(first, second)
    assert first.cost == pytest.approx(search.problem.evaluate(list(first)))
    first.rollback()
    assert list(first) == before


def test_the_kernel_and_the_toolbox_agree():
    problem, _ = instance("points", 200)
    tools = toolbox(problem, "eax")
    stock = tools.mate
    tools.register("mate", lambda first, second: stock(first, second))
    settings = {"population": 10, "iterations": 8, "seed": 1}
    assert mh.solve(problem, "eax", toolbox=tools, **settings).logbook == (
        mh.solve(problem, "eax", **settings).logbook
    )


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("name", ["lin318.tsp", "ftv170.atsp"])
def test_published_optima(data, optima, name, workers):
    problem, optimum = mh.load(data / "tsplib" / name), optima[name.split(".")[0]]
    result = mh.solve(problem, "eax", target=optimum, iterations=2000, seed=1, workers=workers)
    assert result.cost == optimum


def test_a_run_on_threads_repeats():
    problem = generate.uniform(400, 1)
    runs = [mh.solve(problem, "eax", population=20, seed=1, workers=3) for _ in range(2)]
    assert runs[0].logbook == runs[1].logbook


@given(instances(1, 80), st.integers(0, 99))
def test_gpx_uses_only_the_parents_edges_and_is_no_worse(case, seed):
    problem, matrix = case
    search = mh.Search(problem, seed=seed)
    first, second = local_optima(search, 2)
    if seed % 2:
        second = first.copy()
        for tour in (first, second) * 3:
            search.perturbation(mh.component("perturbation", "local-double-bridge", walk=1))(tour)
    child = search.crossover("gpx")(first, second)
    a, b, c = (edges(tour, not problem.symmetric) for tour in (first, second, child))
    assert a & b <= c <= a | b
    assert length(matrix, child) <= min(length(matrix, first), length(matrix, second)) + 1e-9


def test_gpx_takes_the_better_parent_in_each_part():
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    problem = mh.TSP.from_coords(np.column_stack([np.cos(angles), np.sin(angles)]))
    for places in itertools.combinations((3, 13, 23, 33), 2):
        first, second = (problem.solution(range(40)) for _ in range(2))
        for city in (3, 13, 23, 33):
            mh.moves.swap(first if city in places else second, city, city + 1)
        assert edges(mh.Search(problem).crossover("gpx")(first, second)) == edges(range(40))
