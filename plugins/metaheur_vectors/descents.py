"""Descents in a neighbourhood."""

from typing import Any, ClassVar

import metaheur as mh
from metaheur_kernels.vectors.operators import Descent


class FirstImprovement(mh.LocalSearch):
    """Scan a neighbourhood in a circle and make each move that gains, until none does."""

    name = "first-improvement"
    _best: ClassVar[bool] = False

    neighbourhood: mh.Spec = mh.slot(mh.Neighbourhood, help="the moves to scan")

    def bind(self, search: mh.Search) -> Descent:
        return Descent(search, search.bind(mh.Neighbourhood, self.neighbourhood), self._best)


class BestImprovement(FirstImprovement):
    """Scan a whole neighbourhood and make its best move, until none gains."""

    name = "best-improvement"
    _best = True


class _OneType(mh.LocalSearch):
    """A descent by the type of move that it is named after, as `vnd` uses them."""

    @property
    def _descent(self) -> FirstImprovement:
        return FirstImprovement(neighbourhood=self.name.removesuffix("-descent"))

    def objection(self, problem: Any) -> str | None:
        return mh.Neighbourhood.coerce(self._descent.neighbourhood).objection(problem)

    def bind(self, search: mh.Search) -> Descent:
        return self._descent.bind(search)


class SwapDescent(_OneType):
    """First improvement by swaps."""

    name = "swap-descent"


class InsertDescent(_OneType):
    """First improvement by insertions."""

    name = "insert-descent"


class ReverseDescent(_OneType):
    """First improvement by reversals."""

    name = "reverse-descent"


class FlipDescent(_OneType):
    """First improvement by flips."""

    name = "flip-descent"


class ChangeDescent(_OneType):
    """First improvement by changes of one value."""

    name = "change-descent"


ALL = (
    FirstImprovement,
    BestImprovement,
    SwapDescent,
    InsertDescent,
    ReverseDescent,
    FlipDescent,
    ChangeDescent,
)
