import math

import numpy as np
import pandas as pd
import pytest
import tsplib95

import metaheur as mh
from support import brute_force, distances, instance, length

POINTS = np.array([[0, 0], [90, 3], [40, 120], [7, 55], [100, 100], [61, 20]])
NAMES = list("abcdef")


@pytest.mark.parametrize(
    "points",
    [
        POINTS.tolist(),
        *(POINTS.astype(kind) for kind in ("u1", "i1", "i8", "f2", "f4", ">f8", "g", "O")),
        np.asfortranarray(POINTS),
        np.repeat(POINTS, 2, axis=1)[:, ::2],
        POINTS[::-1].copy()[::-1],
    ],
)
def test_any_real_array_will_do_and_is_left_alone(points):
    result = mh.solve(mh.TSP.from_coords(points))
    assert result.cost == pytest.approx(brute_force(distances(POINTS)))
    assert np.array_equal(points, POINTS)


def test_a_matrix_is_copied_with_its_diagonal_untouched():
    matrix = np.full((4, 4), 5.0)
    problem = mh.TSP.from_matrix(matrix)
    assert (matrix == 5).all()
    matrix[:] = 9
    assert mh.solve(problem).cost == 20


@pytest.mark.parametrize(
    "source",
    [
        dict(zip(NAMES, POINTS, strict=True)),
        pd.DataFrame(POINTS, index=NAMES),
        pd.DataFrame({"Y": POINTS[:, 1], "weight": 3, "name": NAMES, "X": POINTS[:, 0]}),
    ],
)
@pytest.mark.filterwarnings("ignore:weight is not used")
def test_labels_are_kept(source):
    problem = mh.TSP.from_coords(source, start="c")
    result = mh.solve(problem)
    assert problem.coords.tolist() == POINTS.tolist()
    assert result.labels == [NAMES[city] for city in result.solution]
    assert result.labels[0] == "c"


def test_a_frames_columns_are_matched_to_its_rows():
    _, matrix = instance("asymmetric", 6)
    frame = pd.DataFrame(matrix, index=NAMES, columns=NAMES)[NAMES[::-1]]
    problem = mh.TSP.from_matrix(frame)
    assert (problem.labels, problem.metric.data.tolist()) == (NAMES, matrix.tolist())


@pytest.mark.parametrize(
    ("a", "b", "degrees"),
    [((0, 179), (0, -179), 2), ((90, 0), (90, 77), 0), ((89, 10), (89, -170), 2)],
)
def test_great_circles_at_the_date_line_and_the_pole(a, b, degrees):
    problem = mh.TSP.from_coords(pd.DataFrame([a, b], columns=["lat", "lon"]), closed=False)
    assert problem.evaluate([0, 1]) == pytest.approx(6371.0088 * math.radians(degrees), abs=1e-9)


def test_a_tsplib95_problem():
    text = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n7 0 0\n8 3 0\n9 3 4\nEOF\n"
    parsed = tsplib95.parse(text)
    for problem in (parsed, mh.load(parsed), mh.TSP.from_tsplib(parsed)):
        result = mh.solve(problem)
        assert (result.cost, sorted(result.labels)) == (12, [7, 8, 9])


@pytest.mark.parametrize("huge", [1e18, 1e300, np.iinfo(np.int64).max])
def test_a_huge_number_for_no_arc_leaves_the_rest_exact(huge):
    matrix = np.random.default_rng(1).random((7, 7))
    matrix[[0, 2, 4], [1, 5, 3]] = huge
    assert mh.solve(mh.TSP.from_matrix(matrix), "ils").cost == pytest.approx(brute_force(matrix))


def test_tiny_coordinates_are_not_rounded():
    points = np.random.default_rng(1).random((200, 2))
    result = mh.solve(mh.TSP.from_coords(points * 1e-9), seed=1)
    assert result.cost == pytest.approx(length(distances(points), result.solution) * 1e-9)
    assert result.cost < 11.5e-9


@pytest.mark.parametrize(
    ("make", "data", "message"),
    [
        ("from_coords", [[0, 0], [1]], "row 1 has 1 values"),
        ("from_coords", [[0, 0], [1, math.nan]], "row 1"),
        ("from_coords", [[0, 1j]], "real numbers"),
        ("from_coords", [["0", "1"]], "real numbers"),
        ("from_coords", [], "shape"),
        ("from_coords", None, "None"),
        ("from_coords", np.ma.masked_equal(POINTS, 3), "masked"),
        ("from_coords", np.broadcast_to(0.0, (10**12, 2)), "limit"),
        ("from_coords", pd.DataFrame({"lat": [115.8], "lon": [-31.9]}), "latitude 115.8"),
        ("from_matrix", np.broadcast_to(0.0, (10**6, 10**6)), "limit"),
        ("from_matrix", np.zeros((2, 3)), "square"),
        ("from_matrix", [[0, math.nan], [1, 0]], "row 0, column 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_data_is_refused(make, data, message):
    with pytest.raises(mh.InputError, match=message):
        getattr(mh.TSP, make)(data)


def test_unknown_and_repeated_names():
    places = {"Porto": (0, 0), "Graz": (1, 1)}
    with pytest.raises(mh.InputError, match="did you mean 'Porto'"):
        mh.TSP.from_coords(places, start="Oporto")
    with pytest.raises(mh.InputError, match="did you mean 'start'"):
        mh.TSP.from_coords(places, strat=0)
    with pytest.raises(mh.InputError, match="more than one city"):
        mh.TSP.from_coords(POINTS, labels="aabcde", start="a")
