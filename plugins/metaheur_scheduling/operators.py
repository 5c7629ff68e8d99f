"""The operators on routes. All keep the precedences, and treat lateness as a cost."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

import metaheur as mh
from metaheur.tsp import ScheduledTSP
from metaheur_kernels.rng import Rng
from metaheur_kernels.scheduling.descent import RouteDescent
from metaheur_kernels.scheduling.rebuild import Reinsertion, strings
from metaheur_kernels.scheduling.route import Route
from metaheur_kernels.scheduling.sampling import RouteMoves, Shake


class ScheduledDescent(mh.LocalSearch):
    """Variable neighbourhood descent by Or-opt, 2-opt and the path-preserving 3-exchange.

    Each move is tested in amortised constant time, by lexicographic search (Savelsbergh, 1990).
    On a late route, the first aim is to be less late.

        mh.component("local_search", "scheduled-descent", moves=["or-opt"])
    """

    name = "scheduled-descent"
    problem_type = ScheduledTSP

    moves: tuple[Literal["or-opt", "two-opt", "three-exchange"], ...] = mh.parameter(
        ("or-opt", "two-opt", "three-exchange"), "the types of move, the cheapest first"
    )

    def bind(self, search: mh.Search) -> RouteDescent:
        return RouteDescent(search.problem.rules, search.clock, self.moves)


class ScheduledShake(mh.Perturbation):
    """Swap neighbouring stretches in one part of a route: if it is late, near a delay."""

    name = "scheduled-shake"
    problem_type = ScheduledTSP

    count: int = mh.parameter(2, "how many swaps", minimum=1, maximum=10**6)
    reach: int = mh.parameter(15, "the most stops in a stretch", minimum=1, maximum=10**8)

    def bind(self, search: mh.Search) -> Shake:
        return Shake(search.problem.rules, search.clock, search.rng, self.count, self.reach)


class StringRemoval(mh.Destroy):
    """Choose strings of stops that are near in space and in time."""

    name = "scheduled-string"
    problem_type = ScheduledTSP

    count: int = mh.parameter(15, "the most stops to take out", minimum=1, maximum=10**8)
    longest: int = mh.parameter(10, "the most stops in a string", minimum=1, maximum=10**8)

    def __call__(self, solution: Route, rng: Rng) -> list[int]:
        return strings(solution, rng, rng.randint(min(2, self.count), self.count), self.longest)


class GreedyRepair(mh.Repair):
    """Put each stop back, in random order, where it adds least lateness and then least length."""

    name = "scheduled-greedy"
    problem_type = ScheduledTSP

    def bind(self, search: mh.Search) -> Reinsertion:
        return Reinsertion(search.problem.rules, search.clock, search.rng)


class RandomMoves(mh.Neighbourhood):
    """Random Or-opt, 2-opt and 3-exchange moves. None makes a route that is on time late."""

    name = "scheduled-moves"
    problem_type = ScheduledTSP

    def bind(self, search: mh.Search) -> Callable[[Any], RouteMoves]:
        return lambda route: RouteMoves(route, search.clock, search.rng)


class OrderCrossover(mh.Crossover):
    """Copy the first parent, and put the stops of one stretch in the second parent's order.

    Any two stops that both parents visit in the same order stay in that order.
    """

    name = "scheduled-order"
    problem_type = ScheduledTSP

    def __call__(self, first: Route, second: Route, rng: Rng) -> Route:
        order, place = first.to_array(), np.argsort(second.to_array())
        low, high = sorted(rng.randint(1, len(order)) for _ in range(2))
        order[low:high] = order[low:high][np.argsort(place[order[low:high]])]
        child = first.copy()
        # Restoring, unlike building anew, lets the next descent start from the changes alone.
        child.restore(Route(first.rules, order))
        child.commit()
        return child


class Rebuild(mh.Perturbation):
    """Take out strings of stops that are near in space and in time, and put them back."""

    name = "scheduled-rebuild"
    problem_type = ScheduledTSP

    def bind(self, search: mh.Search) -> Callable[[Route], None]:
        destroy, repair = StringRemoval().bind(search), GreedyRepair().bind(search)
        return lambda route: repair(route, destroy(route))
