"""Every method on every type of problem, at tiny and degenerate sizes.

A case is a problem and a judge: a function, sharing no code with the package, that checks the
values of a solution and returns their cost.
"""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import metaheur as mh
from metaheur.components import registry
from metaheur_pmedian import PMedian
from metaheur_vrp import VRP, Vehicle
from support import is_permutation, length

QUICK = {"gns": {"steps": 50}, "islands": {"interval": 2, "islands": 2}}
QUICK |= {name: {"population": 4} for name in ("eax", "dual-sga", "ga", "dpx")}


def route(n, numbers, calls, **options):
    matrix = numbers(n, n) * (1 - np.eye(n))
    matrix = matrix if n % 2 else matrix + matrix.T

    def judge(values):
        assert is_permutation(values, n)
        assert all(values.index(a) < values.index(b) for a, b in options.get("before", ()))
        return length(matrix, values, options.get("closed", True))

    return mh.TSP.from_matrix(matrix, **options), judge


def open_route(n, numbers, calls):
    return route(n, numbers, calls, closed=False)


def scheduled_route(n, numbers, calls):
    return route(n, numbers, calls, windows=[(0, 10**6)] * n, before=[(2, 1)][: n > 2])


def medians(n, numbers, calls):
    distances, p = numbers(n, n), 1 + n // 2

    def judge(values):
        assert len(set(values)) == len(values) == p
        return distances[:, values].min(axis=1).sum()

    return PMedian(distances, p), judge


def permutation(n, numbers, calls):
    weights = numbers(n)

    def judge(values):
        assert is_permutation(values, n)
        return weights @ values

    return mh.PermutationProblem(n, lambda x: calls.append(1) or weights @ x), judge


def knapsack(n, numbers, calls, marked=lambda function: function):
    value, weight = numbers(2, n)

    def judge(values):
        assert set(values) <= {0, 1}
        assert weight @ values <= weight.sum() // 2
        return value @ values

    problem = mh.BinaryProblem(
        n,
        marked(lambda x: calls.append(1) or value @ x),
        violation=marked(lambda x: np.maximum(0, weight @ x - weight.sum() // 2)),
        maximize=True,
    )
    return problem, judge


def traced_knapsack(n, numbers, calls):
    return knapsack(n, numbers, [], mh.incremental)


def fleet(n, numbers, calls):
    distances, demand = numbers(n + 1, n + 1) * (1 - np.eye(n + 1)), [0, *numbers(n) % 5]

    def judge(routes):
        assert sorted(stop for _, stops in routes for stop in stops) == list(range(1, n + 1))
        assert all(sum(demand[stop] for stop in stops) <= 6 for _, stops in routes)
        return sum(length(distances, [0, *stops]) for _, stops in routes)

    return VRP.from_matrix(distances, [Vehicle(count=None, capacity=6)], demand=demand), judge


def partly_pinned(n, numbers, calls):
    high, wish = numbers(2, n) % 3

    def judge(values):
        assert (np.clip(values, 0, high) == values).all()
        return abs(values - wish).sum()

    return mh.IntegerProblem(n, lambda x: calls.append(1) or abs(x - wish).sum(), 0, high), judge


def letters(n, numbers, calls):
    wish = ["ab"[each % 2] for each in numbers(n)]

    def judge(values):
        assert set(values) <= set("ab")
        return sum(a != b for a, b in zip(values, wish, strict=True))

    class Letters(mh.CustomProblem):
        def cost(self, values):
            return calls.append(1) or judge(values)

        def start(self, rng):
            return ["a"] * n

        def move(self, values, rng):
            return {rng.randrange(n): rng.choice("ab")}

        def crossover(self, first, second, rng):
            return first[: n // 2] + second[n // 2 :]

    return Letters(), judge


CASES = [route, open_route, scheduled_route, medians, permutation, knapsack, partly_pinned, letters]
CASES += [traced_knapsack, fleet]
METHODS = [entry.component.name for entry in registry.entries("method")]
LIMITS = st.one_of(
    st.fixed_dictionaries({"iterations": st.integers(0, 3)}),
    st.fixed_dictionaries({"evaluations": st.sampled_from([1, 2, 7, 60])}),
    st.fixed_dictionaries({"evaluations": st.just(25), "iterations": st.just(2)}),
    st.just({"time_limit": 0}),
)
# Beside the search, a run may check its functions once, and works out its result's cost again.
OTHER_CALLS = 4

pytestmark = pytest.mark.filterwarnings("ignore:every cost", "ignore:no island got")


@pytest.mark.parametrize(("method", "case"), list(itertools.product(METHODS, CASES)))
@settings(max_examples=10)
@given(
    n=st.integers(1, 6), spread=st.sampled_from([1, 2, 50]), seed=st.integers(0, 99), limits=LIMITS
)
def test_limits_validity_and_cost(method, case, n, spread, seed, limits):
    rng, calls = np.random.default_rng(seed), []
    problem, judge = case(n, lambda *shape: rng.integers(0, spread, shape), calls)
    try:
        result = mh.solve(problem, method, seed=seed, **limits, **QUICK.get(method, {}))
    except mh.UnsupportedError as refusal:
        assert method != "auto" or "does not count evaluations" in str(refusal)
        return
    except mh.InfeasibleError as error:  # So short a run may find no packing that fits.
        assert case in (knapsack, traced_knapsack)
        with pytest.raises(AssertionError):
            judge(error.result.solution)
        result = error.result
    else:
        assert result.cost == pytest.approx(judge(result.solution))
    assert result.iterations <= limits.get("iterations", result.iterations)
    if "evaluations" in limits:
        assert result.evaluations <= limits["evaluations"]
        assert len(calls) <= limits["evaluations"] + OTHER_CALLS
