import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import metaheur as mh
from metaheur_tsp import KChange, LinKernighan, Nearest, OrOpt, ThreeOpt, TwoOpt
from support import edges, instance, instances, is_permutation, length, names

EVERY_EDGE = Nearest(count=20)


def check(tour, matrix):
    assert is_permutation(tour, len(matrix))
    assert tour.cost == pytest.approx(length(matrix, tour))


@pytest.mark.parametrize("name", names("constructor"))
@given(instances(), st.integers())
def test_constructors_return_tours(name, case, seed):
    problem, matrix = case
    assume(mh.Constructor.coerce(name).supports(problem))
    check(mh.Search(problem, seed=seed).constructor(name)(), matrix)


@pytest.mark.parametrize(
    ("kind", "name"),
    [(kind, name) for kind in (mh.Perturbation, mh.LocalSearch) for name in names(kind.kind)],
)
@given(instances(), st.integers())
def test_operators_keep_the_cost_right_and_can_be_rolled_back(kind, name, case, seed):
    problem, matrix = case
    assume(kind.coerce(name).supports(problem))
    search = mh.Search(problem, seed=seed)
    tour = search.constructor("random")()
    order, cost = list(tour), tour.cost
    search.bind(kind, name)(tour)
    check(tour, matrix)
    assert kind is mh.Perturbation or tour.cost <= cost
    tour.rollback()
    assert (list(tour), tour.cost) == (order, cost)


@pytest.mark.parametrize("n", [30, 400])
def test_nearest_neighbour_always_takes_the_nearest(n):
    problem, matrix = instance("points", n)
    order = list(mh.Search(problem, seed=1).constructor("nearest-neighbour")())

    def is_greedy(route):
        return all(
            route[i + 1] == min(route[i + 1 :], key=matrix[route[i]].item) for i in range(n - 1)
        )

    assert any(is_greedy(order[i:] + order[:i]) for i in range(n))


def test_space_filling_steps_from_cell_to_cell():
    points = np.array(list(itertools.product(range(16), repeat=2)))
    problem = mh.TSP.from_coords(points)
    legs = problem.legs(list(mh.Search(problem).constructor("space-filling")()))
    assert sorted(legs)[:-1] == [1] * 255


@pytest.mark.parametrize("kind", ["points", "asymmetric"])
@pytest.mark.parametrize("k", [4, 7])
def test_k_change_replaces_k_edges(kind, k):
    search = mh.Search(instance(kind, 60)[0], seed=k)
    tour, change = search.start(), search.perturbation(KChange(k=k))
    for _ in range(50):
        before = edges(tour, kind == "asymmetric")
        change(tour)
        assert len(before - edges(tour, kind == "asymmetric")) == k


def two_opt_neighbours(order, _symmetric):
    for i, j in itertools.combinations(range(len(order) + 1), 2):
        yield order[:i] + order[i:j][::-1] + order[j:]


def three_opt_neighbours(order, symmetric):
    ways = (1, -1) if symmetric else (1,)
    for i, j, k in itertools.combinations(range(len(order)), 3):
        for b, c in itertools.product(ways, repeat=2):
            yield order[:i] + order[i:j][::b] + order[j:k][::c] + order[k:]
            yield order[:i] + order[j:k][::c] + order[i:j][::b] + order[k:]


@pytest.mark.parametrize(
    ("component", "neighbours"),
    [
        (TwoOpt(candidates=EVERY_EDGE), two_opt_neighbours),
        (ThreeOpt(candidates=EVERY_EDGE), three_opt_neighbours),
        (LinKernighan(candidates=EVERY_EDGE, breadth=(64,)), three_opt_neighbours),
    ],
    ids=["two-opt", "three-opt", "lk"],
)
@given(instances(smallest=4, largest=11), st.integers())
def test_no_improving_move_is_left(component, neighbours, case, seed):
    problem, matrix = case
    assume(component.supports(problem))
    search = mh.Search(problem, seed=seed)
    tour, improve, cost = search.start(), search.local_search(component), np.inf
    while tour.cost < cost:  # Don't-look bits can hide a move, so look everywhere again.
        cost = tour.cost
        tour.touch(range(problem.n))
        improve(tour)
    assert (
        min(length(matrix, each) for each in neighbours(list(tour), problem.symmetric))
        > cost - 1e-9
    )


def test_or_opt_puts_a_stray_path_back():
    angles = np.linspace(0, 2 * np.pi, 30, endpoint=False)
    problem = mh.TSP.from_coords(np.column_stack([np.cos(angles), np.sin(angles)]))
    tour = problem.solution([*range(5), *range(8, 20), 7, 6, 5, *range(20, 30)])
    mh.Search(problem).local_search(OrOpt())(tour)
    assert edges(tour) == edges(range(30))


def test_a_second_local_search_looks_at_the_whole_tour():
    search = mh.Search(instance("points", 300)[0], seed=1)
    tour, costs = search.start(), []
    for name in ("two-opt", "three-opt", "lk"):
        search.local_search(name)(tour)
        tour.commit()
        costs.append(tour.cost)
    assert costs[0] > costs[1] > costs[2]
