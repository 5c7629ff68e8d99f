import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from support import edges, instance, instances, is_permutation


@given(instances(4, 60), st.integers(0, 1000))
def test_a_child_keeps_every_common_edge(case, seed):
    problem, _ = case
    search = mh.Search(problem, seed=seed)
    first = search.constructor("greedy")()
    second = first.copy()
    for _ in range(3):
        search.perturbation("k-change")(second)
    child = search.crossover(mh.component("crossover", "common-paths", insist=False))(first, second)
    a, b, c = (edges(tour, not problem.symmetric) for tour in (first, second, child))
    assert is_permutation(child, problem.n)
    assert a & b <= c


@pytest.mark.parametrize("kind", ["points", "asymmetric"])
def test_the_transformation_of_two_equal_tours_is_a_new_one(kind):
    search = mh.Search(instance(kind, 100)[0], seed=1)
    best = search.constructor("greedy")()
    search.local_search("lk")(best)
    transform = search.crossover("gt")
    assert all(transform(best, best).distance(best) > 0 for _ in range(50))


def test_the_descent_starts_only_from_changed_edges():
    search = mh.Search(instance("points", 300)[0], seed=1)
    best = search.constructor("greedy")()
    best.take_touched("test")
    shaken = best.copy()
    search.perturbation("k-change")(shaken)
    child = search.crossover("dpx")(shaken, best)
    cut = {city for edge in edges(best) - edges(shaken) for city in edge}
    assert set(child.take_touched("test")) == cut


def test_gils_beats_ils_at_equal_iterations(data):
    problem = mh.load(data / "tsplib" / "att532.tsp")
    ils, gils = (
        sum(
            mh.solve(problem, method, local_search="two-opt", iterations=200, seed=seed).cost
            for seed in range(5)
        )
        for method in ("ils", "gils")
    )
    assert gils < ils
