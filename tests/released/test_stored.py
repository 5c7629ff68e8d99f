"""The files that commit 00c7f0f wrote open whole."""

import json
import shutil
from pathlib import Path

import pytest

import metaheur as mh
from metaheur.experiments import read_runs

STORED = Path(__file__).parent / "stored"
COST = 14695.454746508403


@pytest.mark.parametrize("name", ["route.json", "route.tour", "route.csv"])
def test_a_route(name, cli):
    problem = mh.load(STORED / "capitals.csv")
    assert problem.evaluate(mh.load_solution(STORED / name, problem)) == pytest.approx(COST)
    status, out, _ = cli("evaluate", STORED / "capitals.csv", STORED / name, "--json")
    assert (status, json.loads(out)["cost"]) == (0, pytest.approx(COST))


def test_every_field_of_a_run():
    runs = read_runs(STORED / "experiment")
    assert len(runs) == 4
    for run in runs:
        record = json.loads((STORED / f"experiment/runs/{run.key}.json").read_text())
        del record["format"], record["version"]
        assert {key: getattr(run, key) for key in record} == record


def test_an_experiment_resumes_with_no_run_repeated(cli, tmp_path):
    def runs():
        return {path.name: path.read_bytes() for path in tmp_path.glob("experiment/runs/*")}

    shutil.copytree(STORED / "experiment", tmp_path / "experiment")
    before = runs()
    status, out, _ = cli(
        *("compare", STORED / "capitals.csv", "--method", "ils", "dpx:population=4"),
        *("--seeds", 2, "--iterations", 3, "--output", tmp_path / "experiment"),
    )
    assert status == 0
    assert "dpx:population=4" in out
    assert runs() == before
