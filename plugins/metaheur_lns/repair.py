"""The repair operators."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import metaheur as mh
from metaheur.custom import ArrayProblem
from metaheur.tsp import candidates
from metaheur_kernels.lns import insertion
from metaheur_kernels.lns.vectors import VectorRepair
from metaheur_kernels.vectors.moves import Mixture
from metaheur_lns._problems import OnToursOrVectors, has_tours

# A repair by a problem's own moves ends after this many failures in a row for each part.
_PATIENCE = 10


class GreedyRepair(OnToursOrVectors, mh.Repair):
    """Put the parts back in random order, each in its cheapest place.

    A user's function prices only whole solutions. There, each part loses its place by a random
    move, and then the parts make their best moves until none gains.
    """

    name = "greedy"

    def bind(self, search: mh.Search) -> Callable[[Any, Sequence[int]], None]:
        problem = search.problem
        if has_tours(problem):
            return insertion.GreedyInsertion(search.clock, search.rng, candidates(search))
        if isinstance(problem, ArrayProblem):
            moves = problem.usual_moves
            return VectorRepair(search, Mixture(problem.landscape, moves, moves))
        return functools.partial(_repair_by_own_moves, search)


class RegretRepair(mh.Repair):
    """Always insert the city that would lose most by taking its second cheapest place.

    This is the regret-2 insertion of Ropke and Pisinger (2006).
    """

    name = "regret"
    problem_type = mh.TSP

    def bind(self, search: mh.Search) -> insertion.Insertion:
        return insertion.RegretInsertion(search.clock, search.rng, candidates(search))


def _repair_by_own_moves(search: mh.Search, solution: Any, removed: Sequence[int]) -> None:
    """Make random moves at the removed positions of a `CustomProblem`, and then those that gain."""
    solution.clock, loose = search.clock, set(removed)
    for _ in range((len(removed) + 1) // 2):
        if search.halted:
            return
        changes = _move_at(search, solution, loose)
        solution.apply(changes)
        loose.update(changes)
    failures = 0
    while failures < _PATIENCE * len(loose) and not search.halted:
        changes = _move_at(search, solution, loose)
        cost = solution.cost_after(changes)
        failures += 1
        if cost < solution.cost - 1e-14 * abs(cost) and not search.halted:
            solution.apply(changes, cost)
            failures = 0


def _move_at(search: mh.Search, solution: Any, positions: set[int]) -> Mapping[int, Any]:
    """Draw the problem's moves until one changes one of `positions`, or that seems hopeless."""
    for _ in range(1 + 3 * search.problem.size // len(positions)):
        changes: Mapping[int, Any] = search.problem.move(solution.values, search.rng)
        if not isinstance(changes, Mapping) or not positions.isdisjoint(changes):
            break
    return changes
