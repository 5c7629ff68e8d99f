"""Bad arguments from Python raise; they never reach unchecked code."""

import _thread
import threading

import numpy as np
import pytest

import metaheur as mh
from metaheur import moves
from metaheur.tsp import candidates
from metaheur_kernels import kicks
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.construction import construct
from metaheur_kernels.costs import Costs
from metaheur_kernels.geometry import neighbours
from metaheur_kernels.geometry.metric import Metric
from metaheur_kernels.local_search import OrOpt, TwoOpt
from metaheur_kernels.local_search.lin_kernighan import LinKernighan
from metaheur_kernels.rng import Rng
from support import instance, is_permutation

PROBLEM, OTHER = instance("points", 6)[0], instance("asymmetric", 6)[0]
COSTS, CLOCK = PROBLEM.costs, Clock()
NEAR = candidates(mh.Search(PROBLEM))

CASES = {
    "6": lambda tour: tour.next(6),
    "-1": lambda tour: tour.previous(-1),
    "out of range": lambda tour: tour[6],
    "twice": lambda tour: tour.assign([0, 1, 2, 3, 4, 4]),
    "has 3 cities": lambda tour: tour.assign([0, 1, 2]),
    "whole numbers": lambda tour: tour.assign([0.5, 1, 2, 3, 4, 5]),
    "flat": lambda tour: tour.assign([[0, 1, 2], [3, 4, 5]]),
    "4294967296": lambda tour: tour.touch([2**32]),
    "outside": lambda tour: moves.two_opt(tour, 0, 99),
    "in the path": lambda tour: moves.or_opt(tour, 1, 3, 2),
    "just before": lambda tour: moves.or_opt(tour, 1, 3, 0),
    "four different": lambda tour: moves.double_bridge(tour, 1, 2, 3, 1),
    "Tour": lambda tour: moves.swap(None, 0, 1),
    "another problem": lambda tour: TwoOpt(COSTS, CLOCK, NEAR)(OTHER.solution(range(6))),
    "candidates belong": lambda tour: TwoOpt(OTHER.costs, CLOCK, NEAR),
    "length": lambda tour: OrOpt(COSTS, CLOCK, NEAR, 0),
    "depth": lambda tour: LinKernighan(COSTS, CLOCK, NEAR, 500, [1], 0),
    "breadth": lambda tour: LinKernighan(COSTS, CLOCK, NEAR, 5, [1000], 0),
    "k must": lambda tour: kicks.KChange(COSTS, CLOCK, Rng(), 1),
    "6 rows": lambda tour: Candidates(COSTS, [[1]]),
    "incoming": lambda tour: Candidates(OTHER.costs, [[1]] * 6),
    "no coordinates": lambda tour: construct.space_filling(OTHER.costs),
    "among": lambda tour: neighbours.in_space(COSTS, CLOCK, [0], [7], 3),
    "fixed edge": lambda tour: Costs(PROBLEM.metric, False, [(0, 1), (0, 2), (0, 3)]),
    "group": lambda tour: Costs(PROBLEM.metric, False, (), [0, 1]),
    "square": lambda tour: Metric("matrix", np.ones((2, 3))),
    "range": lambda tour: Rng().randrange(0),
    "argument": lambda tour: mh.Tour.__new__(mh.Tour),
}


@pytest.mark.parametrize("message", CASES)
def test_bad_arguments_raise(message):
    tour = PROBLEM.solution(range(6))
    with pytest.raises((ValueError, TypeError, IndexError), match=message):
        CASES[message](tour)
    assert list(tour) == list(range(6))


def slow_descent():
    """Return a search, a tour, and a descent that would take hours on it."""
    search = mh.Search(mh.TSP.from_coords(np.random.default_rng(0).random((5000, 2))), seed=1)
    endless = mh.component("local_search", "lk", depth=63, breadth=[64] * 63, or_depth=63)
    return search, search.start(), search.local_search(endless)


def test_a_tour_in_use_by_a_kernel_refuses_other_threads():
    search, tour, improve = slow_descent()
    worker = threading.Thread(target=improve, args=(tour,))
    worker.start()
    try:
        with pytest.raises(RuntimeError, match="another thread"):
            while worker.is_alive():
                tour.next(0)
    finally:
        search.stop()
        worker.join()


def test_ctrl_c_reaches_a_running_kernel_and_leaves_the_tour_whole():
    search, tour, improve = slow_descent()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, _thread.interrupt_main).start()
        improve(tour)
    assert is_permutation(tour, 5000)
    assert tour.cost == pytest.approx(search.problem.evaluate(list(tour)))
