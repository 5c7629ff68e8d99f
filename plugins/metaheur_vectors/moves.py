"""Random solutions, and the components that are made of a problem's moves."""

import functools
import math
from collections.abc import Callable
from typing import Any, ClassVar

import metaheur as mh
from metaheur.custom import ArrayProblem, ArraySolution
from metaheur_kernels.vectors import operators
from metaheur_kernels.vectors.mixture import Mixture
from metaheur_kernels.vectors.moves import VectorMoves


class OnVectors(mh.Component[Any]):
    """A component for permutation, binary and integer problems."""

    problem_type = ArrayProblem

    def objection(self, problem: Any) -> str | None:
        if isinstance(problem, ArrayProblem):
            return None
        return "works only on permutation, binary and integer problems"


class RandomValues(OnVectors, mh.Constructor):
    """A random permutation, or a random value at each position."""

    name = "random-values"

    def bind(self, search: mh.Search) -> Callable[[], ArraySolution]:
        landscape = search.problem.landscape
        return functools.partial(operators.random_solution, landscape, search.clock, search.rng)


class _OfMoves(OnVectors):
    """A component that uses some of the problem's types of move."""

    moves: tuple[str, ...] = mh.parameter((), "their names; by default the problem's usual ones")

    def objection(self, problem: Any) -> str | None:
        if isinstance(problem, ArrayProblem):
            for move in self.moves:
                if move not in problem.moves:
                    return (
                        f"needs the move {move!r}, and this problem has {', '.join(problem.moves)}"
                    )
        return super().objection(problem)

    def mixture(self, problem: ArrayProblem) -> Mixture:
        """Return the types of move for one search."""
        return Mixture(problem.landscape, self.moves or problem.usual_moves, self.moves)

    def around(self, search: mh.Search) -> Callable[[ArraySolution], VectorMoves]:
        """Return `around(solution)`. All its neighbourhoods share one mixture."""
        mixture, clock, rng = self.mixture(search.problem), search.clock, search.rng
        return lambda solution: VectorMoves(solution, clock, rng, mixture)


class Mixed(_OfMoves, mh.Neighbourhood):
    """Several types of move. Those that a search makes more of are drawn more often.

    By default it draws from all the problem's types, and scans its `usual_moves`.
    """

    name = "mixed"
    _screened: ClassVar[bool] = False

    def mixture(self, problem: ArrayProblem) -> Mixture:
        drawn, scanned = self.moves or problem.moves, self.moves or problem.usual_moves
        return Mixture(problem.landscape, drawn, scanned, self._screened)

    def bind(self, search: mh.Search) -> Callable[[ArraySolution], VectorMoves]:
        return self.around(search)


class Screened(Mixed):
    """As `mixed`, but a move that was far from being made sits out its next few draws.

    Most moves of a cold annealing are hopeless and stay so, and this saves their evaluations.
    Blocks and the user's own moves are always tried. Except in a permutation, a position at which
    no move has come near being made for a while is also drawn less often.
    """

    name = "screened"
    _screened = True


class _OneType(OnVectors, mh.Neighbourhood):
    """The moves of the type that the neighbourhood is named after."""

    def objection(self, problem: Any) -> str | None:
        return Mixed(moves=(self.name,)).objection(problem)

    def bind(self, search: mh.Search) -> Callable[[ArraySolution], VectorMoves]:
        return Mixed(moves=(self.name,)).bind(search)


class Swap(_OneType):
    """Exchange the values at two positions."""

    name = "swap"


class Insert(_OneType):
    """Move one value of a permutation to another position."""

    name = "insert"


class Reverse(_OneType):
    """Reverse a span of a permutation."""

    name = "reverse"


class Flip(_OneType):
    """Flip one bit."""

    name = "flip"


class Change(_OneType):
    """Give one position another whole number."""

    name = "change"


NEIGHBOURHOODS = (Mixed, Screened, Swap, Insert, Reverse, Flip, Change)


class KMoves(_OfMoves, mh.Perturbation):
    """Make k random moves."""

    name = "k-moves"

    k: int | None = mh.parameter(
        None,
        "by default from 2 to the root of the size, drawn anew each time",
        minimum=1,
        maximum=100000,
    )

    def bind(self, search: mh.Search) -> operators.RandomMoves:
        fewest, most = self.k or 2, self.k or max(3, math.isqrt(search.problem.size))
        mixture = self.mixture(search.problem)
        return operators.RandomMoves(mixture, search.clock, search.rng, fewest, most)


class VectorMove(_OfMoves, mh.Move):
    """The problem's moves, for searches over sequences of them."""

    name = "vector-move"

    def bind(self, search: mh.Search) -> Callable[[ArraySolution], operators.VectorSpace]:
        around = self.around(search)
        return lambda solution: operators.VectorSpace(around(solution))
