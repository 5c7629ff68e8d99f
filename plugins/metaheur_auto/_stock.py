"""Local optima of a large tour, made once and bred from by any number of runs."""

from collections.abc import Callable

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur.tsp import candidates
from metaheur_auto import recipes
from metaheur_kernels.construction.construct import random_greedy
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
        self._makers = [self._maker(search.branch()) for _ in range(pool.size)]

    def grow(self) -> None:
        """Add a tour for each thread."""
        for tour in self._pool.map(lambda make: make(), self._makers):
            self.tours.append(tour)
            self._search.report(tour)

    def breed(self) -> None:
        """Run `eax` on copies of the tours."""
        self._search.members = self.tours
        self._search.run(recipes.hurried_evolution(len(self.tours), self.rule))

    def _maker(self, search: mh.Search) -> Callable[[], mh.Tour]:
        problem, lists = search.problem, candidates(search, self.rule)
        context = problem.costs, search.clock, lists
        descent = LinKernighan(*context, _DEPTH, _BREADTH, _OR_DEPTH, recipes.COVER)
        guided = GuidedDescent(*context, descent)
        guide: list[mh.Tour] = []

        def make() -> mh.Tour:
            tour = problem.repaired(random_greedy(lists, search.rng, 0))
            descent.shorten(tour)
            guided.descend([*guide, tour])
            guide[:] = [tour]
            return mh.Tour(problem.costs, tour.to_array())  # Without the descent's large journal.

        return make
