"""Many problems in one call."""

import _thread

import numpy as np
import pytest

import metaheur as mh
from support import brute_force, distances, instance, length


def test_results_come_in_the_order_of_an_array(capsys):
    sets = np.random.default_rng(0).random((6, 7, 2))
    results = mh.solve_many(sets, workers=2, progress=True)
    optima = [brute_force(distances(points)) for points in sets]
    assert [result.cost for result in results] == pytest.approx(optima)
    assert "6/6" in capsys.readouterr().err


@pytest.mark.parametrize("method", ["auto", "ils", "dpx", "ga"])
def test_a_seed_repeats_with_any_number_of_workers(method):
    problems = [instance("asymmetric", 40, seed)[0] for seed in range(8)]
    one, three = (
        mh.solve_many(iter(problems), method, iterations=3, seed=1, workers=workers)
        for workers in (1, 3)
    )
    assert [each.solution for each in one] == [each.solution for each in three]
    assert mh.solve(problems[5], method, iterations=3, seed=one[5].seed).solution == one[5].solution


def test_a_bad_instance_does_not_lose_the_others(tmp_path):
    problem, matrix = instance("points", 20)
    with pytest.warns(mh.MetaheurWarning, match=r"2 of 4 .* \[1\] .*; \[2\] .*missing"):
        results = mh.solve_many([problem, [(0, 0), (1, np.nan)], tmp_path / "missing", problem])
    assert [type(each) for each in results] == [mh.Result, mh.InputError, mh.InputError, mh.Result]
    assert results[3].cost == pytest.approx(length(matrix, results[3].solution))


@pytest.mark.parametrize(
    "problems, options",
    [(np.zeros((5, 2)), {}), ("a.csv", {}), ([], {"time_limit": -1}), ([], {"method": "none"})],
)
def test_a_wrong_call_is_refused_at_once(problems, options):
    with pytest.raises(mh.InputError):
        mh.solve_many(problems, **options)


def test_ctrl_c_keeps_what_is_done():
    def interrupt_at_the_second(search):
        search.start()
        if search.problem.size == 9:
            _thread.interrupt_main()
            for _ in search.loop():
                pass

    problems = [instance("points", n)[0] for n in (8, 9, 10)]
    with pytest.raises(KeyboardInterrupt) as caught:
        mh.solve_many(problems, interrupt_at_the_second, time_limit=600)
    stopped = [each and each.stopped for each in caught.value.results]
    assert stopped == ["converged", "interrupted", None]
