"""Small tours: short independent runs, until they agree on the best.

Runs of iterated Lin-Kernighan and of edge assembly take turns, since they miss the optimum on
different instances. An easy instance ends after two runs, and on a hard one they grow. A run
takes about a millisecond, so it calls the kernels itself, and binds no components.
"""

import functools
import math
from typing import Any

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.construction.construct import random_greedy
from metaheur_kernels.eax import EdgeAssembly
from metaheur_kernels.kicks import DoubleBridge
from metaheur_kernels.local_search.lin_kernighan import LinKernighan

MOST_CITIES = 250

_MOST_RUNS = 10
# Each pair of runs is this many times as large as the one before.
_GROWTH = 1.4
_KICKS_A_CITY, _MEMBERS_A_CITY = 0.3, 0.1
_FEWEST_MEMBERS, _CHILDREN = 8, 5
# Up to this size a descent is mostly optimal by itself, and every run is a few kicks.
_TINY_CITIES, _TINY_KICKS_A_CITY = 30, 0.1
# Above this size, with asymmetric costs, or where they are so brief, two runs too often end in
# the same trap.
_EASY_CITIES = 110
_DEPTH, _SKIP = 25, 0.3


def run_until_agreed(search: mh.Search) -> bool:
    """Report the best of the runs, and return whether they agreed. Each is an iteration."""
    problem: mh.TSP = search.problem
    quorum = 2 if problem.symmetric and _TINY_CITIES < problem.size <= _EASY_CITIES else 3
    ends = []
    for turn in range(_MOST_RUNS):
        run, size = _Run(search, _lists(search, turn)), problem.size * _GROWTH ** (turn // 2)
        if problem.size <= _TINY_CITIES:
            ends.append(run.kick(_TINY_KICKS_A_CITY * size))
        elif turn % 2 == 0:
            ends.append(run.kick(_KICKS_A_CITY * size))
        else:
            ends.append(run.breed(max(_FEWEST_MEMBERS, _MEMBERS_A_CITY * size)))
        search.add_iterations(1)
        if ends.count(search.best_cost) >= quorum:
            return True
        if search.stopped:
            break
    return False


class _Run:
    """One run, which knows nothing of the others. It returns the cost at which it ends."""

    def __init__(self, search: mh.Search, lists: Candidates) -> None:
        self._search, self._lists = search, lists
        self._context = search.problem.costs, search.clock

    def kick(self, kicks: float) -> float:
        """Run iterated Lin-Kernighan."""
        search, improve = self._search, self._descent(breadth=2)
        kick = DoubleBridge(*self._context, search.rng)
        tour = self._local_optimum(improve)
        cost = tour.cost
        for _ in range(math.ceil(kicks)):
            if search.halted:
                break
            tour.commit()
            kick(tour)
            improve(tour)
            if tour.cost <= cost:
                cost = tour.cost
                search.report(tour)
            else:
                tour.rollback()
        return cost

    def breed(self, members: float) -> float:
        """Run edge assembly until no member gains."""
        search, improve = self._search, self._descent(breadth=1)
        tours = [self._local_optimum(improve) for _ in range(round(members)) if not search.halted]
        assembly = EdgeAssembly(self._lists, search.clock, search.rng, _CHILDREN, 1)
        assembly.count(tours)
        while assembly.generation(tours):
            search.report(min(tours, key=lambda tour: tour.cost))
            search.rng.shuffle(tours)
        return min((tour.cost for tour in tours), default=math.inf)

    def _descent(self, breadth: int) -> LinKernighan:
        return LinKernighan(*self._context, self._lists, _DEPTH, [breadth], 1)

    def _local_optimum(self, improve: LinKernighan) -> mh.Tour:
        search = self._search
        tour: mh.Tour = search.problem.repaired(random_greedy(self._lists, search.rng, _SKIP))
        if not search.has_solution:  # Only then does the time limit hold.
            search.report(tour)
        improve(tour)
        search.report(tour)
        return tour


def _lists(search: mh.Search, turn: int) -> Candidates:
    """Runs that all lacked the same edge would agree on a wrong tour, so the lists change."""
    problem: mh.TSP = search.problem
    if problem.size <= _TINY_CITIES:  # These hold most edges there are.
        return candidates(search, _rule("quadrant", count=12))
    if problem.coords is None and turn % 2:
        return candidates(search, _rule("alpha"))
    return candidates(search, _rule("quadrant", count=8 if turn < 2 else 12))


@functools.cache
def _rule(name: str, **parameters: Any) -> Any:
    return mh.component("candidates", name, **parameters)
