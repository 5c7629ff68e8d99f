"""Small tours: short independent runs, until they agree on the best.

Iterated Lin-Kernighan comes first, as it has a good tour at any moment. Then comes edge assembly,
which misses the optimum less often, and on other instances. An easy instance ends after two or
three runs, and on a hard one they grow. A run takes a few milliseconds, so it calls the kernels
itself, and binds no components.
"""

import itertools
import math
from collections.abc import Iterator

import metaheur as mh
from metaheur.tsp import candidates
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.construction.construct import random_greedy
from metaheur_kernels.eax import EdgeAssembly
from metaheur_kernels.geometry.neighbours import by_quadrant
from metaheur_kernels.kicks import LongEdgeDoubleBridge
from metaheur_kernels.local_search.guided import GuidedDescent
from metaheur_kernels.local_search.lin_kernighan import LinKernighan

MOST_CITIES = 250

_MOST_RUNS = 12
# With less time left than this the runs go on, as other methods take a while to start.
_SHORT_SECONDS = 0.1
# Up to the first size a descent is mostly optimal by itself, so the first six runs are a few
# kicks each. Up to the second, among points, the first three are.
_TINY_CITIES, _KICKED_CITIES = 30, 60
# Above this size, with asymmetric costs, or where they are so brief, two runs too often end in
# the same trap.
_EASY_CITIES = 110
_FEW_KICKS_A_CITY, _KICKS_A_CITY, _LAST_KICKS_A_CITY = 0.3, 0.65, 0.15
_MEMBERS_A_CITY, _FEWEST_MEMBERS, _CHILDREN = 0.14, 12, 10
# Each run of edge assembly has this many times the members of the one before.
_GROWTH = 1.15
# Where the time left is less than twice that of the last run, kicks take it all.
_NEXT_RUN, _ENDLESS_KICKS = 2, 10_000
# Shallow chains gain most in the first milliseconds, and deep ones later.
_KICK_DEPTH, _BREED_DEPTH = 12, 20
_SKIP, _SAMPLED_EDGES = 0.3, 3


def run_until_agreed(search: mh.Search) -> bool:
    """Report the best of the runs, and return whether they agreed. Each is an iteration."""
    problem: mh.TSP = search.problem
    easy = problem.symmetric and problem.size <= _EASY_CITIES and _kick_runs(problem) == 1
    quorum, ends = 2 if easy else 3, []
    for end in itertools.islice(_runs(search), _MOST_RUNS):
        ends.append(end)
        search.add_iterations(1)
        if ends.count(search.best_cost) >= quorum and search.seconds_left > _SHORT_SECONDS:
            return True
        if search.stopped:
            break
    return False


def _kick_runs(problem: mh.TSP) -> int:
    """Return how many runs of iterated Lin-Kernighan come before edge assembly."""
    if problem.size <= _TINY_CITIES:
        return 6
    return 3 if problem.size <= _KICKED_CITIES and problem.coords is not None else 1


def _runs(search: mh.Search) -> Iterator[float]:
    """Make run after run, and yield the cost at which each ends."""
    problem: mh.TSP = search.problem
    size, count, began = problem.size, _kick_runs(problem), search.elapsed
    kicker = _Runner(search, _quick_lists(search, 2 if count == 1 else 3), _KICK_DEPTH)
    kicks = size * (_KICKS_A_CITY if count == 1 else _FEW_KICKS_A_CITY)
    for turn in range(count):
        yield kicker.kick(kicks, _SKIP if turn else 0)
    for turn in itertools.count():
        if search.seconds_left < _NEXT_RUN * (search.elapsed - began):
            yield kicker.polish(search.best(), _ENDLESS_KICKS)
        began = search.elapsed
        # Runs that all lacked the same edge would agree on a wrong tour, so the lists change.
        alpha = problem.coords is None and turn % 2 == 0
        lists = candidates(search, "alpha") if alpha else _quadrants(search, 3)
        members = round(max(_FEWEST_MEMBERS, _MEMBERS_A_CITY * size) * _GROWTH**turn)
        yield _Runner(search, lists, _BREED_DEPTH).breed(members, _LAST_KICKS_A_CITY * size)


def _quick_lists(search: mh.Search, spread: int) -> Candidates:
    problem: mh.TSP = search.problem
    if problem.coords is None or problem.costs.constrained or problem.shared_places is not None:
        return _quadrants(search, spread)
    return Candidates(problem.costs, by_quadrant(problem.costs, spread))


def _quadrants(search: mh.Search, spread: int) -> Candidates:
    return candidates(search, mh.component("candidates", "quadrant", count=4 * spread))


class _Runner:
    """Makes runs on one set of lists. Each knows nothing of the others, and returns its cost."""

    def __init__(self, search: mh.Search, lists: Candidates, depth: int) -> None:
        self._search, self._lists = search, lists
        context = search.problem.costs, search.clock
        self._descent = GuidedDescent(*context, lists, LinKernighan(*context, lists, depth, [1], 1))
        self._kick = LongEdgeDoubleBridge(*context, search.rng, lists, _SAMPLED_EDGES)

    def kick(self, kicks: float, skip: float) -> float:
        """Run iterated Lin-Kernighan."""
        return self.polish(self._local_optima(1, skip)[0], kicks)

    def breed(self, members: int, kicks: float) -> float:
        """Run edge assembly until no member gains, and then kick the best."""
        search, tours = self._search, self._local_optima(members, _SKIP)
        assembly = EdgeAssembly(self._lists, search.clock, search.rng, _CHILDREN, 1)
        assembly.count(tours)
        while assembly.generation(tours):
            search.rng.shuffle(tours)
        return self.polish(min(tours, key=lambda tour: tour.cost), kicks)

    def polish(self, tour: mh.Tour, kicks: float) -> float:
        """Kick a local optimum."""
        self._search.report(tour)  # The time limit holds from the first report on.
        if not self._search.halted:
            self._descent.iterate(tour, self._kick, math.ceil(kicks))
            self._search.report(tour)
        return tour.cost

    def _local_optima(self, count: int, skip: float) -> list[mh.Tour]:
        search, repaired = self._search, self._search.problem.repaired
        tours = [repaired(random_greedy(self._lists, search.rng, skip)) for _ in range(count)]
        self._descent.descend(tours)
        return tours
