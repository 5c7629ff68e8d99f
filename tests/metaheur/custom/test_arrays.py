"""How the user's functions are called, and what the user hears when they do wrong."""

import math
import pickle
import time

import numpy as np
import pytest

import metaheur as mh

numba = pytest.importorskip("numba")
WEIGHTS = np.array([3.5, 1.25, 9.0, 4.0, 7.5, 2.0, 6.0])
LEAST = np.sort(WEIGHTS)[::-1] @ np.arange(7)


def weighted(order, weights):
    total = 0.0
    for i in range(len(order)):
        total += weights[i] * order[i]
    return total


def swap_delta(order, i, j, weights):
    return (weights[i] - weights[j]) * (order[j] - order[i])


def wrong_delta(order, i, j, weights):
    return weights[i] - weights[j]


def not_a_number(order, weights):
    return math.nan


def scribble(order, weights):
    order += 1
    return 1.0


def fussy(order, weights):
    if order[0] == 6:
        raise KeyError("six")
    return -order[0]


def swap_and_back(order, i, j, weights):
    before = weights[i] * order[i] + weights[j] * order[j]
    order[i], order[j] = order[j], order[i]
    after = weights[i] * order[i] + weights[j] * order[j]
    order[i], order[j] = order[j], order[i]
    return after - before


COMPILED = {f: numba.njit(f) for f in (weighted, swap_delta)}
either_way = pytest.mark.parametrize(
    "wrap", [lambda f: f, lambda f: COMPILED.get(f) or numba.njit(f)], ids=["python", "numba"]
)


def problem_of(cost, **options):
    return mh.PermutationProblem(7, cost, data=(WEIGHTS,), **options)


def test_compiled_and_plain_functions_give_the_same_run():
    plain = problem_of(weighted, deltas={"swap": swap_delta})
    compiled = problem_of(COMPILED[weighted], deltas={"swap": COMPILED[swap_delta]})
    compiled.before_search()
    problems = (plain, compiled, pickle.loads(pickle.dumps(compiled)))
    results = [mh.solve(each, evaluations=60, seed=1) for each in problems]
    assert results[0].solution == results[1].solution == results[2].solution
    assert mh.solve(compiled, seed=1).cost == LEAST


def test_threads_share_the_evaluations():
    problem = problem_of(COMPILED[weighted])
    assert problem.parallel
    result = mh.solve(problem, evaluations=50_000, workers=2, seed=1)
    assert result.cost == LEAST
    assert 49_000 < result.evaluations <= 50_000


def test_numbers_defaults_and_a_work_array_reach_a_compiled_function():
    @numba.njit
    def cost(bits, work, factor, shift=2):
        work[0] = bits.sum()
        return factor * work[0] + shift

    problem = mh.BinaryProblem(5, cost, data=([0], -3))
    assert not problem.parallel
    assert repr(mh.solve(problem, evaluations=500, workers=2).cost) == "-13"


@either_way
def test_a_delta_may_change_the_values_and_put_them_back(wrap):
    problem = problem_of(wrap(weighted), deltas={"swap": wrap(swap_and_back)})
    assert mh.solve(problem, "descent", seed=1).cost == LEAST


@either_way
def test_an_exception_ends_the_run_with_the_result_so_far(wrap):
    with pytest.raises(KeyError, match="six") as caught:
        mh.solve(problem_of(wrap(fussy)), initial=range(7), seed=1)
    assert "'fussy'" in caught.value.__notes__[0]
    assert caught.value.result.cost == -caught.value.result.solution[0]


@either_way
@pytest.mark.parametrize(
    ("cost", "delta", "message"),
    [
        (not_a_number, None, "'not_a_number' returned NaN"),
        (scribble, None, "'scribble' changes its values"),
        (weighted, wrong_delta, "swap delta 'wrong_delta' is wrong"),
        (weighted, fussy, r"'fussy' takes \(order, weights\).*\(values, i, j, data\[0\]\)"),
    ],
)
def test_a_faulty_function_is_named(wrap, cost, delta, message):
    with pytest.raises(mh.MetaheurError, match=message):
        mh.solve(problem_of(wrap(cost), deltas=delta and {"swap": wrap(delta)}), evaluations=100)


def test_a_delta_that_goes_wrong_later_is_found():
    calls = []

    def fickle(*arguments):
        calls.append(1)
        return swap_delta(*arguments) if len(calls) < 100 else -1

    with pytest.raises(mh.PluginError, match="'fickle' is wrong"):
        mh.solve(problem_of(weighted, deltas={"swap": fickle}), "ils", seed=1)


def test_an_infeasible_problem_says_how_near_it_came():
    problem = mh.BinaryProblem(6, sum, violation=lambda bits: 9 - bits.sum())
    with pytest.raises(mh.InfeasibleError, match="violation of 3,"):
        mh.solve(problem, evaluations=1000, seed=1)


@pytest.mark.parametrize("method", ["auto", "ils", "gns", "dpx"])
def test_the_limit_holds_between_slow_evaluations(method):
    calls = []
    problem = mh.PermutationProblem(30, lambda x: calls.append(time.sleep(0.05)) or x[0] - x[7])
    mh.solve(problem, method, time_limit=0.2, seed=1)
    assert len(calls) <= 9


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: mh.BinaryProblem(0, sum), "n must"),
        (lambda: mh.BinaryProblem(3, 5), "cost must be a function"),
        (lambda: mh.BinaryProblem(3, sum, data=WEIGHTS), "data must be a tuple"),
        (lambda: mh.BinaryProblem(3, sum, deltas={"flips": sum}), "did you mean 'flip'"),
        (lambda: mh.IntegerProblem(3, sum, low=2, high=1), "low must not be above"),
        (lambda: mh.IntegerProblem(3, sum, low=0, high=2.5), "high must be a whole number"),
        (lambda: mh.PermutationProblem(3, sum).solution([0, 1, 1]), "1 is repeated"),
        (lambda: mh.BinaryProblem(3, sum).solution([0, 1, 2]), "value 2 must be from 0 to 1"),
        (lambda: mh.BinaryProblem(3, sum).solution([0, 1]), "has 3 values, not 2"),
        (lambda: mh.solve(mh.BinaryProblem(3, sorted)), "'sorted' must return one number"),
        (lambda: mh.solve(mh.BinaryProblem(3, sum, violation=lambda x: -1)), "otherwise positive"),
        (lambda: mh.solve(mh.BinaryProblem(3, sum), "gils", crossover="pmx"), "only on Perm"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(mh.MetaheurError, match=message):
        make()
