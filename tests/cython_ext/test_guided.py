import numpy as np
import pytest

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_kernels.construction.construct import random_greedy, random_greedy_tours
from metaheur_kernels.eax import EdgeAssembly
from metaheur_kernels.geometry.neighbours import by_quadrant
from metaheur_kernels.kicks import LongEdgeDoubleBridge
from metaheur_kernels.local_search import ThreeOpt
from metaheur_kernels.local_search.guided import GuidedDescent
from metaheur_kernels.rng import Rng
from support import edges

RNG = np.random.default_rng(1)
POINTS = RNG.random((60, 2))
PROBLEMS = {
    "points": mh.TSP.from_coords(POINTS),
    "fixed": mh.TSP.from_coords(POINTS, fixed_edges=[(0, 1), (2, 3)], start=5, end=9),
    "asymmetric": mh.TSP.from_matrix(RNG.integers(1, 1000, (60, 60))),
}


def parts(problem):
    search = mh.Search(problem, seed=1)
    context, lists = (problem.costs, search.clock), candidates(search)
    descent = GuidedDescent(*context, lists, ThreeOpt(*context, lists))
    return search, descent, LongEdgeDoubleBridge(*context, search.rng, lists, 8)


@pytest.mark.parametrize("sort", PROBLEMS)
def test_kicks_gain_and_never_lose(sort):
    search, descent, kick = parts(problem := PROBLEMS[sort])
    tour = search.constructor()()
    descent(tour)
    costs = [tour.cost]
    for _ in range(40):
        descent.iterate(tour, kick, 5)
        costs.append(tour.cost)
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]
    assert costs[-1] == pytest.approx(problem.evaluate(problem.decode(tour)))


@pytest.mark.parametrize("sort", PROBLEMS)
def test_the_first_tour_gets_the_plain_descent_and_the_others_one_nearly_as_good(sort):
    search, descent, _ = parts(problem := PROBLEMS[sort])
    construct, plain = search.constructor(), search.local_search("three-opt")
    tours = [construct() for _ in range(20)]
    twins = [tour.copy() for tour in tours]
    descent.descend(tours)
    for twin in twins:
        plain(twin)
    assert list(tours[0]) == list(twins[0])
    assert all(tour.cost == problem.recompute(tour) for tour in tours)
    assert sum(tour.cost for tour in tours) < 1.15 * sum(twin.cost for twin in twins)


def test_the_kicks_end_at_the_deadline():
    search, descent, kick = parts(PROBLEMS["points"])
    tour = search.constructor()()
    search.clock.deadline = search.elapsed + 0.01
    descent.iterate(tour, kick, 2**62)
    assert search.clock.over


def test_what_belongs_to_another_problem_is_refused():
    (search, descent, kick), (other, _, other_kick) = map(parts, list(PROBLEMS.values())[:2])
    tour = search.constructor()()
    with pytest.raises(ValueError, match="another problem"):
        descent.descend([tour, other.constructor()()])
    with pytest.raises(ValueError, match="another problem"):
        descent.iterate(tour, other_kick, 1)
    descent.iterate(tour, kick, 1)  # Nothing is left locked.


def test_the_kick_prefers_long_edges():
    search, descent, kick = parts(problem := PROBLEMS["points"])
    descent(tour := search.constructor()())
    cut = []
    for _ in range(50):
        kick(kicked := tour.copy())
        cut += [problem.metric.distance(*edge) for edge in edges(tour) - edges(kicked)]
    assert np.mean(cut) > 1.3 * tour.cost / len(tour)


def test_the_quick_lists_have_the_nearest_of_each_quadrant():
    rows = by_quadrant(PROBLEMS["points"].costs, 2)
    for city, offsets in enumerate(POINTS - POINTS[:, None]):
        ranked, nearest = np.argsort(np.hypot(*offsets.T))[1:], set()
        for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            nearest.update(ranked[(np.sign(offsets[ranked]) == signs).all(axis=1)][:2])
        assert set(rows[city]) - {-1} == nearest


@pytest.mark.parametrize("sort", PROBLEMS)
def test_a_batch_of_random_greedy_tours_is_as_if_built_one_by_one(sort):
    lists = candidates(mh.Search(PROBLEMS[sort]))
    rng = Rng(1)
    alone = [mh.Tour(lists.costs, random_greedy(lists, rng, 0.2)) for _ in range(4)]
    assert [*map(list, random_greedy_tours(lists, Rng(1), 0.2, 4))] == [*map(list, alone)]


@pytest.mark.parametrize("sort", PROBLEMS)
def test_edge_assembly_runs_until_it_has_beaten_the_best_member(sort):
    search, lists = mh.Search(problem := PROBLEMS[sort]), candidates(mh.Search(problem))
    tours = random_greedy_tours(lists, Rng(1), 0.2, 12)
    best = min(tour.cost for tour in tours)
    EdgeAssembly(lists, search.clock, Rng(1), 10, 1).converge(tours)
    assert max(tour.cost for tour in tours) < best
    assert all(tour.cost == problem.recompute(tour) for tour in tours)
