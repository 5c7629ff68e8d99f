"""The memetic loop."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Self

import metaheur as mh
from metaheur.deap import Operators, PopulationMethod, Toolbox, evaluate, record
from metaheur.tsp import ScheduledTSP

# The paper's choices for asymmetric costs, where they differ.
_ASYMMETRIC = {"local_search": "three-opt", "perturbation": "greedy-change", "population": 40}
_LARGEST_SMALL_PROBLEM = 198
_PATIENCE = 50


class Memetic(PopulationMethod):
    """A memetic algorithm: every child of the distance preserving crossover is optimised.

    An iteration is a generation. Without a limit, it stops after 50 without a new best.
    """

    name = "dpx"

    population: int | None = mh.parameter(
        None, "by default 10 up to 198 cities, then 20; 40 if asymmetric", minimum=1, maximum=100000
    )
    crossover_rate: float = mh.parameter(
        0.5, "children a generation, as a share of the population", minimum=0, maximum=100
    )
    mutation_rate: float = mh.parameter(0.2, "the share of children mutated", minimum=0, maximum=1)
    constructor: mh.Spec = mh.slot(mh.Constructor, "nearest-neighbour", help="builds members")
    selection: mh.Spec = mh.slot(mh.Selection, "random", help="picks two parents")
    crossover: mh.Spec = mh.slot(mh.Crossover, "dpx", help="makes a child")
    local_search: mh.Spec = mh.slot(mh.LocalSearch, help="lk; three-opt if asymmetric")
    perturbation: mh.Spec = mh.slot(
        mh.Perturbation, help="the mutation: double-bridge; greedy-change if asymmetric"
    )
    replacement: mh.Spec = mh.slot(mh.Replacement, "similarity", help="finds the child a place")

    def fitted(self, problem: mh.Problem, settings: Mapping[str, Any] | None = None) -> Self:
        defaults: dict[str, Any] = {
            "population": 10 if problem.size <= _LARGEST_SMALL_PROBLEM else 20,
            "crossover": problem.defaults.get("dpx"),  # The problem's own form of the DPX.
        }
        asymmetric = isinstance(problem, mh.TSP) and not problem.symmetric
        if asymmetric and not isinstance(problem, ScheduledTSP):  # That has operators of its own.
            defaults = _ASYMMETRIC
        unset = {key: value for key, value in defaults.items() if getattr(self, key) is None}
        return PopulationMethod.fitted(dataclasses.replace(self, **unset), problem, settings)

    def operators(self, search: mh.Search) -> Mapping[str, Any]:
        ours = Operators(search)
        parts = self.constructor, self.selection, self.crossover, self.perturbation
        return ours.genetic(*parts, both=False) | {
            "improve": ours.improve(self.local_search),
            "replace": search.bind(mh.Replacement, self.replacement),
        }

    def evolve(self, toolbox: Toolbox, search: mh.Search) -> None:
        population = []
        for member in toolbox.population(self.population):
            population += toolbox.improve(member)
            evaluate(toolbox, population[-1:])
            if search.halted:
                return
        record(search, population)
        for _ in search.loop(patience=_PATIENCE):
            for _ in range(max(1, round(self.crossover_rate * len(population)))):
                first, second = map(toolbox.clone, toolbox.select(population, 2))
                child = toolbox.mate(first, second)[0]
                (child,) = toolbox.improve(child)
                if search.rng.random() < self.mutation_rate:
                    (child,) = toolbox.mutate(child)
                    (child,) = toolbox.improve(child)
                evaluate(toolbox, [child])
                toolbox.replace(population, child)
                if search.halted:
                    break
            record(search, population)
