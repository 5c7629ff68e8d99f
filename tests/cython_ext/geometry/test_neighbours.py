import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_tsp import Nearest, Quadrant
from support import instance


@given(
    st.integers(1, 120),
    st.sampled_from(["euclidean", "manhattan", "chebyshev", "great-circle"]),
    st.sampled_from([3, 80]),
    st.integers(0, 1000),
)
def test_nearest_candidates_match_a_full_scan(n, metric, grid, seed):
    points = np.random.default_rng(seed).integers(0, grid, (n, 2))
    problem = mh.TSP.from_coords(points, metric)
    lists = candidates(mh.Search(problem), Nearest(count=6))
    for a in range(n):
        expected = sorted(problem.metric.distance(a, b) for b in range(n) if b != a)[:6]
        assert [problem.metric.distance(a, b) for b in lists.of(a)] == pytest.approx(expected)


def test_quadrant_candidates_hold_the_nearest_of_each_quadrant():
    rng = np.random.default_rng(3)
    points = rng.random((300, 2)) + 50 * rng.integers(0, 2, (300, 2))
    lists = candidates(mh.Search(mh.TSP.from_coords(points)), Quadrant(count=8))
    for a, point in enumerate(points):
        offsets = points - point
        by_distance = np.argsort(np.hypot(*offsets.T))[1:]
        for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            inside = by_distance[(np.sign(offsets[by_distance]) == signs).all(axis=1)]
            assert set(inside[:2]) <= set(lists.of(a))


def test_asymmetric_candidates_list_both_directions():
    problem, matrix = instance("asymmetric", 30)
    np.fill_diagonal(matrix, np.inf)
    lists = candidates(mh.Search(problem), Nearest(count=5))
    for a in range(30):
        assert list(matrix[a, lists.of(a)]) == sorted(matrix[a])[:5]
        assert list(matrix[lists.of(a, incoming=True), a]) == sorted(matrix[:, a])[:5]
