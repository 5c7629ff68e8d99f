"""What `sa`, `tabu` and `lns` have in common, on each type of problem, against brute force."""

import itertools
import time

import numpy as np
import pytest

import metaheur as mh
from support import brute_force, instance

pytestmark = pytest.mark.parametrize("method", ["sa", "tabu", "lns"])

RNG = np.random.default_rng(5)
FLOW, DISTANCE = RNG.integers(0, 9, (2, 6, 6))
VALUE, WEIGHT = RNG.integers(1, 40, (2, 10))
WISH = RNG.integers(0, 30, (5, 4))


def qap(sites):
    return int((FLOW * DISTANCE[np.ix_(sites, sites)]).sum())


def profit(chosen):
    return int(VALUE @ chosen)


def excess(chosen):
    return max(0, int(WEIGHT @ chosen) - 70)


def clashes(slots):
    return int(WISH[range(5), slots].sum() + 20 * (np.diff(slots) == 0).sum())


class Knapsack(mh.CustomProblem):
    maximize = True

    def cost(self, values):
        return profit(values)

    def violation(self, values):
        return excess(values)

    def start(self, rng):
        return [1] * 10

    def move(self, values, rng):
        return {(i := rng.randrange(10)): 1 - values[i]}


PACKINGS = [each for each in itertools.product((0, 1), repeat=10) if not excess(each)]
CASES = {
    "permutation": (mh.PermutationProblem(6, qap), min(map(qap, itertools.permutations(range(6))))),
    "binary": (
        mh.BinaryProblem(10, profit, violation=excess, maximize=True),
        max(map(profit, PACKINGS)),
    ),
    "integer": (
        mh.IntegerProblem(5, clashes, low=0, high=3),
        min(map(clashes, itertools.product(range(4), repeat=5))),
    ),
    "custom": (Knapsack(), max(map(profit, PACKINGS))),
}


@pytest.mark.parametrize("case", CASES)
def test_it_finds_the_optimum_of_an_own_problem(method, case):
    problem, optimum = CASES[case]
    assert mh.solve(problem, method, evaluations=10_000, target=optimum, seed=1).cost == optimum


@pytest.mark.parametrize("kind", ["points", "integers", "asymmetric"])
@pytest.mark.parametrize("closed", [True, False])
def test_it_finds_the_optimum_of_a_tour_with_no_limit(method, kind, closed):
    problem, matrix = instance(kind, 7, closed=closed)
    result = mh.solve(problem, method, constructor="random", seed=1)
    assert (result.cost, result.stopped) == (
        pytest.approx(brute_force(matrix, closed)),
        "converged",
    )


def test_it_comes_near_the_best_of_a_larger_tour(method):
    problem = instance("points", 200)[0]
    result = mh.solve(problem, method, iterations=500 if method == "sa" else 3000, seed=1)
    assert result.cost < 1.03 * mh.solve(problem, "ils", iterations=300, seed=1).cost


@pytest.mark.parametrize("case", [*CASES, "tour"])
@pytest.mark.parametrize("limit", [1, 7, 601])
def test_the_limit_on_evaluations_is_exact_and_runs_repeat(method, case, limit):
    problem = instance("points", 30)[0] if case == "tour" else CASES[case][0]
    start = {"initial": [0] * 10} if case in ("binary", "custom") else {}
    first, second = (mh.solve(problem, method, evaluations=limit, seed=3, **start) for _ in "12")
    assert (first.evaluations, first.stopped) == (limit, "evaluations")
    assert first.solution == second.solution


def test_the_count_is_that_of_the_calls_and_the_best_is_kept(method):
    seen = []
    problem = mh.IntegerProblem(40, lambda v: seen.append(hash(tuple(v)) % 10**6) or seen[-1], 0, 9)
    result = mh.solve(problem, method, evaluations=500, seed=1)
    assert 500 <= len(seen) <= 505  # The result's cost is computed once more.
    assert result.cost == min(seen)


def test_it_ends_where_there_is_no_move(method):
    for problem in (instance("points", 2)[0], mh.PermutationProblem(1, sum)):
        assert mh.solve(problem, method, evaluations=1000).stopped in ("converged", "evaluations")


def test_slow_evaluations_do_not_overrun_the_limit(method):
    calls = []
    problem = mh.PermutationProblem(50, lambda v: calls.append(time.sleep(0.02)) or v[0] - v[7])
    mh.solve(problem, method, time_limit=0.1, seed=1)
    assert len(calls) <= 10


def test_an_error_in_the_function_ends_the_run(method):
    calls = itertools.count()
    problem = mh.PermutationProblem(20, lambda v: v[0] + 0 // (300 - next(calls)))
    with pytest.raises(ZeroDivisionError):
        mh.solve(problem, method, evaluations=1000, seed=1)
