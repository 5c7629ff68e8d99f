"""A plain function is not paid twice for one solution, and workers share its calls."""

import os
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import metaheur as mh
from metaheur.components import registry

WEIGHTS = np.random.default_rng(1).normal(size=(14, 14))


class Recorded:
    """A cost that notes its calls."""

    def __init__(self):
        self.calls = []

    def __call__(self, values):
        self.calls.append(tuple(values))
        return float(np.asarray(values) @ WEIGHTS @ values)


class Bits(mh.CustomProblem):
    def __init__(self, function):
        self.function = function

    def cost(self, values):
        return self.function(values)

    def start(self, rng):
        return [rng.randrange(2) for _ in range(14)]

    def move(self, values, rng):
        return {(i := rng.randrange(14)): 1 - values[i]}


def binary(cost, **options):
    return mh.BinaryProblem(14, cost, **options)


@pytest.mark.parametrize("make", [binary, Bits])
@pytest.mark.parametrize("method", ["auto", "sa", "ils", "tabu", "gns"])
def test_no_solution_is_paid_for_twice(make, method):
    cost = Recorded()
    result = mh.solve(make(cost), method, evaluations=150, seed=1)
    # A few calls check for noise, and recompute the result.
    assert len(cost.calls) <= len(set(cost.calls)) + 4
    assert len(set(cost.calls)) <= 150 + 1
    assert result.evaluations <= 150
    assert result.cost == cost(result.solution)


def test_repeats_do_not_use_up_the_evaluations():
    cost = Recorded()
    mh.solve(binary(cost), "ils", evaluations=150, seed=1)
    assert len(set(cost.calls)) >= 148


def test_a_run_ends_though_every_solution_is_known():
    assert mh.solve(mh.BinaryProblem(3, sum), "sa", evaluations=500).stopped == "evaluations"


def test_a_second_run_sees_new_data():
    weights = np.ones(4)
    problem = mh.BinaryProblem(4, lambda x: x @ weights)
    assert mh.solve(problem, evaluations=100).cost == 0
    weights *= -1
    assert mh.solve(problem, evaluations=100).cost == -4


def test_noise_is_noticed_unless_it_is_declared():
    calls = []

    def noisy(values):
        calls.append(1)
        return values.sum() + random.random()

    with pytest.warns(mh.MetaheurWarning, match="noisy=True"):
        mh.solve(mh.BinaryProblem(3, noisy), evaluations=100)
    calls.clear()
    mh.solve(mh.BinaryProblem(3, noisy, noisy=True), "sa", evaluations=100)
    assert len(calls) == 100 + 1


def overlapping(values):
    time.sleep(0.003)
    return float(np.asarray(values) @ WEIGHTS @ values)


@pytest.mark.parametrize("make", [binary, Bits])
@pytest.mark.parametrize("method", ["auto", "descent", "sa", "tabu"])
def test_an_executor_evaluates_several_solutions_at_once(make, method):
    with ThreadPoolExecutor(3) as executor:
        submit, peaks, running = executor.submit, [], []

        def counting(*job):
            running[:] = [*(each for each in running if not each.done()), submit(*job)]
            peaks.append(len(running))
            return running[-1]

        executor.submit = counting
        result = mh.solve(make(overlapping), method, evaluations=60, executor=executor, seed=1)
    assert max(peaks) == 3
    assert len(peaks) <= 60 >= result.evaluations
    assert result.cost == overlapping(result.solution)


def test_slow_calls_go_to_other_processes():
    here = os.getpid()

    def slow(values):
        time.sleep(0.02)
        if os.getpid() != here:
            raise KeyError("far away")
        return values @ np.arange(len(values)) % 101

    with pytest.raises(KeyError, match="far away") as caught:
        mh.solve(mh.BinaryProblem(200, slow), "sa", time_limit=60, workers=2)
    assert caught.value.result.cost == slow(np.array(caught.value.result.solution))


def test_workers_that_cannot_help_are_not_ignored_in_silence():
    with pytest.warns(mh.MetaheurWarning, match="too quick to send"):
        mh.solve(binary(lambda x: x @ WEIGHTS[0]), evaluations=100, workers=2)
    lock = threading.Lock()
    with pytest.warns(mh.MetaheurWarning, match="cannot be sent"):
        mh.solve(binary(lambda x: lock and overlapping(x)), evaluations=20, workers=2)


@pytest.mark.parametrize(
    "problem", [binary(mh.incremental(lambda x: x.sum())), mh.TSP.from_coords(np.eye(3))]
)
def test_an_idle_executor_is_refused_with_the_installed_methods_that_take_one(problem):
    def refusal():
        with ThreadPoolExecutor(2) as executor, pytest.raises(mh.UnsupportedError) as caught:
            mh.solve(problem, executor=executor)
        return str(caught.value)

    assert refusal().endswith("processes: islands")
    registry.disable("islands")
    try:
        assert "executor" in refusal()
        assert "methods" not in refusal()
    finally:
        registry.enable("islands")
