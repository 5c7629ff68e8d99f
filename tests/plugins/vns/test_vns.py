import pytest

import metaheur as mh
from support import brute_force, instance, length


def neighbourhoods_tried(iterations=6, **settings):
    """Run VNS where nothing ever gains, and return which of four perturbations it called."""
    calls = []
    shakes = [lambda tour, k=k: calls.append(k) for k in (1, 2, 3, 4)]
    problem, _ = instance("points", 10)
    options = {"perturbation": shakes, "local_search": lambda tour: None, **settings}
    mh.solve(problem, "vns", iterations=iterations, seed=1, **options)
    return calls


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, [1, 2, 3, 4, 1, 2]),
        ({"k1": 2, "k_step": 2}, [2, 4, 2, 4, 2, 4]),
        ({"repeats": 2}, [1, 1, 2, 2, 3, 3]),
        ({"shakes": 3, "iterations": 2}, [1, 1, 1, 2, 2, 2]),
        ({"strategy": "best", "iterations": 2}, [1, 2, 3, 4, 1, 2, 3, 4]),
        ({"k_max": 6}, [1, 2, 3, 4, 1, 1, 2, 2]),
    ],
)
def test_the_order_of_neighbourhoods(settings, expected):
    assert neighbourhoods_tried(**settings) == expected


def test_a_gain_goes_back_to_the_first_neighbourhood():
    problem = mh.TSP.from_coords([(x, x * x) for x in range(6)])
    calls = []

    def second(tour):
        calls.append(2)
        tour.assign(range(6))

    shakes = [lambda tour: calls.append(1), second, lambda tour: calls.append(3)]
    settings = {"perturbation": shakes, "local_search": lambda tour: None}
    mh.solve(problem, "vns", iterations=5, initial=[0, 3, 1, 4, 2, 5], **settings)
    assert calls == [1, 2, 1, 2, 3]


@pytest.mark.parametrize(
    "settings",
    [{}, {"acceptance": "always"}, {"strategy": "best"}, {"shakes": 4}, {"random_steps": True}],
)
def test_every_variant_finds_a_small_optimum(settings):
    problem, matrix = instance("points", 8)
    result = mh.solve(problem, "vns", local_search="vnd", iterations=30, seed=1, **settings)
    assert result.cost == pytest.approx(brute_force(matrix))


def test_descent_ends_where_none_of_its_searches_gains():
    problem, matrix = instance("points", 200)
    search = mh.Search(problem, seed=1)
    tour = search.constructor("random")()
    gains = []

    def watched(name):
        descend = search.local_search(name)

        def improve(tour):
            before = tour.cost
            descend(tour)
            gains.append((name, tour.cost < before))

        return improve

    members = [watched("two-opt"), watched("or-opt")]
    search.local_search(mh.component("local_search", "vnd", local_searches=members))(tour)
    assert [name for name, _ in gains[:3]] == ["two-opt", "or-opt", "two-opt"]
    assert gains[-1] == ("or-opt", False)
    assert tour.cost == pytest.approx(length(matrix, tour))
