"""Traced problems from end to end, against brute force."""

import functools
import itertools

import cloudpickle
import numpy as np
import pytest

import metaheur as mh
from metaheur.errors import MetaheurWarning

RNG = np.random.default_rng(3)
COST, NEED, ROOM = RNG.random((7, 3)), RNG.integers(1, 9, (7, 3)), np.array([9, 8, 10])


@mh.incremental
def total(agent, cost, need, room):
    return cost[np.arange(7), agent].sum()


@mh.incremental
def overload(agent, cost, need, room):
    return np.maximum(0, np.bincount(agent, need[np.arange(7), agent], 3) - room)


def assignment():
    return mh.IntegerProblem(7, total, 0, 2, violation=overload, data=(COST, NEED, ROOM))


@pytest.fixture(scope="module")
def optimum():
    every = map(np.array, itertools.product(range(3), repeat=7))
    feasible = (x for x in every if not overload(x, COST, NEED, ROOM).any())
    return min(total(x, COST, NEED, ROOM) for x in feasible)


@pytest.mark.parametrize("method", ["auto", "sa", "tabu", "ils", "vns", "ga", "lns", "gils"])
def test_a_method_finds_the_optimum(method, optimum):
    result = mh.solve(assignment(), method, evaluations=200_000, target=optimum, seed=1)
    assert result.cost == optimum


def test_threads_share_a_graph(optimum):
    assert mh.solve(assignment(), evaluations=100_000, workers=2, seed=1).cost == optimum


def test_a_problem_that_has_run_can_go_to_another_process():
    problem = assignment()
    first = mh.solve(problem, evaluations=500, seed=1)
    twin = cloudpickle.loads(cloudpickle.dumps(problem))
    assert mh.solve(twin, evaluations=500, seed=1).solution == first.solution


def test_a_real_quadratic_form_is_maximised():
    q = RNG.normal(size=(10, 10))
    form = mh.incremental(lambda x, q: x @ q @ x)
    best = max(form(np.array(x), q) for x in itertools.product((0, 1), repeat=10))
    problem = mh.BinaryProblem(10, form, data=(q,), maximize=True)
    assert mh.solve(problem, evaluations=20_000, seed=1).cost == best


def test_a_run_goes_on_from_a_checkpoint(tmp_path, optimum):
    path = tmp_path / "run.checkpoint"
    first = mh.solve(assignment(), evaluations=300, seed=1, checkpoint=path)
    second = mh.solve(assignment(), evaluations=100_000, seed=1, checkpoint=path)
    assert first.cost >= second.cost == optimum


def test_methods_are_compared_in_other_processes(tmp_path):
    # Workers cannot import this module, so the function must travel whole.
    cost = mh.incremental(lambda agent, cost: cost[np.arange(7), agent].sum())
    problem = mh.IntegerProblem(7, cost, 0, 2, data=(COST,))
    options = {"seeds": 2, "evaluations": 5000, "workers": 2, "output": tmp_path}
    runs = mh.compare(problem, ["auto", "tabu"], **options).runs
    assert [run.solution for run in runs] == [COST.argmin(axis=1).tolist()] * 4


class Model:
    @mh.incremental
    def total(self, agent):
        return np.asarray(COST)[np.arange(7), agent].sum()


@pytest.mark.parametrize(
    "wrapper",
    [
        lambda agent: total(agent, np.asarray(COST), NEED, ROOM),
        functools.partial(total, cost=COST, need=NEED, room=ROOM),
        Model().total,
    ],
)
def test_a_wrapper_is_traced_only_if_it_is_marked_too(wrapper):
    with pytest.warns(MetaheurWarning, match="plain Python"):
        mh.IntegerProblem(7, wrapper, 0, 2)
    problem = mh.IntegerProblem(7, mh.incremental(wrapper), 0, 2)
    assert problem.parallel
    assert mh.solve(problem, evaluations=1000, seed=1).solution == COST.argmin(axis=1).tolist()
