"""The destroy operators."""

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels.lns import removal
from metaheur_kernels.rng import Rng


class Removal(mh.Destroy):
    """The base of destroys that take a random number of parts."""

    fewest: int = mh.parameter(2, "parts to take out, at least", minimum=1)
    most: int = mh.parameter(30, "and at most", minimum=1)

    def context(self, search: mh.Search) -> tuple[Rng, int, int, int]:
        """Return the first four arguments of every compiled removal."""
        most = min(self.most, search.problem.size)
        return search.rng, search.problem.size, min(self.fewest, most), most


class RandomRemoval(Removal):
    """Take out cities or positions at random."""

    name = "random"

    def bind(self, search: mh.Search) -> removal.Removal:
        return removal.RandomRemoval(*self.context(search))


class RadialRemoval(Removal):
    """Take out a random city and those nearest to it (Schrimpf and others, 2000)."""

    name = "radial"
    problem_type = mh.TSP

    candidates: mh.Spec = mh.slot(CandidateRule, help="the edges along which it spreads")

    def bind(self, search: mh.Search) -> removal.Removal:
        return removal.RadialRemoval(*self.context(search), candidates(search, self.candidates))


class StringRemoval(Removal):
    """Take out short paths that lie near one another (Christiaens and Vanden Berghe, 2020)."""

    name = "string"
    problem_type = mh.TSP

    length: int = mh.parameter(10, "the most cities in a path", minimum=1, maximum=10**9)
    candidates: mh.Spec = mh.slot(CandidateRule, help="the edges along which it spreads")

    def bind(self, search: mh.Search) -> removal.Removal:
        near = candidates(search, self.candidates)
        return removal.StringRemoval(*self.context(search), near, self.length)
