"""Every method on every awkward sort of problem, against a recomputation."""

import itertools

import numpy as np
import pytest

import metaheur as mh
from support import brute_force, distances, edges, is_permutation, length, names

QUICK = {"gns": {"steps": 300}, "eax": {"population": 8}, "dual-sga": {"population": 10}}
QUICK["islands"] = {"interval": 2, "islands": 2}
SORTS = ["points", "duplicates", "equal", "open", "ends", "forbidden", "fixed", "backhauls"]
SORTS += ["asymmetric", "asymmetric ends", "asymmetric forbidden", "asymmetric fixed"]


def case(sort, n):
    """Return a problem, its matrix, whether it is closed, and a test of a route's constraints."""
    rng = np.random.default_rng(n)
    points = rng.random((n, 2))
    points = points[np.arange(n) // 3] if sort == "duplicates" else points
    matrix = np.full((n, n), 7.0) - 7 * np.eye(n) if sort == "equal" else distances(points)
    directed = "asymmetric" in sort
    if directed:
        matrix = (matrix + rng.normal(0, 0.1, (n, n))) * (1 - np.eye(n))
    if "forbidden" in sort:
        gaps = np.subtract.outer(np.arange(n), np.arange(n)) % n
        banned = (rng.random((n, n)) < 0.2) & ~np.isin(gaps, (0, 1, n - 1))
        matrix[banned if directed else banned | banned.T] = np.inf
    options, allowed = {}, lambda route: True
    if sort == "open":
        options = {"closed": False}
    elif "ends" in sort and n > 1:
        options, allowed = {"start": n - 1, "end": 0}, lambda r: (r[0], r[-1]) == (n - 1, 0)
    elif "fixed" in sort and n > 2:
        pairs = [(i, i + 1) for i in range(0, n - 1, 7)]
        wanted = {pair if directed else frozenset(pair) for pair in pairs}
        options, allowed = {"fixed_edges": pairs}, lambda r: wanted <= edges(r, directed)
    elif sort == "backhauls" and n > 1:
        late = set(range(max(1, 2 * n // 3), n))
        options = {"backhauls": late, "depot": 0}
        allowed = lambda r: r[0] == 0 and set(r[n - len(late) :]) == late  # noqa: E731
    as_matrix = directed or sort in ("equal", "forbidden")
    problem = (mh.TSP.from_matrix if as_matrix else mh.TSP.from_coords)(
        matrix if as_matrix else points, **options
    )
    return problem, matrix, "closed" not in options and "end" not in options, allowed


@pytest.mark.parametrize(("method", "sort"), list(itertools.product(names("method"), SORTS)))
def test_the_route_is_valid_and_its_cost_right(method, sort):
    for n in [*range(1, 9), 300]:
        problem, matrix, closed, allowed = case(sort, n)
        if method.startswith("genius") and not problem.symmetric:
            with pytest.raises(mh.UnsupportedError, match=r"symmetric costs.*auto"):
                mh.solve(problem, method)
            continue
        result = mh.solve(problem, method, iterations=4, seed=1, **QUICK.get(method, {}))
        assert is_permutation(result.solution, n)
        assert allowed(result.solution)
        assert result.cost == pytest.approx(length(matrix, result.solution, closed))
        assert np.isfinite(result.cost)


@pytest.mark.parametrize("sort", SORTS)
def test_auto_is_exact_on_small_problems_and_the_bound_holds(sort):
    for n in range(1, 8):
        problem, matrix, closed, allowed = case(sort, n)
        assert mh.solve(problem).cost == pytest.approx(brute_force(matrix, closed, allowed))
    for n in (11, 40):
        result = mh.solve(case(sort, n)[0], bound=True, seed=1)
        assert result.lower_bound <= result.cost
        assert "asymmetric" in sort or result.lower_bound >= 0.95 * result.cost


@pytest.mark.parametrize("method", names("method"))
def test_the_result_is_never_worse_than_the_initial_route_and_repeats(method):
    problem = case("points", 80)[0]
    good = mh.solve(problem, seed=1)
    settings = {"iterations": 3, "seed": 2, **QUICK.get(method, {})}
    assert mh.solve(problem, method, initial=good, **settings).cost <= good.cost
    assert len({tuple(mh.solve(problem, method, **settings).solution) for _ in range(2)}) == 1
