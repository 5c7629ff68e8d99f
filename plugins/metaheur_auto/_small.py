"""Small tours: short independent runs, until they agree on the best.

Iterated Lin-Kernighan comes first, as it has a good tour at any moment. Then comes edge assembly,
which misses the optimum less often, and on other instances. An easy instance ends after two or
three runs, and on a hard one they grow. A run takes a few milliseconds, so it calls the kernels
itself, and binds no components.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_kernels.bounds.ascent import penalised
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.construction.construct import random_greedy_tours
from metaheur_kernels.eax import EdgeAssembly
from metaheur_kernels.geometry.neighbours import by_quadrant
from metaheur_kernels.kicks import LongEdgeDoubleBridge
from metaheur_kernels.local_search.guided import GuidedDescent
from metaheur_kernels.local_search.lin_kernighan import LinKernighan

MOST_CITIES = 250

_MOST_RUNS = 12
# With less time left than this the runs go on, as other methods take a while to start.
_SHORT_SECONDS = 0.1
# Up to these sizes, a few brief runs of kicks mostly agree, and are cheaper than a population.
_TINY_CITIES, _KICKED_CITIES = 30, 60
_EASY_CITIES, _HARD_CITIES = 110, 200
_MEMBERS_A_CITY, _FEWEST_MEMBERS, _CHILDREN, _LAST_KICKS_A_CITY = 0.145, 12, 10, 0.15
# After a few runs of edge assembly, each has this many times the members of the one before.
_EQUAL_RUNS, _GROWTH = 3, 1.25
# Where the time left is less than twice that of the last run, kicks take it all.
_NEXT_RUN, _ENDLESS_KICKS = 2, 10_000
# With less time left than this, penalties would delay the first tour beyond the limit.
_ASCENT_STEPS, _ASCENT_SECONDS_A_CITY = 10, 1e-5
_DEPTH, _COVER, _SKIP, _SAMPLED_EDGES = 15, 0.33, 0.2, 3


def run_until_agreed(search: mh.Search) -> bool:
    """Report the best of the runs, and return whether they agreed. Each is an iteration."""
    quorum, ends = _quorum(search.problem), []
    for end in itertools.islice(_runs(search), _MOST_RUNS):
        ends.append(end)
        search.add_iterations(1)
        # Tours of equal length, such as those along a line, may differ by rounding.
        agreeing = sum(math.isclose(each, search.best_cost, rel_tol=1e-12) for each in ends)
        if agreeing >= quorum and search.seconds_left > _SHORT_SECONDS:
            return True
        if search.stopped:
            break
    return False


def _quorum(problem: mh.TSP) -> int:
    """Return how many runs must agree. Hard problems and brief runs often end in the same trap."""
    if not problem.symmetric or problem.size > _HARD_CITIES:
        return 4
    return 2 if problem.size <= _EASY_CITIES and len(_first_kicks(problem)) == 1 else 3


def _first_kicks(problem: mh.TSP) -> list[float]:
    """Return the number of kicks in each of the runs that come before edge assembly."""
    size = problem.size
    if size <= _TINY_CITIES and problem.symmetric:
        return [0.3 * size] * 6
    if size <= _KICKED_CITIES and problem.coords is not None:
        return [0.55 * size] * 3
    return [0.65 * size]


def _runs(search: mh.Search) -> Iterator[float]:
    """Make run after run, and yield the cost at which each ends."""
    size, kicks, began = search.problem.size, _first_kicks(search.problem), search.elapsed
    # Where these runs may settle the matter alone, their lists are longer.
    kicker = _Runner(search, _quick_lists(search, 2 if len(kicks) == 1 else 3))
    for turn, count in enumerate(kicks):
        yield kicker.kick(count, _SKIP if turn else 0)
    breeders = itertools.cycle(_breeders(search))
    for turn in itertools.count(1):
        if search.seconds_left < _NEXT_RUN * (search.elapsed - began):
            yield kicker.polish(search.best(), _ENDLESS_KICKS)
        began = search.elapsed
        growth = _GROWTH ** max(0, turn - _EQUAL_RUNS)
        members = round(growth * max(_FEWEST_MEMBERS, _MEMBERS_A_CITY * size))
        yield next(breeders).breed(members, _LAST_KICKS_A_CITY * size)


def _breeders(search: mh.Search) -> Iterator[_Runner]:
    """Runs that all lacked the same edge would agree on a wrong tour, so these have other lists."""
    if search.problem.coords is None:
        yield _Runner(search, candidates(search, "alpha"))
    yield _Runner(search, _quadrants(search, 3))


def _quick_lists(search: mh.Search, spread: int) -> Candidates:
    """Return `spread` candidates from each quadrant. The rule's would take much of 2 ms."""
    problem: mh.TSP = search.problem
    if problem.coords is None or problem.costs.constrained or problem.shared_places is not None:
        return _quadrants(search, spread)
    return Candidates(problem.costs, by_quadrant(problem.costs, spread))


def _quadrants(search: mh.Search, spread: int) -> Candidates:
    return candidates(search, mh.component("candidates", "quadrant", count=4 * spread))


class _Runner:
    """Makes runs on one set of lists. Each knows nothing of the others, and returns its cost."""

    def __init__(self, search: mh.Search, lists: Candidates) -> None:
        cover = 0.0
        # Penalties and pruned chains gain nothing on a tiny tour, and need symmetric costs.
        if search.problem.symmetric and search.problem.size > _TINY_CITIES:
            cover = _COVER
            if search.seconds_left > _ASCENT_SECONDS_A_CITY * search.problem.size:
                lists = penalised(lists, search.clock, _ASCENT_STEPS)
        self._search, self._lists = search, lists
        context = search.problem.costs, search.clock
        moves = LinKernighan(*context, lists, _DEPTH, [1], 1, cover)
        self._descent = GuidedDescent(*context, lists, moves)
        self._kick = LongEdgeDoubleBridge(*context, search.rng, lists, _SAMPLED_EDGES)

    def kick(self, kicks: float, skip: float) -> float:
        """Run iterated Lin-Kernighan, from a greedy tour that skips this share of its choices."""
        return self.polish(self._local_optima(1, skip)[0], kicks)

    def breed(self, members: int, kicks: float) -> float:
        """Run edge assembly until no member gains, and then kick the best."""
        search, tours = self._search, self._local_optima(members, _SKIP)
        EdgeAssembly(self._lists, search.clock, search.rng, _CHILDREN, 1).converge(tours)
        return self.polish(min(tours, key=lambda tour: tour.cost), kicks)

    def polish(self, tour: mh.Tour, kicks: float) -> float:
        """Kick a local optimum."""
        self._search.report(tour)  # The time limit holds from the first report on.
        if not self._search.halted:
            self._descent.iterate(tour, self._kick, math.ceil(kicks))
            self._search.report(tour)
        return tour.cost

    def _local_optima(self, count: int, skip: float) -> list[mh.Tour]:
        problem: mh.TSP = self._search.problem
        built = random_greedy_tours(self._lists, self._search.rng, skip, count)
        tours = [tour if tour.feasible else problem.repaired(tour.to_array()) for tour in built]
        self._descent.descend(tours)
        return tours
