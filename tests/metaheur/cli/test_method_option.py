import json
import sys

import pytest


@pytest.fixture
def solve(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    cli("generate", "uniform", 20, "--seed", 1, "--output", tmp_path / "u.csv")
    return lambda *more: cli("solve", tmp_path / "u.csv", "--iterations", 2, "--json", *more)


def test_solve_takes_a_variant_and_set_overrides_it(solve):
    method = "ils:local_search=or-opt:acceptance=always"
    parameters = json.loads(solve("--method", method, "--set", "acceptance=better")[1])[
        "parameters"
    ]
    assert parameters["local_search"]["name"] == "or-opt"
    assert parameters["acceptance"]["name"] == "better"


def test_solve_takes_a_function_from_a_file_that_imports_its_neighbour(solve, tmp_path):
    (tmp_path / "beside_mine.py").write_text("START = 'random'")
    (tmp_path / "mine.py").write_text("from beside_mine import *\ndef once(s): s.start(START)")
    assert json.loads(solve("--method", f"{tmp_path}/mine.py:once")[1])["method"] == "once"
    for name, message in [("mine.py", "FUNCTION"), ("mine.py:onc", "once"), ("no.py:f", "loaded")]:
        status, _, err = solve("--method", tmp_path / name)
        assert status == 2
        assert message in err
