"""The local GA."""

import copy
from collections.abc import Iterable
from typing import Any, Literal

import metaheur as mh
from metaheur.deap import Fitness, Toolbox, evaluate
from metaheur_dual_sga.recombination import Optimise, PathOptimiser
from metaheur_dual_sga.simple import ShortestReplaceLongest, generation
from metaheur_kernels.dual_sga.sga import PathGA


class Order(list[int]):
    """An individual of the local GA: an order of a path's inner cities, numbered from 0."""

    def __init__(self, cities: Iterable[int] = ()) -> None:
        super().__init__(cities)
        self.fitness = Fitness()


class LocalGA(PathOptimiser):
    """A simple GA on a path whose ends stay fixed."""

    name = "local-ga"

    population: int = mh.parameter(80, "its members", minimum=1, maximum=100000)
    generations: int = mh.parameter(100, "how long it runs", minimum=0, maximum=10**9)
    crossover_rate: float = mh.parameter(0.75, "the share of pairs crossed", minimum=0, maximum=1)
    mutation_rate: float = mh.parameter(0.025, "the share mutated", minimum=0, maximum=1)
    start: Literal["copies", "random"] = mh.parameter(
        "copies", "what joins the original path in the first generation"
    )

    def operators(self, search: mh.Search) -> dict[str, Any]:
        """Return the entries of its toolbox."""
        ga = _kernel(search)
        return {
            "clone": copy.deepcopy,
            "evaluate": ga.evaluate,
            "select": search.bind(mh.Selection, ShortestReplaceLongest()),
            "mate": ga.mate,
            "mutate": ga.mutate,
        }

    def bind(self, search: mh.Search, toolbox: Toolbox | None = None) -> Optimise:
        """Return `optimise(path)`. It runs whole in a kernel unless `toolbox` was changed."""
        ga = _kernel(search)
        rates = self.crossover_rate, self.mutation_rate

        def optimise(path: list[int]) -> list[int]:
            ga.load(path)
            if toolbox is not None and toolbox.changed():
                best = self._evolve(toolbox, search, ga.inner)
            else:
                best = ga.evolve(self.population, self.start == "random", self.generations, *rates)
            return [path[0], *(path[1 + index] for index in best), path[-1]]

        return optimise

    def _evolve(self, toolbox: Toolbox, search: mh.Search, inner: int) -> list[int]:
        members = [Order(range(inner)) for _ in range(self.population)]
        for member in members[1:] if self.start == "random" else ():
            search.rng.shuffle(member)
        evaluate(toolbox, members)
        best: Order = toolbox.clone(_fittest(members))
        for _ in range(self.generations):
            if search.halted:
                break
            members = generation(members, toolbox, search, self.crossover_rate, self.mutation_rate)
            best = toolbox.clone(_fittest([best, *members]))
        return best


def _kernel(search: mh.Search) -> PathGA:
    return search.shared(
        (PathGA, search.rng), lambda: PathGA(search.problem.costs, search.clock, search.rng)
    )


def _fittest(members: list[Order]) -> Order:
    return min(members, key=lambda member: member.fitness.values[0])
