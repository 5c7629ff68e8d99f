"""The operators of the memetic algorithm."""

from collections.abc import MutableSequence, Sequence
from typing import Any

import metaheur as mh
from metaheur.problem import distance_between
from metaheur_kernels.construction import rejoin
from metaheur_kernels.rng import Rng


class DPX(mh.Crossover):
    """Keep the edges that the parents share, and join the paths by edges of neither."""

    name = "dpx"
    problem_type = mh.TSP

    def bind(self, search: mh.Search) -> rejoin.DistancePreserving:
        return rejoin.DistancePreserving(search.problem.costs, search.rng)


class GreedyChange(mh.Perturbation):
    """Cut a few random edges, and join the paths by nearest neighbour with other edges."""

    name = "greedy-change"
    problem_type = mh.TSP

    fewest: int = mh.parameter(4, "the fewest edges to cut", minimum=2, maximum=10000)
    most: int = mh.parameter(7, "the most edges to cut", minimum=2, maximum=10000)

    def bind(self, search: mh.Search) -> rejoin.GreedyChange:
        if self.most < self.fewest:
            raise mh.InputError(f"{self.name}: most must be at least fewest")
        costs = search.problem.costs
        return rejoin.GreedyChange(costs, search.clock, search.rng, self.fewest, self.most)


class RandomSelection(mh.Selection):
    """Members at random, whatever their fitness; different ones while there are enough."""

    name = "random"

    def __call__(self, population: Sequence[Any], count: int, rng: Rng) -> list[Any]:
        chosen = rng.sample(population, min(count, len(population)))
        return chosen + [rng.choice(population) for _ in range(count - len(chosen))]


class SimilarityReplacement(mh.Replacement):
    """A child replaces the member most like it if that is close, and otherwise the worst.

    The best member gives way only to a better child.
    """

    name = "similarity"

    threshold: int = mh.parameter(10, "close means fewer differing parts than this", minimum=0)

    def __call__(self, population: MutableSequence[Any], child: Any, problem: mh.Problem) -> None:
        new = child.solution(problem)
        distances = [distance_between(problem, new, each.solution(problem)) for each in population]
        costs = [-member.fitness.wvalues[0] for member in population]
        close = min(distances) < self.threshold
        place = distances.index(min(distances)) if close else costs.index(max(costs))
        if costs[place] > min(costs) or -child.fitness.wvalues[0] < costs[place]:
            population[place] = child
