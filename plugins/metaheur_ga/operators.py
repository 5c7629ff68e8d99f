"""The operators that a plain GA needs, and that no problem brings."""

from collections.abc import Callable, Sequence
from typing import Any

import metaheur as mh
from metaheur_kernels.ga.operators import OrderCrossover, tournaments
from metaheur_kernels.rng import Rng


class Tournament(mh.Selection):
    """Each chosen member is the best of a few that are drawn at random, with replacement."""

    name = "tournament"

    size: int = mh.parameter(5, "how many are drawn", minimum=1, maximum=10000)

    def __call__(self, population: Sequence[Any], count: int, rng: Rng) -> list[Any]:
        costs = [-member.fitness.wvalues[0] for member in population]
        return [population[place] for place in tournaments(costs, count, self.size, rng)]


class TourOrder(mh.Crossover):
    """Order crossover (OX): a stretch of the first tour, and the rest in the second's order.

    It does not look at distances. A child that breaks a constraint is repaired.
    """

    name = "tour-order"
    problem_type = mh.TSP

    def bind(self, search: mh.Search) -> Callable[[mh.Tour, mh.Tour], mh.Tour]:
        problem: mh.TSP = search.problem
        cross = OrderCrossover(problem.costs, search.rng)

        def cross_and_repair(first: mh.Tour, second: mh.Tour) -> mh.Tour:
            child = cross(first, second)
            return child if child.feasible else problem.repaired(child.to_array())

        return cross_and_repair
