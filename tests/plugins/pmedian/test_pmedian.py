import csv
import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaheur as mh
from metaheur import testing
from metaheur_pmedian import PMedian


def cost(distances, sites):
    return distances[:, list(sites)].min(axis=1).sum()


@given(st.integers(1, 15), st.integers(1, 9), st.integers(0, 999), st.data())
def test_the_descent_ends_where_no_swap_gains(users, sites, seed, data):
    distances = np.random.default_rng(seed).integers(-5, 30, (users, sites))
    search = mh.Search(PMedian(distances, data.draw(st.integers(1, sites))), seed=seed)
    solution = search.start()
    first = solution.sites
    search.perturbation()(solution)
    search.local_search()(solution)
    chosen = set(solution.sites)
    assert solution.cost == cost(distances, chosen)
    for closing, opening in itertools.product(chosen, set(range(sites)) - chosen):
        assert cost(distances, chosen - {closing} | {opening}) >= solution.cost
    solution.rollback()
    assert (solution.sites, solution.cost) == (first, cost(distances, first))


@pytest.mark.parametrize("method", ["auto", "ils", "vns", "gns", "gils", "dpx"])
def test_the_general_loops_find_a_small_optimum(method):
    distances = np.random.default_rng(1).random((25, 10))
    best = min(cost(distances, sites) for sites in itertools.combinations(range(10), 3))
    settings = {"steps": 300} if method == "gns" else {}
    result = mh.solve(PMedian(distances, 3), method, iterations=30, seed=1, **settings)
    assert result.cost == pytest.approx(best)


def test_the_contract_and_bad_input():
    problem = PMedian(np.random.default_rng(1).random((9, 9)), 3)
    testing.check_problem(problem)
    for sites in ([0, 1], [0, 1, 1], [0, 1, 9]):
        with pytest.raises(mh.InputError):
            problem.solution(sites)
    with pytest.raises(mh.InputError, match="p must be"):
        PMedian(np.ones((3, 3)), 4)


def test_distances_are_shortest_paths_and_the_last_edge_counts(tmp_path):
    (tmp_path / "a.txt").write_text("3 4 1\n1 2 1\n2 3 0\n1 3 50\n2 1 7\n")
    problem = mh.load(tmp_path / "a.txt", problem="p-median")
    assert problem.network.distances.tolist() == [[0, 7, 7], [7, 0, 0], [7, 0, 0]]


@pytest.mark.parametrize("name", ["pmed1", "pmed2", "pmed5", "pmed9"])
def test_published_optima(cli, data, name):
    with (data / "pmed" / "optima.csv").open() as file:
        optimum = next(int(row["optimum"]) for row in csv.DictReader(file) if row["name"] == name)
    options = ("--problem", "p-median", "--method", "vns", "--seed", 1, "--json")
    assert json.loads(cli("solve", data / "pmed" / f"{name}.txt", *options)[1])["cost"] == optimum
