import csv
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import tsplib95
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from metaheur.files import as_text, from_text
from metaheur.tsp import generate
from support import instance, is_permutation

INPUTS = Path(__file__).parents[2] / "inputs"


@pytest.mark.parametrize("suffix", [".tour", ".csv", ".json"])
@pytest.mark.parametrize("options", [[], ["--open"]])
@pytest.mark.parametrize(
    "name", ["clean.tsp", "zero-based.tsp", "places.csv", "times.csv", "points.txt", "one.csv"]
)
def test_evaluate_and_initial_read_back_what_solve_wrote(cli, tmp_path, name, options, suffix):
    path = tmp_path / f"route{suffix}"
    solved = json.loads(cli("solve", INPUTS / name, *options, "--output", path, "--json")[1])
    assert json.loads(cli("evaluate", INPUTS / name, path, *options, "--json")[1]) == {
        "cost": solved["cost"]
    }
    resume = ("--initial", path, "--method", "dual-sga", "--iterations", 0, "--json")
    assert json.loads(cli("solve", INPUTS / name, *options, *resume)[1])["cost"] <= solved["cost"]
    assert [file.name for file in tmp_path.iterdir()] == [path.name]


def test_tsplib95_agrees_with_our_tour_file(tmp_path):
    mh.solve(mh.load(INPUTS / "clean.tsp")).save(tmp_path / "best.tour")
    tours = tsplib95.load(tmp_path / "best.tour").tours
    assert tsplib95.load(INPUTS / "clean.tsp").trace_tours(tours) == [355]


def test_the_table_has_legs_a_running_cost_and_harmless_labels(tmp_path):
    labels = ["=1+1", "007", "Łódź", "Łódź"]
    problem = mh.TSP.from_coords([(0, 0), (3, 0), (3, 4), (3, 6)], labels=labels, start=0, end=3)
    mh.solve(problem).save(tmp_path / "route.csv")
    with (tmp_path / "route.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["label"] for row in rows] == ["'=1+1", "'007", "Łódź", "Łódź"]
    assert [(float(r["leg"]), float(r["total"])) for r in rows] == [(3, 3), (4, 7), (2, 9), (0, 9)]
    assert mh.load_solution(tmp_path / "route.csv", problem) == [0, 1, 2, 3]


@given(st.text("'=+-@ 019.e/aMr", max_size=6))
def test_a_guarded_label_comes_back(label):
    assert from_text(as_text(label)) == label
    assert as_text(label)[:1] not in ("=", "+", "-", "@")


def test_geojson_is_longitude_first_and_cut_at_the_date_line(tmp_path):
    places = {"west": (-10, 170), "east": (-20, -170)}
    mh.solve(mh.TSP.from_coords(places, "great-circle", start=0, end=1)).save(
        tmp_path / "r.geojson"
    )
    line, *stops = json.loads((tmp_path / "r.geojson").read_text())["features"]
    assert line["geometry"]["coordinates"] == [[[170, -10], [180, -15]], [[-180, -15], [-170, -20]]]
    assert [stop["properties"]["label"] for stop in stops] == ["west", "east"]


def test_the_first_json_format_opens_and_a_later_one_is_refused(tmp_path):
    problem = mh.TSP.from_coords({"c": (0, 0), "a": (1, 0), "b": (0, 1)})
    record = {"format": "metaheur-result", "version": 1, "solution": [0, 1, 2], "labels": [*"abc"]}
    (tmp_path / "r.json").write_text(json.dumps(record))
    assert mh.load_solution(tmp_path / "r.json", problem) == [1, 2, 0]
    (tmp_path / "r.json").write_text(json.dumps(record | {"version": 99}))
    with pytest.raises(mh.InputError, match="later metaheur"):
        mh.load_solution(tmp_path / "r.json", problem)


@pytest.mark.parametrize(
    "option",
    [("--output", name) for name in ("no/route.csv", "route.txt", "route.geojson", "in.csv")]
    + [("--plot", name) for name in ("no/route.png", "route.txt")],
)
def test_a_bad_output_path_is_refused_before_the_search(cli, tmp_path, monkeypatch, option):
    monkeypatch.setattr("metaheur.cli.solve.solve", lambda *_, **__: pytest.fail("it searched"))
    (tmp_path / "in.csv").write_text("x,y\n0,0\n1,1\n")
    status, _, err = cli("solve", tmp_path / "in.csv", option[0], tmp_path / option[1])
    assert status == 2
    assert option[1] in err


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "route.tour"
    path.write_text("old")

    def full(_):
        raise OSError("No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="No space"):
        mh.solve(instance("points", 5)[0]).save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["places.csv", "times.csv", "backhauls.csv", "one.csv"])
def test_plots(cli, tmp_path, name):
    assert cli("solve", INPUTS / name, "--bound", "--plot", tmp_path / "route.png")[0] == 0
    assert (tmp_path / "route.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_shows_the_route_and_the_history():
    result = mh.solve(generate.uniform(30, 1), "ils", iterations=20, seed=1)
    route, curve = (axes.lines[0].get_xydata() for axes in result.plot().axes)
    assert route.tolist() == result.problem.coords[result.solution + result.solution[:1]].tolist()
    assert curve[:-1, 1].tolist() == [each.cost for each in result.history]


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
@pytest.mark.parametrize("workers", ["1", "2"])
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_signal_leaves_the_best_route(cli, tmp_path, name, workers):
    source, saved = tmp_path / "points.csv", tmp_path / "route.json"
    cli("generate", "uniform", 12000, "--seed", 1, "--output", source)
    options = ["--time", "600", "--workers", workers, "--output", saved, "--json"]
    command = [sys.executable, "-m", "metaheur", "solve", source, *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while not saved.exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(getattr(signal, name))
        out = process.communicate(timeout=60)[0]
    record = json.loads(saved.read_text())
    assert record["stopped"] == "interrupted"
    assert is_permutation(record["solution"], 12000)
    assert record["cost"] == mh.load(source).evaluate(record["solution"])
    if name != "SIGKILL":
        assert (process.returncode, json.loads(out)["cost"]) == (0, record["cost"])
