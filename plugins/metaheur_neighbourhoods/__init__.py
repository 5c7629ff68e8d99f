"""The neighbourhoods of tours and of a `CustomProblem`, for `sa` and `tabu`."""

from collections.abc import Callable
from typing import Any, ClassVar

import metaheur as mh
from metaheur.tsp import CandidateRule, candidates
from metaheur_kernels.neighbourhood import Moves
from metaheur_kernels.neighbourhoods.tours import TourMoves
from metaheur_kernels.rng import Rng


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


class OwnMoves(mh.Neighbourhood):
    """The changes that a `CustomProblem`'s `move` returns.

    Its attributes are pairs of a position and a value.
    """

    name = "own-move"
    problem_type = mh.CustomProblem

    # A move is the changes and, once it is known, the cost that they lead to.
    def sample(self, solution: Any, rng: Rng) -> list[Any]:
        return [solution.problem.move(solution.values, rng), None]

    def delta(self, solution: Any, move: list[Any]) -> float:
        move[1] = solution.cost_after(move[0])
        return 0 if move[1] == solution.cost else float(move[1] - solution.cost)

    def apply(self, solution: Any, move: list[Any]) -> None:
        solution.apply(*move)

    def attributes(self, solution: Any, move: list[Any]) -> tuple[list[Any], list[Any]]:
        return list(move[0].items()), [(place, solution.values[place]) for place in move[0]]


@mh.hookimpl
def metaheur_operators() -> list[type[mh.Neighbourhood]]:
    """Provide the neighbourhoods."""
    return [TwoOpt, OrOpt, ThreeOpt, OwnMoves]
