"""The kernels of one thread. They are called directly, as a whole run may last a millisecond."""

import functools

import metaheur as mh
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.construction.construct import random_greedy_tours
from metaheur_kernels.eax import EdgeAssembly
from metaheur_kernels.kicks import LocalDoubleBridge, LongEdgeDoubleBridge
from metaheur_kernels.local_search import ThreeOpt
from metaheur_kernels.local_search.guided import GuidedDescent
from metaheur_kernels.local_search.lin_kernighan import LinKernighan

SMALL, LARGE = 250, 2500


def is_small(problem: mh.TSP) -> bool:
    """Tell whether a run takes milliseconds, and mostly ends at the optimum."""
    return problem.size <= SMALL


def is_large(problem: mh.TSP) -> bool:
    """Tell whether a run seldom has time to reach the optimum, and so is tuned for speed."""
    return problem.size >= LARGE and problem.symmetric


class Worker:
    """Builds, improves, kicks and mates tours, on one set of candidate lists."""

    def __init__(self, search: mh.Search, lists: Candidates) -> None:
        self._search, self._lists = search, lists
        self._problem: mh.TSP = search.problem
        self._large = is_large(self._problem)
        small, context = is_small(self._problem), (self._problem.costs, search.clock)
        # Deep and narrow descents save generations, most of all where many distances tie.
        self._lk = LinKernighan(
            *context,
            lists,
            depth=15 if small else 25,
            breadth=[1 if small else 2],
            or_depth=1,
            cover=0.33 if self._problem.symmetric else 0,
        )
        self._guided = GuidedDescent(*context, lists, self._lk)
        self._guide: list[mh.Tour] = []
        self._kick = (
            LongEdgeDoubleBridge(*context, search.rng, lists, sample=3)
            if small
            else LocalDoubleBridge(*context, search.rng, lists, walk=25)
        )

    def greedy_tours(self, count: int, skip: float) -> list[mh.Tour]:
        """Return randomised greedy tours, which pass over the share `skip` of their choices."""
        tours = random_greedy_tours(self._lists, self._search.rng, skip, count)
        return [
            tour if tour.feasible else self._problem.repaired(tour.to_array()) for tour in tours
        ]

    def local_optima(self, count: int) -> list[mh.Tour]:
        """Return new local optima. Each descent trusts the edges of the one before."""
        if self._large:  # These differ enough without skipping.
            tours = self.greedy_tours(count, skip=0)
            for tour in tours:
                self._lk.shorten(tour)
        else:
            tours = self.greedy_tours(count, skip=0.2)
        self._guided.descend([*self._guide, *tours])
        self._guide = tours[-1:]
        return [tour.copy() for tour in tours]  # Without the descents' journals.

    def first_descent(self, tour: mh.Tour) -> None:
        """Make a local optimum of a new tour. Its worst flaws go first, as they slow the chains."""
        if self._large:
            self._wide_lk.shorten(tour)
        elif not self._problem.symmetric:
            ThreeOpt(self._problem.costs, self._search.clock, self._lists)(tour)
        self.descend(tour)

    def descend(self, tour: mh.Tour) -> None:
        """Run Lin-Kernighan on a run's best tour, from the cities whose edges have changed."""
        (self._wide_lk if self._large else self._guided)(tour)

    def kick(self, tour: mh.Tour, count: int) -> None:
        """Run iterated Lin-Kernighan with double bridges, and accept tours that are no worse."""
        self._guided.iterate(tour, self._kick, count)

    def converge(self, members: list[mh.Tour]) -> None:
        """Run generations of edge assembly until no member gains."""
        self._assembly(children=10, exchanges=1).converge(members)

    def mate_greedily(self, tour: mh.Tour, mates: list[mh.Tour], most: int | None = None) -> None:
        """Let a tour take every AB-cycle that shortens it, from up to `most` mates at random."""
        self._search.rng.shuffle(mates)
        for mate in mates[:most]:
            self._greedy_assembly.mate(tour, mate)

    @functools.cached_property
    def _wide_lk(self) -> LinKernighan:
        """It finds long chains that no member has, and that local kicks seldom make up for."""
        context = self._problem.costs, self._search.clock, self._lists
        return LinKernighan(*context, depth=50, breadth=[3, 2], or_depth=1)

    @functools.cached_property
    def _greedy_assembly(self) -> EdgeAssembly:
        return self._assembly(children=1, exchanges=self._problem.size)

    def _assembly(self, children: int, exchanges: int) -> EdgeAssembly:
        return EdgeAssembly(self._lists, self._search.clock, self._search.rng, children, exchanges)
