"""A random problem, written in each layout by pandas, NumPy and csv, reads back or says why not.

Set METAHEUR_FUZZ for more examples.
"""

import csv
import os
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import metaheur as mh

SAME_FROM = 5  # Fewer stops than this can often be read in two ways.
WRITERS = {}


class Case:
    """Points, places and costs for `n` stops, in whole numbers or not."""

    def __init__(self, n, seed):
        rng = np.random.default_rng(seed)
        kind = float if seed % 2 else int
        self.n = n
        self.names = [f"Stop {chr(65 + i % 26)}{i}" for i in rng.permutation(n)]
        self.ids = (100 + rng.choice(900, n, replace=False)).tolist()
        self.points = rng.uniform(-500, 500, (n, 2)).round(3).astype(kind)
        self.places = rng.uniform((-80, -170), (80, 170), (n, 2)).round(5)
        self.matrix = (rng.uniform(1, 900, (n, n)).round(2) * ~np.eye(n, dtype=bool)).astype(kind)
        self.symmetric = np.tril(self.matrix) + np.tril(self.matrix).T

    def frame(self, data, labels=None):
        return pd.DataFrame(data, index=labels, columns=labels)

    def hollow(self, data):
        return np.where(np.eye(self.n), np.nan, data)

    def half(self, lower, diagonal):
        keep = np.tri(self.n, k=diagonal - 1, dtype=bool)
        return np.where(keep if lower else keep.T, self.symmetric, np.nan)

    def ragged(self, lower, diagonal):
        return [row[~np.isnan(row)].tolist() for row in self.half(lower, diagonal)]

    def arcs(self, labels, once=False):
        costs = (self.symmetric if once else self.matrix).tolist()
        pairs = ((i, j) for i in range(self.n) for j in range(self.n))
        return [(labels[i], labels[j], costs[i][j]) for i, j in pairs if i < j or i > j >= once * i]


def rows(data, **dialect):
    def write(path):
        with path.open("w", newline="") as file:
            csv.writer(file, **dialect).writerows(data)

    return write


def to_csv(frame, **options):
    return lambda path: frame.to_csv(path, **options)


def savetxt(data, **options):
    return lambda path: np.savetxt(path, data, **options)


def printed(text):
    return lambda path: path.write_text(text)


def beside(labels, data):
    return [[label, *row] for label, row in zip(labels, data, strict=True)]


def stops(c, data, names):
    return pd.DataFrame(dict(zip(names, (c.names, *data.T), strict=True)))


def clock(c):
    return [[f"{m // 60}:{m % 60:02}" for m in row] for row in c.matrix.astype(int).tolist()]


def whole(array):
    return np.array2string(array, threshold=10**6)


def layout(expected, labels, **writers):
    WRITERS.update({name: (expected, labels, write) for name, write in writers.items()})


layout(
    lambda c: c.points,
    None,
    points_csv=lambda c: rows(c.points.tolist()),
    points_savetxt=lambda c: savetxt(c.points),
    points_savetxt_header=lambda c: savetxt(c.points, header="x y"),
    points_savetxt_commas=lambda c: savetxt(c.points, header="x,y", delimiter=","),
    points_savetxt_ids=lambda c: savetxt(np.c_[1 : c.n + 1, c.points]),
    points_counted=lambda c: rows([[c.n], *beside(range(c.n), c.points), ["EOF"]], delimiter=" "),
    points_pandas_index=lambda c: to_csv(pd.DataFrame(c.points)),
    points_pandas_no_header=lambda c: to_csv(pd.DataFrame(c.points), header=False),
    points_pandas_named=lambda c: to_csv(pd.DataFrame(c.points, columns=["x", "y"])),
    points_pandas_printed=lambda c: printed(pd.DataFrame(c.points).to_string()),
    points_tuples=lambda c: printed(str(list(map(tuple, c.points.tolist())))),
    points_frame=lambda c: pd.DataFrame(c.points),
    points_columns=lambda c: {"x": c.points[:, 0].tolist(), "y": c.points[:, 1]},
)
layout(
    lambda c: c.points,
    "names",
    points_labelled=lambda c: rows(beside(c.names, c.points), delimiter="\t"),
    points_pandas_labels=lambda c: to_csv(pd.DataFrame(c.points, index=c.names)),
    points_wkt=lambda c: rows(
        [["name", "wkt"], *beside(c.names, [[f"POINT ({x} {y})"] for x, y in c.points])]
    ),
    points_records=lambda c: stops(c, c.points, ["name", "pos_x", "pos_y"]).to_dict("records"),
)
layout(
    lambda c: c.places,
    "names",
    places_pandas=lambda c: to_csv(stops(c, c.places, ["name", "lat", "lon"])),
    places_german=lambda c: to_csv(
        stops(c, c.places[:, ::-1], ["Ort", "Längengrad", "Breitengrad"]).assign(PLZ=c.ids),
        sep=";",
        decimal=",",
        index=False,
    ),
    places_one_cell=lambda c: rows(
        [["name", "lon/lat"], *beside(c.names, [[f"{b}, {a}"] for a, b in c.places])]
    ),
    places_frame=lambda c: stops(c, c.places, ["town", "gpsLat", "gpsLng"]).assign(height=c.ids),
    places_json=lambda c: stops(c, c.places, ["name", "lat", "lon"]).to_json,
)
layout(
    lambda c: c.matrix,
    None,
    matrix_csv=lambda c: rows(c.matrix.tolist()),
    matrix_savetxt=lambda c: savetxt(c.matrix),
    matrix_counted=lambda c: savetxt(c.matrix, header=str(c.n), comments=""),
    matrix_pandas=lambda c: to_csv(c.frame(c.matrix)),
    matrix_pandas_no_index=lambda c: to_csv(c.frame(c.matrix), index=False),
    matrix_pandas_no_header=lambda c: to_csv(c.frame(c.matrix), header=False),
    matrix_pandas_hollow=lambda c: to_csv(c.frame(c.hollow(c.matrix))),
    matrix_pandas_hollow_no_index=lambda c: to_csv(c.frame(c.hollow(c.matrix)), index=False),
    matrix_nan=lambda c: savetxt(c.hollow(c.matrix)),
    matrix_r=lambda c: rows(
        [["", *(f"V{i + 1}" for i in range(c.n))], *beside(range(1, c.n + 1), c.matrix)]
    ),
    matrix_list=lambda c: printed(str(c.matrix.tolist())),
    matrix_array=lambda c: printed(whole(c.matrix)),
    matrix_frame=lambda c: c.frame(c.hollow(c.matrix)),
)
layout(
    lambda c: c.matrix,
    "names",
    matrix_labelled=lambda c: to_csv(c.frame(c.matrix, c.names)),
    matrix_decimal_commas=lambda c: to_csv(c.frame(c.matrix, c.names), sep=";", decimal=","),
    matrix_shuffled=lambda c: to_csv(c.frame(c.hollow(c.matrix), c.names)[sorted(c.names)]),
    matrix_no_corner=lambda c: to_csv(c.frame(c.matrix, c.names), index_label=False, sep=" "),
    matrix_across=lambda c: to_csv(c.frame(c.hollow(c.matrix), c.names), index=False),
    matrix_down=lambda c: to_csv(c.frame(c.matrix, c.names), header=False),
    matrix_numbered_rows=lambda c: to_csv(pd.DataFrame(c.matrix, columns=c.names)),
    matrix_numbered_columns=lambda c: to_csv(pd.DataFrame(c.matrix, index=c.names)),
    matrix_label_column=lambda c: c.frame(c.matrix, c.names).reset_index(),
    matrix_nested=lambda c: c.frame(c.matrix, c.names).to_dict("index"),
)
layout(
    lambda c: c.matrix,
    "ids",
    matrix_ids=lambda c: to_csv(c.frame(c.matrix, c.ids)),
    matrix_ids_hollow=lambda c: to_csv(c.frame(c.hollow(c.matrix), c.ids)),
    matrix_ids_across=lambda c: to_csv(c.frame(c.matrix, c.ids), index=False),
    matrix_ids_corner=lambda c: to_csv(c.frame(c.matrix, c.ids), index_label="from"),
)
layout(
    lambda c: c.matrix.astype(int),
    "names",
    matrix_clock=lambda c: to_csv(c.frame(clock(c), c.names)),
    matrix_timedelta=lambda c: c.frame(c.matrix.astype(int).astype("m8[m]"), c.names),
    matrix_timedelta_csv=lambda c: to_csv(c.frame(c.matrix.astype(int).astype("m8[m]"), c.names)),
)
for gap in ("", "-", "NA"):
    layout(
        lambda c: c.symmetric,
        None,
        **{
            f"diagonal_{gap}": lambda c, gap=gap: to_csv(
                c.frame(c.hollow(c.symmetric)), na_rep=gap, header=False, index=False
            )
        },
    )


def triangles(*half):
    unlabelled = {
        "ragged": lambda c: rows(c.ragged(*half), delimiter=" "),
        "blank": lambda c: to_csv(c.frame(c.half(*half)), header=False, index=False),
        "nan": lambda c: savetxt(c.half(*half)),
        "pandas": lambda c: to_csv(c.frame(c.half(*half))),
        "pandas_no_index": lambda c: to_csv(c.frame(c.half(*half)), index=False),
        "lists": lambda c: c.ragged(*half),
    }
    labelled = {
        "labelled": lambda c: to_csv(c.frame(c.half(*half), c.names)),
        "across": lambda c: to_csv(c.frame(c.half(*half), c.names), index=False, na_rep="-"),
        "phylip": lambda c: rows([[c.n], *beside(c.names, c.ragged(*half))], delimiter="\t"),
        "frame": lambda c: c.frame(c.half(*half), c.names),
    }
    prefix = f"{'lower' if half[0] else 'upper'}_{'with' if half[1] else 'without'}_diagonal"
    for labels, writers in ((None, unlabelled), ("names", labelled)):
        layout(lambda c: c.symmetric, labels, **{f"{prefix}_{k}": w for k, w in writers.items()})


for lower in (True, False):
    for diagonal in (True, False):
        triangles(lower, diagonal)

layout(
    lambda c: c.matrix,
    "names",
    arcs_csv=lambda c: rows([("origin", "destination", "km"), *c.arcs(c.names)]),
    arcs_no_header=lambda c: rows(c.arcs(c.names)),
    arcs_pandas=lambda c: to_csv(pd.DataFrame(c.arcs(c.names), columns=["from", "to", "cost"])),
    arcs_stacked=lambda c: to_csv(c.frame(c.matrix, c.names).stack()),
    arcs_series=lambda c: c.frame(c.matrix, c.names).stack(),
    arcs_mapping=lambda c: {(a, b): cost for a, b, cost in c.arcs(c.names)},
)
layout(
    lambda c: c.symmetric,
    None,
    arcs_once=lambda c: rows([("source", "target", "w"), *c.arcs(range(c.n), once=True)]),
    arcs_savetxt=lambda c: savetxt(c.arcs(range(c.n), once=True), header="from to distance"),
    arcs_frame=lambda c: pd.DataFrame(c.arcs(range(c.n), once=True), columns=["i", "j", "dist"]),
)


def read_back(name, case, path):
    """Return whether the problem is the same, and all that the reader said."""
    expected, labels, make = WRITERS[name]
    source = make(case)
    if callable(source):
        source(path)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            problem = mh.load(path) if callable(source) else mh.TSP.from_table(source)
        except mh.InputError as error:
            return False, [str(error)]
    same = np.array_equal(problem.metric.data, expected(case))
    same &= (problem.coords is None) == name.startswith(("mat", "diag", "low", "up", "arcs"))
    if labels:
        same &= list(map(str, problem.labels)) == list(map(str, getattr(case, labels)))
    return same, [str(each.message) for each in caught]


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=int(os.environ.get("METAHEUR_FUZZ", "100")) // 50)
@given(n=st.integers(2, 60), seed=st.integers(0, 999))
@example(n=2, seed=1)
@example(n=3, seed=2)
@example(n=4, seed=3)
@example(n=5, seed=4)
@example(n=43, seed=5)
def test_it_reads_back_the_same_or_says_why_not(tmp_path, name, n, seed):
    same, said = read_back(name, Case(n, seed), tmp_path / "table")
    assert same or (said and n < SAME_FROM), said
