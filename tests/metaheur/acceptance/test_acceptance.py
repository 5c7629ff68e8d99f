import math
from types import SimpleNamespace

import pytest

import metaheur as mh
from metaheur import acceptance
from support import instance


def costing(cost):
    return SimpleNamespace(cost=cost)


def search_on_square(side=1, **limits):
    """A search whose best tour has four edges, each of length `side`."""
    problem = mh.TSP.from_coords([[0, 0], [side, 0], [side, side], [0, side]])
    search = mh.Search(problem, seed=1, **limits)
    search.report(problem.solution(range(4)))
    return search


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("better", [True, False, False]),
        ("better-or-equal", [True, True, False]),
        ("always", [True, True, True]),
    ],
)
def test_simple_rules(name, verdicts):
    accept = search_on_square().acceptance(name)
    assert [accept(costing(cost), 5) for cost in (4, 5, 6)] == verdicts


@pytest.mark.parametrize("side", [0.001, 1000])
def test_annealing_accepts_at_the_boltzmann_rate_on_any_scale(side):
    accept = search_on_square(side).acceptance(acceptance.Annealing(temperature=0.5))
    rate = sum(accept(costing(4.5 * side), 4 * side) for _ in range(5000)) / 5000
    assert rate == pytest.approx(math.exp(-1), abs=0.02)


def test_the_threshold_falls_to_zero():
    search = search_on_square(iterations=10)
    accept = search.acceptance(acceptance.Threshold(threshold=1))
    assert [accept(costing(5.55), 5) for _ in search.loop()] == [True] * 4 + [False] * 6


def test_record_to_record_compares_with_the_best():
    accept = search_on_square().acceptance(acceptance.RecordToRecord(deviation=0.5))
    assert [accept(costing(cost), 100) for cost in (4.5, 4.6)] == [True, False]


def test_late_acceptance_forgets_after_its_length():
    accept = search_on_square().acceptance(acceptance.LateAcceptance(length=2))
    steps = [(5, 10), (9, 5), (3, 9), (4, 3), (9.5, 4)]
    assert [accept(costing(new), old) for new, old in steps] == [True, True, True, True, False]


def test_restart_replaces_the_candidate_after_stagnation():
    search = mh.Search(instance("points", 50)[0], seed=1)
    tour, accept = search.start(), search.acceptance(acceptance.Restart(patience=3))
    before = list(tour)
    assert [accept(tour, tour.cost) for _ in range(3)] == [False, False, True]
    assert list(tour) != before
