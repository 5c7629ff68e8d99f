"""Destroys and repairs against plain reference code, and their use in `lns`, `ils` and `vns`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from support import brute_force, edges, instance, instances, is_permutation, length


def started(problem, seed=0):
    search = mh.Search(problem, seed=seed)
    return search, search.start("random")


def cheapest_insertion(tour, removed):
    with mh.PartialTour(tour, removed) as partial:
        for city in partial.removed:
            partial.insert(city, min(partial, key=lambda a: partial.insertion_cost(city, a)))


@given(
    instances(),
    st.sampled_from(["random", "radial", "string"]),
    st.sampled_from(["greedy", "regret", cheapest_insertion]),
)
def test_only_the_removed_cities_move(case, destroy, repair):
    problem, matrix = case
    search, tour = started(problem)
    destroy = search.bind(mh.Destroy, mh.component("destroy", destroy, most=12))
    repair = search.bind(mh.Repair, repair)
    for _ in range(5):
        before, removed = list(tour), destroy(tour)
        assert list(tour) == before
        assert 1 <= len(set(removed)) == len(removed) <= 12
        tour.commit()
        repair(tour, removed)
        assert is_permutation(tour, problem.n)
        assert tour.cost == pytest.approx(length(matrix, tour))
        kept = [[city for city in route if city not in removed] for route in (before, tour)]
        assert edges(kept[0], directed=True) == edges(kept[1], directed=True)
        tour.rollback()
        assert list(tour) == before


@pytest.mark.parametrize("kind", ["points", "integers", "asymmetric"])
@pytest.mark.parametrize("repair", ["greedy", "regret", cheapest_insertion])
def test_one_city_goes_to_its_cheapest_place(kind, repair):
    problem, matrix = instance(kind, 6)
    for city in range(6):
        search, tour = started(problem, city)
        rest = [other for other in tour if other != city]
        search.bind(mh.Repair, repair)(tour, [city])
        best = min(length(matrix, [*rest[:i], city, *rest[i:]]) for i in range(5))
        assert tour.cost == pytest.approx(best)


def test_regret_serves_first_the_city_with_no_second_choice():
    # Cities 3 and 4 both fit best between 0 and 1, but only 4 also fits between 1 and 2.
    matrix = np.full((5, 5), 100)
    for a, b, cost in [(0, 1, 1), (1, 2, 1), (2, 0, 1), (0, 3, 2), (3, 1, 2), (0, 4, 1), (4, 1, 1)]:
        matrix[a, b] = cost
    matrix[1, 4] = matrix[4, 2] = 3
    problem = mh.TSP.from_matrix(matrix)
    found = {"regret": set(), "greedy": set()}
    for seed in range(10):
        for repair, routes in found.items():
            tour = problem.solution([0, 1, 2, 3, 4])
            mh.Search(problem, seed=seed).bind(mh.Repair, repair)(tour, [3, 4])
            routes.add(tuple(tour))
    assert found["regret"] == {(0, 3, 1, 4, 2)} < found["greedy"]


def test_radial_takes_the_nearest_cities_and_string_takes_paths():
    problem, matrix = instance("points", 300)
    search, tour = started(problem)
    radial, string = (
        search.bind(mh.Destroy, mh.component("destroy", name, fewest=20, most=20))
        for name in ("radial", "string")
    )
    for _ in range(10):
        removed = radial(tour)
        assert set(removed) == set(np.argsort(matrix[removed[0]])[:20])
    paths = [sum(tour.next(a) not in taken for a in taken) for taken in map(string, [tour] * 20)]
    assert np.mean(paths) < 6


def test_a_repair_keeps_the_constraints():
    pairs = [(i, i + 1) for i in range(0, 30) if i % 4]
    problem = instance("points", 40, fixed_edges=pairs, start=0, end=39)[0]
    search, tour = started(problem)
    kick, seen = search.perturbation("destroy-repair"), set()
    for _ in range(100):
        kick(tour)
        seen.add(problem.evaluate(problem.decode(tour)))  # This raises if one is broken.
    assert len(seen) > 5


def test_a_partial_tour_refuses_misuse_and_leaves_the_tour_whole():
    tour = instance("points", 6)[0].solution(range(6))
    with pytest.raises(IndexError, match="city 6"):
        mh.PartialTour(tour, [6])
    with pytest.raises(TypeError, match="integer"):
        mh.PartialTour(tour, [1.5])
    partial = mh.PartialTour(tour, [2, 3, 2])
    assert (partial.removed, partial.next(1), partial.previous(4)) == ([2, 3], 4, 1)
    with pytest.raises(ValueError, match="3 is out"):
        partial.insert(2, 3)
    with pytest.raises(ValueError, match="in the tour already"):
        partial.insert(0, 1)
    with pytest.raises(ValueError, match=r"left out the cities \[3\]"), partial:
        partial.insert(2, 5)
    assert list(tour) == list(range(6))
    mh.moves.swap(tour, 0, 4)
    with pytest.raises(RuntimeError, match="was changed"), partial:
        partial.insert(3, 5)


def test_the_result_counts_each_operator_and_the_weights_adapt():
    def idle(tour, removed):
        pass

    problem = instance("points", 1000)[0]
    result = mh.solve(problem, "lns", repair=["greedy", idle], iterations=1000, seed=1)
    uses = {use.name: use for use in result.operators}
    assert set(uses) == {"string", "radial", "random", "greedy", "idle"}
    assert uses["greedy"].calls + uses["idle"].calls == 1000
    assert uses["greedy"].calls > 2 * uses["idle"].calls
    assert uses["greedy"].gained == pytest.approx(result.history[0].cost - result.cost)


@pytest.mark.parametrize(
    "acceptance", ["better", "always", "late-acceptance", lambda new, old: True]
)
def test_it_takes_any_acceptance_rule_and_a_destroy_in_python(acceptance):
    problem, matrix = instance("asymmetric", 7)
    settings = {"acceptance": acceptance, "destroy": lambda tour, rng: rng.sample(range(7), 5)}
    assert mh.solve(problem, "lns", seed=1, check=True, **settings).cost == brute_force(matrix)


@pytest.mark.parametrize("method", ["ils", "vns"])
def test_a_destroy_and_a_repair_are_a_perturbation(method):
    problem = instance("points", 150)[0]
    kick = mh.component("perturbation", "destroy-repair", destroy="radial", repair="regret")
    settings = {"perturbation": kick, "local_search": "two-opt", "seed": 1, "check": True}
    first, last = (mh.solve(problem, method, iterations=count, **settings) for count in (0, 60))
    assert last.cost < 0.98 * first.cost


def test_bad_settings_are_refused():
    with pytest.raises(mh.InputError, match="fewest is 9"):
        mh.component("destroy", "random", fewest=9, most=3)
    problem = mh.PermutationProblem(5, sum)
    with pytest.raises(mh.UnsupportedError, match="regret works only on TSP"):
        mh.solve(problem, "lns", repair="regret")
    with pytest.raises(IndexError, match="position 5"):
        mh.solve(problem, "lns", destroy=lambda solution: [5])
