"""Damaged files must load or raise InputError. Set METAHEUR_FUZZ for more examples."""

import contextlib
import io
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import metaheur as mh

pytestmark = pytest.mark.filterwarnings("ignore::metaheur.MetaheurWarning")
many = settings(max_examples=int(os.environ.get("METAHEUR_FUZZ", "400")))

INPUTS = Path(__file__).parents[3] / "inputs"
ARRAY = io.BytesIO()
np.save(ARRAY, np.arange(8.0).reshape(4, 2))
PROBLEMS = [
    *(path.read_bytes()[:700] for path in sorted(INPUTS.iterdir()) if path.suffix != ".json"),
    b"DIMENSION:3\nEDGE_WEIGHT_TYPE:EXPLICIT\nEDGE_WEIGHT_FORMAT:UPPER_ROW\n"
    b"EDGE_WEIGHT_SECTION\n1 2\n3\nFIXED_EDGES_SECTION\n1 2\n-1\n",
    b"3 2 1\n1 2 5\n2 3 4\n",
    b",a,b\na,0,1\nb,2,0\n",
    ARRAY.getvalue(),
]
TOURS = [
    b"TYPE: TOUR\nTOUR_SECTION\n1\n2\n3\n-1\nEOF\n",
    b"order,label,position\n1,a,0\n2,b,1\n3,c,2\n",
    b"label,x\na,1\nb,2\nc,3\n",
    b'{"version": 1, "solution": [0, 1, 2], "labels": ["a", "b", "c"]}',
]
PIECES = st.sampled_from(
    [*(bytes([c]) for c in b'\n\t ,;"#-.:01[{\xff\x00'), b"", b"nan", b"inf", b"1e999", b"9" * 30]
) | st.binary(max_size=4)


@st.composite
def damaged(draw, samples):
    data = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        cut = draw(st.sampled_from([0, 1, 2, 5, 30, 1000]))
        data = data[:start] + draw(PIECES) + data[start + cut :]
    return data


@many
@given(
    damaged(PROBLEMS),
    st.sampled_from([{}, {}, {"table": "points"}, {"table": "matrix"}, {"problem": "p-median"}]),
)
def test_problems(tmp_path, data, options):
    (tmp_path / "file").write_bytes(data)
    try:
        problem = mh.load(tmp_path / "file", **options)
    except mh.InputError as error:
        assert str(error).startswith(str(tmp_path / "file"))
        return
    with contextlib.suppress(mh.InfeasibleError):
        assert np.isfinite(float(mh.solve(problem, iterations=1, seed=1).cost))


@many
@given(damaged(TOURS))
def test_tours(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    problem = mh.TSP.from_coords({"a": (0, 0), "b": (1, 0), "c": (0, 1)})
    with contextlib.suppress(mh.InputError):
        assert sorted(mh.load_solution(tmp_path / "file", problem)) == [0, 1, 2]
