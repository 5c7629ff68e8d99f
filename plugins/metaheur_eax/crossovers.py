"""Crossovers that recombine the edges of two good tours."""

from collections.abc import Callable

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels import eax
from metaheur_kernels.eax import gpx

CHILDREN_HELP = "the children tried for a pair"
CANDIDATES_HELP = "the edges that may join subtours"


class EdgeAssemblyCrossover(mh.Crossover):
    """The first parent with one AB-cycle of the second's edges: the cheapest of several."""

    name = "eax"
    problem_type = mh.TSP

    children: int = mh.parameter(30, CHILDREN_HELP, minimum=1, maximum=10000)
    candidates: mh.Spec = mh.slot(CandidateRule, help=CANDIDATES_HELP)

    def bind(self, search: mh.Search) -> Callable[[mh.Tour, mh.Tour], mh.Tour]:
        lists = candidates(search, self.candidates)
        return eax.EdgeAssembly(lists, search.clock, search.rng, self.children, 1).cross


class GPX(mh.Crossover):
    """Partition crossover: the cheaper parent's edges in each part where the two differ."""

    name = "gpx"
    problem_type = mh.TSP

    def bind(self, search: mh.Search) -> gpx.Partition:
        return gpx.Partition(search.problem.costs, search.rng)
