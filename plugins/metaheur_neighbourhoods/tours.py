"""The compiled neighbourhoods of tours."""

from collections.abc import Callable
from typing import ClassVar

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels.neighbourhood import Moves
from metaheur_kernels.neighbourhoods.tours import TourMoves


class CandidateMoves(mh.Neighbourhood):
    """The base of the compiled neighbourhoods, whose moves join a city to a candidate."""

    problem_type = mh.TSP
    #: The ways in which `TourMoves` finds its moves.
    ways: ClassVar[tuple[str, ...]]

    candidates: mh.Spec = mh.slot(CandidateRule, help="the edges that a move may add")

    def around(self, search: mh.Search, length: int = 1) -> Callable[[mh.Tour], Moves]:
        """Return `around(tour)`, where Or-opt moves up to `length` cities."""
        near = candidates(search, self.candidates)
        ways = [way for way in self.ways if search.problem.symmetric or way != "two-opt"]
        return lambda tour: TourMoves(tour, search.clock, search.rng, near, ways, length)


class TwoOpt(CandidateMoves):
    """Replace two edges, by reversing the path between them."""

    name = "two-opt"
    ways = ("two-opt",)

    def objection(self, problem: mh.TSP) -> str | None:
        return super().objection(problem) or (
            None if problem.symmetric else "needs symmetric costs (or-opt and three-opt do not)"
        )

    def bind(self, search: mh.Search) -> Callable[[mh.Tour], Moves]:
        return self.around(search)


class OrOpt(CandidateMoves):
    """Move a short path elsewhere, in either direction if costs are symmetric."""

    name = "or-opt"
    ways: ClassVar[tuple[str, ...]] = ("or-opt",)

    length: int = mh.parameter(3, "the most cities to move", minimum=1, maximum=1000)

    def bind(self, search: mh.Search) -> Callable[[mh.Tour], Moves]:
        return self.around(search, self.length)


class ThreeOpt(OrOpt):
    """The moves of 2-opt and Or-opt, and the exchange of two adjacent paths of any length.

    With asymmetric costs, it leaves out the moves that reverse a path.
    """

    name = "three-opt"
    ways = ("two-opt", "or-opt", "exchange")
