import concurrent.futures
import csv
import json
import os
import subprocess
import sys
import time

import pytest
from scipy.stats import wilcoxon

import metaheur as mh
from metaheur.experiments import Comparison, Run, read_runs
from metaheur.experiments.statistics import holm
from metaheur.tsp import generate

PROBLEMS = {"a": generate.uniform(30, 1), "b": generate.clustered(40, 2)}
METHODS = ["gils", {"method": "ils", "local_search": "or-opt"}]


def outcomes(comparison):
    return [(run.instance, run.method, run.seed, run.solution) for run in comparison.runs]


def stamps(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("runs/*.json")}


def test_a_run_is_what_solve_returns_and_is_stored_whole(tmp_path):
    comparison = mh.compare(PROBLEMS, METHODS, seeds=2, iterations=9, output=tmp_path)
    run = comparison.groups["b", "ils:local_search=or-opt"][1]
    alone = mh.solve(PROBLEMS["b"], "ils", local_search="or-opt", iterations=9, seed=2)
    assert (run.cost, run.solution) == (alone.cost, alone.solution)
    assert sorted(read_runs(tmp_path), key=repr) == sorted(comparison.runs, key=repr)


def test_only_what_is_missing_or_damaged_runs_again(tmp_path):
    first = mh.compare(PROBLEMS, METHODS, seeds=2, iterations=9, output=tmp_path)
    torn = tmp_path / "runs" / f"{first.runs[0].key}.json"
    torn.write_text(torn.read_text()[:50])
    before = stamps(tmp_path)
    with pytest.warns(mh.MetaheurWarning, match="damaged"):
        mh.compare(PROBLEMS, METHODS, seeds=3, iterations=9, output=tmp_path)
    after = stamps(tmp_path)
    assert len(after) == 12
    assert [name for name in before if before[name] != after[name]] == [torn.name]


def kicking(count):
    def method(search):
        tour = search.start()
        for _ in range(count):
            search.perturbation()(tour)

    return method


def test_no_change_reuses_an_old_run(tmp_path):
    moved = PROBLEMS["a"].coords.copy()
    moved[3, 1] += 1e-9
    base = {"instances": {"a": PROBLEMS["a"]}, "methods": {"m": "ils"}, "iterations": 3}
    changes = [
        {},
        {"iterations": 4},
        {"instances": {"a": mh.TSP.from_coords(moved)}},
        {"instances": {"a": mh.TSP.from_coords(PROBLEMS["a"].coords, closed=False)}},
        {"methods": {"m": {"method": "ils", "local_search.depth": 3}}},
        {"methods": {"m": {"method": "ils", "perturbation": lambda tour: None}}},
        {"methods": {"m": {"method": "ils", "perturbation": lambda tour: tour.touch([0])}}},
        {"methods": {"m": kicking(1)}},
        {"methods": {"m": kicking(2)}},
    ]
    for _ in range(2):
        for change in changes:
            mh.compare(**(base | change), seeds=1, output=tmp_path)
        assert len(stamps(tmp_path)) == len(changes)


def test_the_first_format_opens_and_a_later_one_is_refused(tmp_path):
    text = """{"format": "metaheur-run", "version": 1, "key": "k", "instance": "a",
    "instance_digest": "d", "method": "ils", "parameters": {"name": "ils"}, "limits": {},
    "seed": 1, "package_version": "0.1.0", "error": null, "cost": 12, "solution": [0, 1, 2],
    "seconds": 0.5, "iterations": 3, "stopped": "converged", "history": [[0.1, 0, 12]],
    "logbook": null}"""
    (tmp_path / "runs").mkdir()
    (tmp_path / "runs" / "k.json").write_text(text)
    assert Comparison(read_runs(tmp_path), {"a": 12}).summary[0].time_to_target == 0.1
    (tmp_path / "runs" / "k.json").write_text(text.replace('"version": 1', '"version": 99'))
    with pytest.raises(mh.InputError, match="later metaheur"):
        read_runs(tmp_path)


def made_up(method, costs):
    fixed = {
        "key": "",
        "instance_digest": "",
        "parameters": {},
        "limits": {},
        "package_version": "",
    }
    return [
        Run(instance="i", method=method, seed=seed, cost=cost, history=[[seed, 0, cost]], **fixed)
        for seed, cost in enumerate(costs, 1)
    ]


def test_the_statistics():
    first, second = [100, 102, 100, 106, 101, 103, 109], [104, 101, 107, 111, 109, 113, 112]
    comparison = Comparison(made_up("x", first) + made_up("y", second), {"i": 100})
    row, (test,) = comparison.summary[0], comparison.tests
    assert (row.best, row.mean, row.gap, row.hits, row.time_to_target) == (100, 103, 3, 2, 2)
    assert row.deviation == pytest.approx((68 / 6) ** 0.5)
    assert (test.wins, test.losses) == (6, 1)
    assert test.p_value == pytest.approx(wilcoxon(first, second).pvalue)
    assert holm([0.01, 0.04, 0.03, 0.5]) == pytest.approx([0.04, 0.09, 0.09, 0.5])


def test_names_are_escaped_in_every_style(tmp_path):
    comparison = Comparison(made_up("=a_b|c & $5%", [1, 2]) + made_up("_y", [1, 2]))
    assert r"=a\_b\textbar{}c \& \$5\%" in comparison.table("latex")
    assert r"=a\_b\|c" in comparison.table("markdown")
    assert list(csv.reader(comparison.table("csv").splitlines()))[1][1] == "'=a_b|c & $5%"
    comparison.save(tmp_path)
    assert len(list(tmp_path.glob("summary.*"))) == 3
    assert len(list(tmp_path.glob("*.png"))) == 2


def test_a_failing_run_is_recorded_and_the_rest_go_on(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def odd(search):\n    search.start()\n    1 / (search.seed % 2)\n"
    )
    cli("generate", "uniform", 20, "--seed", 1, "--output", tmp_path / "u.csv")
    methods = ("--method", "ils:acceptance=always", f"{tmp_path / 'mine.py'}:odd")
    options = ("--seeds", 3, "--iterations", 5, "--output", tmp_path / "out")
    status, _, err = cli("compare", tmp_path / "u.csv", *methods, *options)
    assert status == 1
    assert "seed 2: ZeroDivisionError" in err
    assert sorted(bool(run.error) for run in read_runs(tmp_path / "out")) == [False] * 5 + [True]
    assert cli("compare", tmp_path / "u.csv", "--method", "ils:oops=1", *options)[0] == 2


def test_the_results_do_not_depend_on_where_they_run():
    methods = [*METHODS, kicking(3)]
    expected = outcomes(mh.compare(PROBLEMS, methods, seeds=3, iterations=9))
    assert outcomes(mh.compare(PROBLEMS, methods, seeds=3, iterations=9, workers=2)) == expected
    for kind in (concurrent.futures.ThreadPoolExecutor, concurrent.futures.ProcessPoolExecutor):
        with kind(2) as executor:
            there = mh.compare(PROBLEMS, methods, seeds=3, iterations=9, executor=executor)
        assert outcomes(there) == expected


def test_a_run_that_kills_its_process_fails_alone():
    def fatal(search):
        search.start()
        if search.seed == 2:
            os._exit(1)

    comparison = mh.compare(PROBLEMS["a"], fatal, seeds=8, workers=2)
    assert [run.seed for run in comparison.failures] == [2]
    assert len(comparison.runs) == 8


def test_the_command_resumes_after_it_is_killed(cli, tmp_path):
    cli("generate", "uniform", 50, "--seed", 1, "--output", tmp_path / "u.csv")
    options = ["--method", "ils", "--seeds", "30", "--time", "0.05", "--output", str(tmp_path)]
    command = ["compare", str(tmp_path / "u.csv"), *options]
    with subprocess.Popen([sys.executable, "-m", "metaheur", *command]) as process:
        while len(stamps(tmp_path)) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    before = stamps(tmp_path)
    assert cli(*command)[0] == 0
    assert before.items() < stamps(tmp_path).items()
    seeds = [json.loads(path.read_text())["seed"] for path in tmp_path.glob("runs/*.json")]
    assert sorted(seeds) == list(range(1, 31))
