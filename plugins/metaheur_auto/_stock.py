"""Local optima of a large tour, made once and bred from by any number of runs.

A tour *absorbs* another by taking every AB-cycle that makes it cheaper. That is one mating, and
removes the small flaws that generations of `eax` would weed out slowly. It leaves the tour's large
shape, in which the absorbing tours still differ, and `eax` then chooses between those shapes.
"""

import functools
from typing import Any

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur.tsp import candidates
from metaheur_auto import recipes
from metaheur_auto.budget import MOST_DONORS
from metaheur_kernels.construction.construct import random_greedy
from metaheur_kernels.eax import EdgeAssembly
from metaheur_kernels.local_search.guided import GuidedDescent
from metaheur_kernels.local_search.lin_kernighan import LinKernighan

# Deep and narrow descents save generations, most of all where many distances tie.
_DEPTH, _BREADTH, _OR_DEPTH = 25, [2], 1


class Stock:
    """Greedy tours after Lin-Kernighan descents, both by the penalised lists of `turn`."""

    def __init__(self, search: mh.Search, pool: ThreadPool, turn: int = 0) -> None:
        self.rule = recipes.penalised_lists(turn)
        self.tours: list[mh.Tour] = []
        self._search, self._pool = search, pool
        self._workers = [_Worker(search.branch(), self.rule) for _ in range(pool.size)]

    def grow(self) -> None:
        """Add a tour for each thread, and keep the best tour a local optimum."""
        for tour in self._pool.map(_Worker.local_optimum, self._workers):
            self.tours.append(tour)
            self._search.report(tour)
        best = self._search.best()
        self._workers[0].descent(best)  # Only where absorbing has changed it.
        self._search.report(best)

    def absorb_newest(self) -> None:
        """Let the best tour absorb the latest ones twice, for whoever stops the search now."""
        best = self._search.best()
        self._workers[0].absorb([best], 2 * self.tours[-len(self._workers) :])
        self._search.report(best)

    def breed(self, count: int, last: bool = True) -> None:
        """Run `eax` on copies of `count` of the tours, after each has absorbed the others.

        The `last` run empties the stock, which takes much memory.
        """
        search, threads = self._search, len(self._workers)
        members = [tour.copy() for tour in self.tours[:count]]
        share = min(1, MOST_DONORS / len(self.tours))

        def absorb(turn: int, thread: int) -> None:
            # A mating locks both its tours, so the threads take the parts of the stock in turns.
            donors = self.tours[(thread + turn) % threads :: threads]
            self._workers[thread].absorb(members[thread::threads], donors, share)

        for turn in range(threads):
            self._pool.map(functools.partial(absorb, turn), range(threads))
        search.report(min(members, key=lambda tour: tour.cost))
        if last:
            self.tours.clear()
        search.members, members = members, []  # `eax` copies them, and then they can go too.
        search.run(recipes.hurried_evolution(count, self.rule))


class _Worker:
    """The kernels of one thread."""

    def __init__(self, search: mh.Search, rule: Any) -> None:
        self._search, self._lists = search, candidates(search, rule)
        context = search.problem.costs, search.clock, self._lists
        self.descent = LinKernighan(*context, _DEPTH, _BREADTH, _OR_DEPTH, recipes.COVER)
        self._guided = GuidedDescent(*context, self.descent)
        self._guide: list[mh.Tour] = []
        self._assembly = EdgeAssembly(self._lists, search.clock, search.rng, 1, search.problem.size)

    def local_optimum(self) -> mh.Tour:
        problem: mh.TSP = self._search.problem
        tour = problem.repaired(random_greedy(self._lists, self._search.rng, 0))
        self.descent.shorten(tour)
        self._guided.descend([*self._guide, tour])
        self._guide = [tour]
        return mh.Tour(problem.costs, tour.to_array())  # Without the descent's large journal.

    def absorb(self, tours: list[mh.Tour], donors: list[mh.Tour], share: float = 1) -> None:
        """Let each tour absorb a share of the donors, in an order of its own."""
        for tour in tours:
            self._search.rng.shuffle(donors)
            for donor in donors[: round(share * len(donors))]:
                self._assembly.mate(tour, donor)
