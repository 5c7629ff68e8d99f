"""The neighbourhood that a `CustomProblem`'s own `move` makes."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import metaheur as mh
from metaheur_kernels.neighbourhood import CallbackMoves, Moves
from metaheur_kernels.vectors.moves import Penalty

# A scan draws this many moves for each position.
_DRAWS = 3
# The price of a violation changes by this factor after as many deltas as there are positions.
_ADAPTATION = 1.05


class OwnMoves(mh.Neighbourhood):
    """The changes that a `CustomProblem`'s `move` returns.

    A `violation` is priced into the deltas, at a weight that adapts. The attributes of a move are
    pairs of a position and a value.
    """

    name = "own-move"
    problem_type = mh.CustomProblem

    def bind(self, search: mh.Search) -> Callable[[Any], Moves]:
        source = _Source(search)

        def around(solution: Any) -> Moves:
            solution.clock = search.clock
            source.solution = solution
            return CallbackMoves(solution, search.clock, search.rng, source, search.problem.size)

        return around


@dataclasses.dataclass(slots=True)
class _Move:
    changes: Mapping[int, Any]
    score: Any = None  # The value and the violation that it leads to, once they are known.


class _Source:
    """What `CallbackMoves` calls."""

    solution: Any

    def __init__(self, search: mh.Search) -> None:
        self.problem, self.rng, self.penalty, self.deltas = search.problem, search.rng, Penalty(), 0

    def sample(self) -> _Move:
        return _Move(self.problem.move(self.solution.values, self.rng))

    def scan(self, _part: int) -> list[_Move]:
        return [self.sample() for _ in range(_DRAWS)]

    def delta(self, move: _Move) -> tuple[float, bool]:
        before = self.solution.score
        after = move.score = self.solution.score_after(move.changes)
        self.deltas += 1
        if self.deltas % self.problem.size == 0:
            self.penalty.adapt(before[1] == 0, _ADAPTATION)
        return self.penalty.cost_of(before, after), bool(after[::-1] > before[::-1])

    def apply(self, move: _Move, _delta: float) -> None:
        self.solution.make(move.changes, move.score)

    def attributes(self, move: _Move) -> tuple[list[Any], list[Any]]:
        values = self.solution.values
        return list(move.changes.items()), [(place, values[place]) for place in move.changes]
