"""The global GA."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import metaheur as mh
from metaheur.deap import Operators, PopulationMethod, Toolbox, evaluate, record, record_costs
from metaheur_dual_sga.local import LocalGA
from metaheur_dual_sga.recombination import SUBTOUR_HELP, Optimise, PathOptimiser, recombine
from metaheur_dual_sga.simple import OnePoint, ShortestReplaceLongest, generation
from metaheur_kernels.dual_sga.sga import TourGA
from metaheur_kernels.operator import Operator

_GENERATIONS = 1000


class DualSGA(PopulationMethod):
    """A simple GA on tours, in which a second GA improves one random stretch a generation.

    An iteration is a generation, and without a limit it runs 1,000. The logbook has `ratio`,
    the stretch's old length over its new one, and `rate`, the percentage of stretches so far
    that got shorter. The local GA's toolbox is `toolbox.local`.
    """

    name = "dual-sga"
    problem_type = mh.TSP

    population: int = mh.parameter(100, "the members of the global GA", minimum=1, maximum=100000)
    crossover_rate: float = mh.parameter(0.75, "the share of pairs crossed", minimum=0, maximum=1)
    mutation_rate: float = mh.parameter(0.02, "the share mutated", minimum=0, maximum=1)
    subtour: int = mh.parameter(12, SUBTOUR_HELP, minimum=4, maximum=2000)
    optimiser: mh.Spec = mh.slot(PathOptimiser, "local-ga", help="reorders the stretch")
    constructor: mh.Spec = mh.slot(mh.Constructor, help="builds members")
    selection: mh.Spec = mh.slot(mh.Selection, "shortest-replace-longest", help="picks survivors")
    crossover: mh.Spec = mh.slot(mh.Crossover, "one-point", help="makes children")
    perturbation: mh.Spec = mh.slot(mh.Perturbation, "swap", help="the mutation")

    def operators(self, search: mh.Search) -> Mapping[str, Any]:
        parts = self.constructor, self.selection, self.crossover, self.perturbation
        local = self.optimiser if isinstance(self.optimiser, LocalGA) else LocalGA()
        return Operators(search).genetic(*parts) | {"local": local.operators(search)}

    def evolve(self, toolbox: Toolbox, search: mh.Search) -> None:
        if isinstance(self.optimiser, LocalGA):
            optimise = self.optimiser.bind(search, toolbox.local)
        else:
            optimise = search.bind(PathOptimiser, self.optimiser)
        population = toolbox.population(self.population)
        evaluate(toolbox, population)
        mutation = self._compiled_mutation(toolbox, search)
        if mutation is None:
            self._on_toolbox(population, toolbox, search, optimise)
        else:
            tours = (member.solution(search.problem) for member in population)
            ga = TourGA(search.problem.costs, search.clock, search.rng, mutation, tours)
            self._in_kernel(ga, search, optimise)

    def _compiled_mutation(self, toolbox: Toolbox, search: mh.Search) -> Operator | None:
        """Return the mutation if a kernel can make whole generations, which is much faster."""
        stock = type(self.selection) is ShortestReplaceLongest and type(self.crossover) is OnePoint
        if not stock or toolbox.changed():
            return None
        mutation: Any = search.perturbation(self.perturbation)
        return mutation if type(mutation).__call__ is Operator.__call__ else None

    def _on_toolbox(
        self, population: list[Any], toolbox: Toolbox, search: mh.Search, optimise: Optimise
    ) -> None:
        rates, shortened = (self.crossover_rate, self.mutation_rate), 0
        for searched, _ in enumerate(search.loop(length=_GENERATIONS), 1):
            population = generation(population, toolbox, search, *rates)
            member = search.rng.choice(population)
            tour = member.solution(search.problem)
            ratio = recombine(tour, search, self.subtour, optimise)
            member.hold(search.problem, tour)
            evaluate(toolbox, [member])
            shortened += ratio != 1
            record(search, population, ratio=ratio, rate=100 * shortened / searched)

    def _in_kernel(self, ga: TourGA, search: mh.Search, optimise: Optimise) -> None:
        search.members, shortened = cast("Sequence[mh.Tour]", ga), 0
        for searched, _ in enumerate(search.loop(length=_GENERATIONS), 1):
            search.report(ga[ga.breed(self.crossover_rate, self.mutation_rate)])
            index = search.rng.randrange(len(ga))
            tour = ga[index]
            ratio = recombine(tour, search, self.subtour, optimise)
            ga[index] = tour
            search.report(tour)
            shortened += ratio != 1
            record_costs(search, ga.member_costs(), ratio=ratio, rate=100 * shortened / searched)
