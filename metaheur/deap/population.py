"""The base of methods that run on a DEAP toolbox."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

from deap import base

from metaheur.components import Method, Spec, parameter
from metaheur.components._deap_operators import seeded_random
from metaheur.deap._entries import run_toolbox
from metaheur.deap.individual import Individual, InvalidIndividualError
from metaheur.deap.toolboxes import Toolbox
from metaheur.errors import InputError, PluginError
from metaheur.problem import Problem
from metaheur.search import Search, fit_method


class PopulationMethod(Method):
    """A method whose loop, `evolve`, reaches its operators only through a toolbox.

    Set fitnesses with `evaluate`, so that a user's `map` is used. A fitness is in the problem's
    sense, so compare the objects themselves, or their `wvalues`.
    """

    toolbox: Any = parameter(None, "a toolbox from metaheur.deap.toolbox, with your changes")

    def operators(self, search: Search) -> Mapping[str, Any]:
        """Return the toolbox's entries by name, bound to `search`."""
        raise NotImplementedError

    def evolve(self, toolbox: Toolbox, search: Search) -> None:
        """Run the algorithm."""
        raise NotImplementedError

    def __call__(self, search: Search) -> None:
        if not isinstance(self.toolbox, base.Toolbox | None):
            raise InputError(
                f"toolbox must be a DEAP toolbox, such as metaheur.deap.toolbox(problem, "
                f"{self.name!r}) returns, not {self.toolbox!r}"
            )
        stock = self.operators(search)
        if isinstance(self.toolbox, Toolbox):
            self.toolbox.supply(stock)
        tools = run_toolbox(self.toolbox, stock, search)
        try:
            with seeded_random(search.rng.new_seed()):
                self.evolve(tools, search)
        except InvalidIndividualError as error:
            suspects = sorted(tools.changed() - {"evaluate", "map", "select"})
            if not suspects:
                raise
            culprit = f"the toolbox's {' or '.join(suspects)}"
            raise PluginError(f"{culprit} does not suit this problem: {error}") from error


def toolbox(
    problem: Problem, method: Spec, *, seed: int | None = None, **parameters: Any
) -> Toolbox:
    """Return a population method's toolbox. Change it, and pass it to `solve` as `toolbox=`.

    `seed` and `parameters` apply while you call its entries yourself. In `solve`, the entries
    that you left alone follow that run's seed and parameters.
    """
    chosen = fit_method(method, problem, parameters)
    if not isinstance(chosen, PopulationMethod):
        raise InputError(f"{chosen.title} is not a population method, so it has no toolbox")
    tools = Toolbox()
    tools.supply(dataclasses.replace(chosen, toolbox=tools).operators(Search(problem, seed=seed)))
    return tools


def evaluate(toolbox: Toolbox, individuals: Sequence[Any]) -> Sequence[Any]:
    """Set the fitness of each individual through the toolbox's `map`, and return them."""
    fitnesses = toolbox.map(toolbox.evaluate, individuals)
    for individual, values in zip(individuals, fitnesses, strict=True):
        individual.fitness.values = values
    return individuals


def record(search: Search, population: Sequence[Any], **more: Any) -> None:
    """Add a row for this generation to the logbook that the result will carry.

    It also makes the population the search's `members`, which a later method may take up.
    """
    search.members = _Solutions(population, search.problem)
    record_costs(search, [-individual.fitness.wvalues[0] for individual in population], **more)


def record_costs(search: Search, costs: Sequence[float], **more: Any) -> None:
    """Add that row from the members' costs alone.

    The row is in the user's sense, and leaves out members that are infinitely bad in it.
    """
    objective = search.problem.to_user_cost
    if math.isinf(objective(max(costs))):
        costs = [cost for cost in costs if math.isfinite(objective(cost))] or costs
    low, high = sorted(map(objective, (min(costs), max(costs))))
    mean = objective(sum(costs) / len(costs))
    search.log(gen=search.iterations, min=low, avg=mean, max=high, **more)


class _Solutions(Sequence[Any]):
    """A population's solutions, which are looked up only if someone asks."""

    def __init__(self, population: Sequence[Any], problem: Problem) -> None:
        self._population, self._problem = population, problem

    def __len__(self) -> int:
        return len(self._population)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        member = self._population[index]
        if isinstance(member, Individual):
            return member.solution(self._problem)
        return self._problem.solution(member)
