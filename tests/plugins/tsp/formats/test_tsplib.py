import re
import subprocess
import sys

import numpy as np
import pytest

import metaheur as mh
from metaheur.files import load_solution


def test_every_instance_loads(data):
    files = sorted((data / "tsplib").glob("*tsp"))
    assert files
    for file in files:
        problem = mh.load(file)
        assert problem.n == int(re.search(r"DIMENSION\s*:\s*(\d+)", file.read_text())[1])
        assert problem.symmetric == (file.suffix == ".tsp")


def test_every_optimal_tour_evaluates_to_its_optimum(data, optima):
    files = sorted((data / "tsplib").glob("*.opt.tour"))
    assert files
    for file in files:
        name = file.name.partition(".")[0]
        problem = mh.load(file.with_name(f"{name}.tsp"))
        route = load_solution(file, problem)
        assert problem.evaluate(route) == problem.solution(route).cost == optima[name], name


@pytest.mark.parametrize(
    ("name", "cost"), [("pcb442", 221440), ("gr666", 423710), ("att532", 309636)]
)
def test_check_values_of_the_specification(name, cost, data):
    problem = mh.load(data / "tsplib" / f"{name}.tsp")
    assert problem.evaluate(range(problem.n)) == cost


@pytest.mark.parametrize(
    ("form", "weights"),
    {
        "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
        "UPPER_ROW": "1 2 3 4 5 6",
        "LOWER_ROW": "1 2 4 3 5 6",
        "UPPER_COL": "1 2 4 3 5 6",
        "LOWER_COL": "1 2 3 4 5 6",
        "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
        "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
        "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
        "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
    }.items(),
)
def test_matrix_formats(form, weights, tmp_path):
    file = tmp_path / "four.tsp"
    file.write_text(
        "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {form}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )
    expected = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert np.array_equal(mh.load(file).metric.data, expected)


def test_solving_points_does_not_import_tsplib95():
    script = (
        "import sys, metaheur as mh; mh.solve(mh.TSP.from_coords([[0, 0], [1, 1]]));"
        "sys.exit('tsplib95' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
