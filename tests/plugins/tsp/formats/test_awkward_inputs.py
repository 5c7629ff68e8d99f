"""The cases in tests/inputs, whose answers come from brute force or a closed form."""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[3] / "inputs"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("method", [["auto"], ["ils", "--iterations", "500"]], ids=lambda m: m[0])
@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join([case["file"], *case["args"]]))
def test_case(cli, case, method):
    command = ("solve", FOLDER / case["file"], *case["args"], "--method", *method)
    status, out, err = cli(*command, "--seed", 1, "--json")
    if "error" in case:
        assert status == (1 if case["file"] == "unreachable.csv" else 2)
        assert case["error"] in err
        assert len(err.splitlines()) == 1
        return
    result = json.loads(out)
    labels = result["labels"]
    assert result["cost"] == pytest.approx(case["cost"], rel=1e-9)
    assert (labels[0], labels[-1]) == (case.get("first", labels[0]), case.get("last", labels[-1]))
    assert sorted(labels) == sorted(case.get("labels", labels))
    assert case.get("stderr", "") in err
