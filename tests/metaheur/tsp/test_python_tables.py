"""Mappings, condensed and sparse matrices, missing values, and graphs."""

import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import metaheur as mh

pytestmark = pytest.mark.filterwarnings("error::metaheur.MetaheurWarning")

INF = math.inf
ROADS = [[0, 1, INF], [2, 0, 0], [4, 5, 0]]
WITH_NONE = [[None, 1, None], [2, None, 0], [4, 5, None]]
ARCS = {(0, 1): 1, (1, 0): 2, (1, 2): 0, (2, 0): 4, (2, 1): 5}


@pytest.mark.parametrize(
    "source",
    [
        WITH_NONE,
        np.array(WITH_NONE),
        [[pd.NA if cost is None else cost for cost in row] for row in WITH_NONE],
        pd.DataFrame(WITH_NONE),
        pd.DataFrame(WITH_NONE).astype("Int64"),
        dict(enumerate(WITH_NONE)),
        ARCS,
        ARCS | {(0, 2): None},
        {0: {1: 1}, 1: {0: 2, 2: 0}, 2: {0: 4, 1: 5}},
        {"from": [a for a, _ in ARCS], "to": [b for _, b in ARCS], "cost": list(ARCS.values())},
        sparse.coo_array((list(ARCS.values()), np.transpose(list(ARCS)))),
        sparse.csr_matrix((list(ARCS.values()), np.transpose(list(ARCS)))),
    ],
    ids=lambda source: type(source).__name__,
)
def test_no_road(source):
    problem = mh.TSP.from_matrix(source)
    assert (problem.metric.data.tolist(), list(problem.labels)) == (ROADS, [0, 1, 2])


@pytest.mark.parametrize("n", [2, 3, 4, 25])
def test_halves(n):
    costs = pdist(np.random.default_rng(n).random((n, 2)))
    full = squareform(costs)
    pairs = dict(zip(itertools.combinations(range(n), 2), costs, strict=True))
    for source in (costs, costs.tolist(), pairs, sparse.csr_array(np.triu(full))):
        assert np.array_equal(mh.TSP.from_matrix(source).metric.data, full)
    assert np.array_equal(mh.TSP.from_matrix(np.tril(full), table="triangle").metric.data, full)


def test_mappings_of_points():
    points = [[0, 5], [1, 7], [2, 9], [3, 4]]
    columns = {"name": list("abcd"), "y": [5, 7, 9, 4], "x": range(4)}
    records = {name: {"x": x, "y": y} for name, (x, y) in zip("abcd", points, strict=True)}
    for source in (columns, records, pd.DataFrame(columns).to_dict()):
        problem = mh.TSP.from_coords(source)
        assert (problem.coords.tolist(), problem.labels) == (points, list("abcd"))
    assert mh.TSP.from_coords({"x": (0, 1), "y": (2, 3)}).labels == ["x", "y"]
    with pytest.warns(mh.MetaheurWarning, match="columns or points"):
        assert mh.TSP.from_coords({"x": [0, 1, 2], "y": [5, 7, 9]}).coords.tolist() == points[:3]
    wide = np.c_[np.ones((4, 2)), points]
    assert mh.TSP.from_coords(wide, columns=[2, 3]).coords.tolist() == points


@pytest.mark.parametrize(
    ("make", "data", "message"),
    [
        ("from_matrix", [1, 2, 3, 4], "condensed"),
        ("from_matrix", sparse.coo_array((10**6, 10**6)), "limit"),
        ("from_matrix", {(i, -i): 1 for i in range(20_000)}, "limit"),
        ("from_matrix", {("a", "b"): "far"}, "'far'"),
        ("from_matrix", [[0, 1, 2], [1, 0], [2, 3, 0]], "row 1"),
        ("from_coords", {"x": [1, 2, 3, 4], "y": [1, 2, 3, 4, 5]}, "column y has 5 rows"),
        ("from_coords", pd.DataFrame({"x": [1, None], "y": [1, 2]}), "row 1: x is missing"),
        ("from_coords", pd.DataFrame({"from": [1], "to": [2], "cost": [3]}), "arcs"),
        ("from_graph", ROADS, "networkx graph"),
        ("from_graph", nx.Graph([(0, 1, {"length": 2})]), "length.*weight="),
        ("from_graph", nx.Graph([(0, 1, {"weight": 2}), (1, 2)]), "from 1 to 2 has no weight"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_data_is_refused(make, data, message):
    with pytest.raises(mh.InputError, match=message):
        getattr(mh.TSP, make)(data)


def test_a_graph_without_stops_keeps_to_its_edges():
    graph = nx.DiGraph([(a, b, {"weight": cost}) for (a, b), cost in ARCS.items()])
    assert mh.TSP.from_graph(graph).metric.data.tolist() == ROADS
    result = mh.solve(mh.TSP.from_graph(nx.cycle_graph("abcde"), start="c"))
    assert (result.cost, "".join(result.walk)) in ((5, "cdeabc"), (5, "cbaedc"))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("closed", [True, False])
def test_stops_on_a_road_network(kind, closed):
    rng, graph = np.random.default_rng(1), kind()
    for a, b in list(nx.grid_2d_graph(6, 6).to_directed().edges) * 2:
        graph.add_edge(a, b, length=rng.integers(0, 9) / 10)
    stops = [(0, 0), (5, 5), (2, 3), (0, 4), (4, 1)]
    far = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
    best = min(
        sum(far[a][b] for a, b in itertools.pairwise([stops[2], *order, *stops[2:3] * closed]))
        for order in itertools.permutations(stops[:2] + stops[3:])
    )
    problem = mh.TSP.from_graph(graph, "length", stops=stops, start=(2, 3), closed=closed)
    result = mh.solve(pickle.loads(pickle.dumps(problem)))
    assert result.cost == pytest.approx(best)
    assert nx.path_weight(graph, result.walk, "length") == pytest.approx(best)
    assert (result.walk[0], result.walk[-1]) == ((2, 3), result.labels[0 if closed else -1])
    assert set(stops) <= set(result.walk)


def test_integer_nodes_are_not_positions():
    problem = mh.TSP.from_graph(nx.path_graph(9), stops=[8, 2, 1], start=1, end=8)
    assert mh.solve(problem).walk == list(range(1, 9))


def test_bad_stops():
    graph = nx.Graph([("mill", "farm"), ("quay", "pier")])
    with pytest.raises(mh.InputError, match="did you mean 'mill'"):
        mh.TSP.from_graph(graph, stops=["mil"])
    with pytest.raises(mh.InputError, match="not one of the stops"):
        mh.TSP.from_graph(graph, stops=["mill"], start="farm")
    with pytest.raises(mh.InfeasibleError, match="no path joins mill and pier"):
        mh.TSP.from_graph(graph, stops=["mill", "pier"])
    with pytest.raises(mh.InputError, match="cost -1"):
        mh.TSP.from_graph(nx.Graph([(0, 1, {"weight": -1})]), stops=[0, 1])
