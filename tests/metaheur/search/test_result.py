import dataclasses
import json

import pytest

import metaheur as mh
from metaheur.search import Improvement


def test_a_saved_result_has_the_nodes_between_its_stops(tmp_path):
    graph = pytest.importorskip("networkx").path_graph("abcde")
    path = tmp_path / "route.json"
    mh.solve(mh.TSP.from_graph(graph, stops=["a", "d"], start="a")).save(path)
    assert json.loads(path.read_text())["walk"] == list("abcdcba")


def test_a_plot_does_not_magnify_a_rounding_error():
    pytest.importorskip("matplotlib")
    result = mh.solve(mh.TSP.from_coords([(0, 0), (1, 0.3), (0.2, 1), (2, 2)]))
    history = [Improvement(result.seconds / 2, 0, result.cost * (1 + 1e-12))]
    low, high = dataclasses.replace(result, history=history).plot().axes[-1].get_ylim()
    assert low < 0.99 * result.cost < 1.01 * result.cost < high
