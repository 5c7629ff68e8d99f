"""The repair operators."""

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels.lns import insertion


class GreedyRepair(mh.Repair):
    """Put the parts back in random order, each in its cheapest place."""

    name = "greedy"
    problem_type = mh.TSP

    candidates: mh.Spec = mh.slot(CandidateRule, help="a city is tried next to these")

    def bind(self, search: mh.Search) -> insertion.Insertion:
        near = candidates(search, self.candidates)
        return insertion.GreedyInsertion(search.clock, search.rng, near)


class RegretRepair(mh.Repair):
    """Always insert the city that would lose most by taking its second cheapest place.

    This is the regret-2 insertion of Ropke and Pisinger (2006).
    """

    name = "regret"
    problem_type = mh.TSP

    candidates: mh.Spec = mh.slot(CandidateRule, help="a city is tried next to these")

    def bind(self, search: mh.Search) -> insertion.Insertion:
        near = candidates(search, self.candidates)
        return insertion.RegretInsertion(search.clock, search.rng, near)
