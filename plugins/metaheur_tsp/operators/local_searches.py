"""Local searches on candidate lists, with don't-look bits."""

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels import local_search
from metaheur_kernels.candidates import Candidates
from metaheur_kernels.clock import Clock
from metaheur_kernels.costs import Costs
from metaheur_kernels.descent import Descent
from metaheur_kernels.local_search import lin_kernighan


class CandidateSearch(mh.LocalSearch):
    """The base of local searches that add only candidate edges."""

    problem_type = mh.TSP

    candidates: mh.Spec = mh.slot(CandidateRule, help="the edges that a move may add")

    def context(self, search: mh.Search) -> tuple[Costs, Clock, Candidates]:
        """Return the first three arguments of every compiled descent."""
        return search.problem.costs, search.clock, candidates(search, self.candidates)


class TwoOpt(CandidateSearch):
    """Replace two edges, by reversing the path between them."""

    name = "two-opt"

    def objection(self, problem: mh.TSP) -> str | None:
        return super().objection(problem) or (
            None if problem.symmetric else "needs symmetric costs (three-opt and lk do not)"
        )

    def bind(self, search: mh.Search) -> Descent:
        return local_search.TwoOpt(*self.context(search))


class OrOpt(CandidateSearch):
    """Move a short path elsewhere, in either direction if costs are symmetric."""

    name = "or-opt"

    length: int = mh.parameter(3, "the most cities to move", minimum=1, maximum=1000)

    def bind(self, search: mh.Search) -> Descent:
        return local_search.OrOpt(*self.context(search), self.length)


class ThreeOpt(CandidateSearch):
    """Replace up to three edges in every way; for asymmetric costs, without reversal."""

    name = "three-opt"

    def bind(self, search: mh.Search) -> Descent:
        return local_search.ThreeOpt(*self.context(search))


class LinKernighan(CandidateSearch):
    """Variable-depth search with backtracking (Lin and Kernighan, 1973).

    For asymmetric costs, its chains are made of reversal-free 3-opt steps.
    """

    name = "lk"

    depth: int = mh.parameter(50, "the most steps in a chain", minimum=1, maximum=63)
    breadth: tuple[int, ...] = mh.parameter(
        (5, 3, 2), "steps tried at the first levels; later ones try one", minimum=1, maximum=64
    )
    or_depth: int = mh.parameter(
        2, "how many levels also try 3-opt steps that exchange two paths", minimum=0, maximum=63
    )
    cover: float = mh.parameter(
        0.0,
        "a chain ends if its gain is below this share of the closing edge",
        minimum=0,
        maximum=1,
    )

    def bind(self, search: mh.Search) -> Descent:
        return lin_kernighan.LinKernighan(
            *self.context(search), self.depth, self.breadth, self.or_depth, self.cover
        )
