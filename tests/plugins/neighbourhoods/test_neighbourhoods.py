"""The moves of tours against recomputed lengths, and neighbourhoods that are written in Python."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from support import brute_force, instance, instances, is_permutation, length


def moves_of(problem, name, seed=0):
    search = mh.Search(problem, seed=seed)
    tour = search.start("random")
    return tour, search.bind(mh.Neighbourhood, name)(tour)


@given(instances(), st.sampled_from(["two-opt", "or-opt", "three-opt"]))
def test_each_delta_is_the_change_in_length(case, name):
    problem, matrix = case
    if name == "two-opt" and not problem.symmetric:
        with pytest.raises(mh.UnsupportedError, match="needs symmetric costs"):
            moves_of(problem, name)
        return
    tour, moves = moves_of(problem, name)
    for _ in range(30):
        before, delta = length(matrix, tour), moves.step()
        assert is_permutation(tour, problem.n)
        assert length(matrix, tour) - before == pytest.approx(delta or 0, abs=1e-9)
        assert tour.cost == pytest.approx(length(matrix, tour))


def test_a_scan_has_every_two_opt_move_that_gains():
    problem, matrix = instance("integers", 9)
    tour, moves = moves_of(problem, "two-opt")
    route = list(tour)
    reversals = (
        route[:i] + route[i:j][::-1] + route[j:] for i, j in itertools.combinations(range(10), 2)
    )
    gains = {length(matrix, other) - length(matrix, route) for other in reversals}
    scanned = {delta for city in range(moves.parts) for delta in moves.deltas(city)}
    assert (
        {delta for delta in scanned if delta < 0} == {gain for gain in gains if gain < 0} != set()
    )


class Swaps(mh.Neighbourhood):
    def sample(self, tour, rng):
        return rng.randrange(len(tour)), rng.randrange(len(tour))

    def apply(self, tour, move):
        mh.moves.swap(tour, *move)


class FullSwaps(Swaps):
    def scan(self, tour):
        return itertools.combinations(range(len(tour)), 2)

    def delta(self, tour, move):
        return mh.moves.swap_delta(tour, *move)


@pytest.mark.parametrize("method", ["sa", "tabu"])
@pytest.mark.parametrize("neighbourhood", [Swaps, FullSwaps, mh.choice(Swaps, "or-opt")])
def test_a_neighbourhood_in_python_finds_the_optimum(method, neighbourhood):
    problem, matrix = instance("asymmetric", 7)
    result = mh.solve(
        problem, method, neighbourhood=neighbourhood, evaluations=4000, seed=1, constructor="random"
    )
    assert (result.cost, result.evaluations) == (brute_force(matrix), 4000)


@pytest.mark.parametrize("method", ["sa", "tabu"])
@pytest.mark.parametrize("wrong", [-1.0, float("nan"), None])
def test_a_wrong_delta_is_named(method, wrong):
    class Wishful(Swaps):
        def delta(self, tour, move):
            return wrong

    with pytest.raises(mh.PluginError, match="'Wishful' gave the delta"):
        mh.solve(instance("points", 20)[0], method, neighbourhood=Wishful, iterations=5, seed=1)


def test_what_is_no_neighbourhood_is_refused():
    class Idle(mh.Neighbourhood):
        pass

    problem = instance("points", 20)[0]
    with pytest.raises(mh.PluginError, match="must define sample"):
        mh.solve(problem, "sa", neighbourhood=Idle)
    with pytest.raises(TypeError, match=r"subclass metaheur\.Neighbourhood"):
        mh.solve(problem, "sa", neighbourhood=lambda tour: [])


def test_a_descent_shares_the_neighbourhood():
    problem, matrix = instance("integers", 12)
    descent = mh.component("local_search", "first-improvement", neighbourhood=FullSwaps)
    result = mh.solve(problem, "descent", local_search=descent, seed=1)
    for i, j in itertools.combinations(range(12), 2):
        route = list(result.solution)
        route[i], route[j] = route[j], route[i]
        assert length(matrix, route) >= result.cost
