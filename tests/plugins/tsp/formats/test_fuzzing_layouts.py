"""Damaged tables, JSON, GPX, workbooks and tours load or raise InputError.

Set METAHEUR_FUZZ for more examples.
"""

import contextlib
import io
import json
import os
import random
import re
import zipfile

import numpy as np
import openpyxl
import pytest

import metaheur as mh

pytestmark = pytest.mark.filterwarnings("ignore::metaheur.MetaheurWarning")
EXAMPLES = int(os.environ.get("METAHEUR_FUZZ", "400"))

POINT = {"type": "Feature", "id": 1, "properties": {"name": "a"}}
POINT["geometry"] = {"type": "Point", "coordinates": [1, 2]}
PROBLEMS = [
    ",a,b,c,d\n,km,km,km,km\na,,1,2,3\nb,1,,4,5\nc,2,4,,6\nd,3,5,6,\nTotal,6,10,12,14\n",
    "4\na\nb 1\nc 2 3\nd 4 5 6\nEOF\n",
    "0,1,2,3\n,0,4,5\n,,0,6\n,,,0\n",
    "a,b,c\n0:00,1:10,2:00\n1:10,0:00,0:05\n2:00,0:05,0:00\n",
    "from,to,km,min\na,b,1,2\nb,c,3,4\nc,a,5,6\n",
    "source,target,cost\n1,2,1\n2,3,3\n3,1,5\nTotal,,9\n",
    "name;Breite;Länge;latest;after\na;47°15'N;8,5;9:30;\nb;1°2'3\"S;9,5;;a\nTotal;1;2;;\n",
    'name,geom,at\na,POINT (1 2),"1.5, 2"\nb,POINT (3 4),"3.5, 4"\n',
    ",0,1\n0,5,7\n1,2,9\n2,8,8\n",
    "[[0, 1, None, 2],\n [1, 0, 2, 3],\n [4, 5, 0, 6],\n [7, 8, 9, 0]]",
    json.dumps({"type": "FeatureCollection", "features": [POINT, POINT]}),
    json.dumps({"code": "Ok", "durations": [[0, 1], [None, 0]], "sources": [{"name": "a"}] * 2}),
    json.dumps({"name": ["a", "b"], "lat": [1, 2], "lon": [3, 4]}),
    json.dumps({"a": {"b": 1, "c": 2}, "b": {"c": 3}}),
    json.dumps([{"x": 1, "y": 2}, {"x": 3, "y": 4}]),
    '<gpx><wpt lat="1" lon="2"><name>a</name></wpt><rte><rtept lat="3" lon="4"/></rte></gpx>',
]
TOURS = ["3\n0 2 1\n", "3 3\n0 2 5\n2 1 5\n1 0 5\n", "Path\na\nc\nb\na\n", ",0\n0,a\n1,c\n2,b\n"]
PIECES = [*'\n\t ,;"#-.:01[]{}()<°aN²', "", "nan", "inf", "1e999", "9" * 400, "null", "[]", "{}"]
PIECES += ["true", "Total", "x", "y", "\n\n", "-inf", '""', "\\ud800", "\\u0000"]
OPTIONS = [
    *[{}] * 6,
    *({"table": table} for table in ("points", "places", "matrix", "triangle", "arcs")),
    *({"columns": columns} for columns in ("1", "2,3", "1,2,3", "0,1", "from,to,km", "at")),
    {"metric": "great-circle"},
    {"constraints": True},
]


def damaged(text, rng):
    """Replace a few runs of words and marks, and now and then drop a line."""
    tokens = re.findall(r"\w+|\W", text)
    for _ in range(rng.randrange(4)):
        start = rng.randrange(len(tokens) + 1)
        tokens[start : start + rng.choice([0, 1, 1, 1, 2, 3, 8, 1000])] = [rng.choice(PIECES)]
    return "".join(line for line in "".join(tokens).splitlines(True) if rng.random() > 0.05)


def check(path, options):
    try:
        problem = mh.load(path, **options)
    except mh.InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert len(problem.labels) == problem.n == problem.reading.stops
        assert not np.isnan(problem.metric.data).any()


def test_text(tmp_path):
    rng = random.Random(1)
    for _ in range(EXAMPLES):
        (tmp_path / "file").write_text(damaged(rng.choice(PROBLEMS), rng), "utf-8")
        check(tmp_path / "file", rng.choice(OPTIONS))


def test_workbooks(tmp_path):
    book, saved, rng = openpyxl.Workbook(), io.BytesIO(), random.Random(1)
    for row in (["name", "lat", "lon"], ["a", 1, 2.5], ["b", 3, 4]):
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for _ in range(EXAMPLES // 20):
        victim = rng.choice([*parts, *["xl/worksheets/sheet1.xml"] * 9])
        with zipfile.ZipFile(tmp_path / "file.xlsx", "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, damaged(text, rng) if name == victim else text)
        check(tmp_path / "file.xlsx", {})


def test_tours(tmp_path):
    rng, problem = random.Random(1), mh.TSP.from_coords({"a": (0, 0), "b": (1, 0), "c": (0, 1)})
    for _ in range(EXAMPLES // 2):
        (tmp_path / "file").write_text(damaged(rng.choice(TOURS), rng), "utf-8")
        with contextlib.suppress(mh.InputError):
            assert sorted(mh.load_solution(tmp_path / "file", problem)) == [0, 1, 2]
