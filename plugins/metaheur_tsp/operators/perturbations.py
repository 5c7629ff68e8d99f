"""Random changes to a tour. They also serve as mutations."""

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels import kicks


class DoubleBridge(mh.Perturbation):
    """Cut at four uniformly random edges, and join the paths A B C D as A D C B."""

    name = "double-bridge"
    problem_type = mh.TSP

    def bind(self, search: mh.Search) -> kicks.Kick:
        return kicks.DoubleBridge(search.problem.costs, search.clock, search.rng)


class LocalDoubleBridge(mh.Perturbation):
    """A double bridge on edges near one another, so that the next descent is short."""

    name = "local-double-bridge"
    problem_type = mh.TSP

    walk: int = mh.parameter(25, "random steps from one cut to the next", minimum=1, maximum=10000)
    candidates: mh.Spec = mh.slot(CandidateRule, help="the edges that those steps follow")

    def bind(self, search: mh.Search) -> kicks.Kick:
        lists = candidates(search, self.candidates)
        return kicks.LocalDoubleBridge(
            search.problem.costs, search.clock, search.rng, lists, self.walk
        )


class Swap(mh.Perturbation):
    """Exchange the places of two random cities."""

    name = "swap"
    problem_type = mh.TSP

    def bind(self, search: mh.Search) -> kicks.Kick:
        return kicks.Swap(search.problem.costs, search.clock, search.rng)


class KChange(mh.Perturbation):
    """Cut k random edges, and join the paths in a random new way."""

    name = "k-change"
    problem_type = mh.TSP

    k: int = mh.parameter(
        4, "edges to cut; asymmetric costs take 3 or more", minimum=2, maximum=10000
    )

    def bind(self, search: mh.Search) -> kicks.Kick:
        return kicks.KChange(search.problem.costs, search.clock, search.rng, self.k)
