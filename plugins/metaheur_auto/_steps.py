"""The steps of the schedule, each shared among the search's threads."""

import functools
import math

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_auto import _lists
from metaheur_auto._worker import Worker, is_large, is_small
from metaheur_kernels.candidates import Candidates

_MOST_PATCHED = 1000
# A member of a large tour's population is first mated with so many local optima. With fewer, kicks
# gain more than generations do.
_FEWEST_MATES, _MOST_MATES = 6, 30
# A population of a small tour with fewer members converges sooner than the method `eax` starts.
_FEW_MEMBERS = 64
# On a large tour, a stage ends when three generations gain this share, divided by the population.
_TOLERANCE = 4e-4
# Kicks in a burst: few enough that the threads' changes seldom overlap, but worth a merge.
_LEAST_BURST, _BURST_A_CITY = 160, 0.05


class Steps:
    """What the runs of one search do. Each step reports what it finds."""

    # The best tour. A descent looks only where it has changed, but would search all of a copy.
    _best: mh.Tour

    def __init__(self, search: mh.Search, pool: ThreadPool) -> None:
        self._search, self._pool = search, pool
        self._problem: mh.TSP = search.problem
        # The time limit holds from the first report on. A small tour's first descent may pass it.
        if not is_small(self._problem):
            quickest = "nearest-neighbour" if self._problem.coords is None else "space-filling"
            search.report(search.constructor(quickest)())
            if not self._problem.symmetric and self._problem.size <= _MOST_PATCHED:
                search.report(search.constructor("patching")())
        self._turns = _lists.in_turn(search)
        self._use(next(self._turns))

    def next_candidate_lists(self) -> None:
        """Go on with the lists whose turn it is."""
        if (lists := next(self._turns)) is not self._lists:
            self._use(lists)

    def _use(self, lists: Candidates) -> None:
        searches = [self._search, *(self._search.branch() for _ in range(self._pool.size - 1))]
        self._lists, self._workers = lists, [Worker(search, lists) for search in searches]

    def first_descent(self) -> mh.Tour:
        """Return the local optimum below a greedy tour, or below a better one that is known."""
        search, worker = self._search, self._workers[0]
        (tour,) = worker.greedy_tours(1, skip=0)
        if search.has_solution:
            search.report(tour)
            tour = search.start()
        worker.first_descent(tour)
        search.report(tour)
        self._best = tour
        return tour

    def local_optima(self, count: int) -> list[mh.Tour]:
        """Return at least `count` new local optima."""
        each = math.ceil(count / self._pool.size)
        batches = self._pool.map(lambda worker: worker.local_optima(each), self._workers)
        tours = [tour for batch in batches for tour in batch]
        if is_large(self._problem):  # A run takes long, so the best tour gains meanwhile.
            if self._best.cost > self._search.best_cost:
                self._best = self._search.best()
            self._workers[0].mate_greedily(self._best, 2 * tours)
            self._descend(self._best)
        return tours

    def members_from(self, tours: list[mh.Tour]) -> list[mh.Tour]:
        """Return a population: the local optima or, if they are large, some after greedy matings.

        Those remove the small flaws that generations would weed out slowly. The members still
        differ in their large shape, and edge assembly then chooses between those shapes.
        """
        if not is_large(self._problem):
            return tours
        if len(tours) < _FEWEST_MATES:
            return []
        search, threads = self._search, self._pool.size
        # A member's generations take about as long as its greedy matings.
        halfway, members = search.elapsed + search.seconds_left / 2, [search.best()]
        for first in range(0, len(tours) // 2, threads):
            if search.elapsed > halfway:
                break
            batch = [tour.copy() for tour in tours[first : first + threads]]
            for turn in range(threads):
                self._pool.map(functools.partial(self._mate, batch, tours, turn), range(len(batch)))
            members += batch
        return members

    def _mate(self, batch: list[mh.Tour], tours: list[mh.Tour], turn: int, thread: int) -> None:
        # A mating locks both its tours, so the threads take the parts of the mates in turns.
        threads = self._pool.size
        mates = tours[(thread + turn) % threads :: threads]
        self._workers[thread].mate_greedily(batch[thread], mates, math.ceil(_MOST_MATES / threads))

    def edge_assembly(self, members: list[mh.Tour]) -> mh.Tour:
        """Run the edge assembly GA until its population converges, and return the best member."""
        search, large = self._search, is_large(self._problem)
        if is_small(self._problem) and len(members) < _FEW_MEMBERS:
            self._workers[0].converge(members)
        elif len(members) > 1 and not search.stopped:
            search.members = members
            eax = mh.component(
                "method",
                "eax",
                population=len(members),
                children=5 if large else 10,
                exchanges=10_000,
                patience=10,
                tolerance=_TOLERANCE / len(members) if large else 0,
                runs=1,
                candidates=lambda: self._lists,
            )
            search.run(eax)
            members = list(search.members)
        tour = (min(members, key=lambda tour: tour.cost) if members else search.best()).copy()
        self._descend(tour)
        return tour

    def iterated_lk(self, tour: mh.Tour, kicks: float) -> float:
        """Kick a local optimum, in bursts that each count as an iteration, and return its cost.

        Every thread kicks a copy, and partition crossover collects what they gained.
        """
        search, threads = self._search, self._pool.size
        while kicks > 0 and not search.stopped:
            burst = math.ceil(min(kicks / threads, max(_LEAST_BURST, _BURST_A_CITY * len(tour))))
            copies = [tour.copy() for _ in range(threads - 1)]
            kick = functools.partial(self._kick, [tour, *copies], burst)
            self._pool.map(kick, range(threads))
            for copy in copies:
                tour = search.crossover("gpx")(tour, copy)
            search.report(tour)
            search.add_iterations(1)
            kicks -= burst * threads
        return tour.cost

    def _kick(self, tours: list[mh.Tour], count: int, thread: int) -> None:
        self._workers[thread].kick(tours[thread], count)

    def _descend(self, tour: mh.Tour) -> None:
        self._workers[0].descend(tour)
        self._search.report(tour)
