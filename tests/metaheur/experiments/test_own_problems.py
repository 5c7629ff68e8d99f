"""`compare` and `islands` on problems that are given by functions."""

import itertools

import numba
import numpy as np
import pytest

import metaheur as mh
from knapsack_functions import excess, profit
from metaheur.experiments import read_runs
from metaheur.files._digest import digest
from metaheur.tsp import generate

VALUE, WEIGHT = np.random.default_rng(1).integers(1, 50, (2, 10))


KNAPSACK = mh.BinaryProblem(10, profit, violation=excess, data=(VALUE, WEIGHT), maximize=True)
BEST = max(x @ VALUE for x in itertools.product((0, 1), repeat=10) if x @ WEIGHT <= 100)


def test_a_maximising_run_stops_at_its_target_and_is_stored_as_such(tmp_path):
    options = {"optima": {"k": BEST}, "target_gap": 2, "stop_at_target": True, "output": tmp_path}
    comparison = mh.compare({"k": KNAPSACK}, "ils", seeds=3, evaluations=10**5, **options)
    for run in read_runs(tmp_path):
        assert (run.maximize, run.stopped) == (True, "target")
        assert 0.98 * BEST <= run.cost <= BEST
        assert 0 < run.evaluations < 10**5
    assert comparison.summary[0].hits == 3


def test_evaluations_and_results_are_the_same_on_other_processes():
    data = (VALUE, WEIGHT)
    problems = [
        KNAPSACK,
        mh.PermutationProblem(10, numba.njit(profit), data=data, maximize=True),
        mh.IntegerProblem(10, profit, low=-1, high=3, data=data),
    ]
    methods = ["ils", {"method": "islands", "interval": 2}]
    here, there = (
        mh.compare(problems, methods, seeds=1, evaluations=3001, workers=workers).runs
        for workers in (1, 2)
    )
    assert [(run.solution, run.cost) for run in here] == [(run.solution, run.cost) for run in there]
    assert {(run.evaluations, run.stopped) for run in there} == {(3001, "evaluations")}
    optima = [BEST, np.sort(VALUE) @ np.arange(10), -VALUE.sum()]
    assert [run.cost for run in there[1::2]] == pytest.approx(optima, rel=0.05)


def test_islands_count_the_evaluations_of_a_loop_in_python():
    def walk(search):
        solution = search.start()
        for _ in search.loop():
            solution.flip(search.rng.randrange(10))
            search.report(solution)

    result = mh.solve(KNAPSACK, "islands", methods=walk, evaluations=500, iterations=50, seed=1)
    assert (result.stopped, result.evaluations) == ("evaluations", 500)


def test_a_limit_on_evaluations_is_refused_where_none_are_counted(cli, tmp_path):
    problem = generate.uniform(20, 1)
    for method in ("ils", "islands"):
        with pytest.raises(mh.UnsupportedError, match="does not count evaluations"):
            mh.compare(problem, method, evaluations=100)
    cli("generate", "uniform", 20, "--seed", 1, "--output", tmp_path / "u.csv")
    options = ("--seeds", 1, "--evaluations", 500, "--output", tmp_path)
    status, _, err = cli("compare", tmp_path / "u.csv", "--method", "ils", "ga", *options)
    assert (status, "ils does not count" in err) == (1, True)
    assert [run.evaluations for run in read_runs(tmp_path) if not run.error] == [500]


def test_a_digest_sees_into_numba_functions_and_ignores_their_compilation():
    def problem(factor):
        inner = numba.njit(lambda values: factor * values[0])
        return mh.BinaryProblem(3, numba.njit(lambda values: inner(values)))

    first = problem(1)
    first.cost(np.zeros(3, np.int64))
    assert digest(first) == digest(problem(1)) != digest(problem(2))


def test_problems_without_a_name_are_shown_by_their_class():
    optima = {"instance": BEST, "BinaryProblem of size 10 (2)": BEST}
    comparison = mh.compare([KNAPSACK] * 2, "ils", seeds=1, iterations=2, optima=optima)
    titles = ["BinaryProblem of size 10", "BinaryProblem of size 10 (2)"]
    assert [axes.get_title() for axes in comparison.plot_convergence().axes] == titles
    assert titles[1] in str(comparison)
    assert None not in [row.gap for row in comparison.summary]
