"""The base of methods that run on a DEAP toolbox."""

import contextlib
import dataclasses
import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from metaheur.components import Method, Spec, parameter
from metaheur.deap.individual import Individual
from metaheur.deap.toolboxes import Toolbox
from metaheur.errors import InputError
from metaheur.problem import Problem
from metaheur.search import Search, fit_method


class PopulationMethod(Method):
    """A method whose loop, `evolve`, reaches its operators only through a toolbox."""

    toolbox: Any = parameter(None, "a toolbox from metaheur.deap.toolbox, with your changes")

    def operators(self, search: Search) -> Mapping[str, Any]:
        """Return the toolbox's entries by name, bound to `search`."""
        raise NotImplementedError

    def evolve(self, toolbox: Toolbox, search: Search) -> None:
        """Run the algorithm."""
        raise NotImplementedError

    def __call__(self, search: Search) -> None:
        tools = Toolbox() if self.toolbox is None else self.toolbox
        if not isinstance(tools, Toolbox):
            raise InputError(
                f"toolbox must come from metaheur.deap.toolbox(problem, {self.name!r})"
            )
        tools.supply(self.operators(search))
        with _seeded_random(search.rng.new_seed()):
            self.evolve(tools, search)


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


def record(search: Search, population: Sequence[Any], **more: Any) -> None:
    """Add a row for this generation to the logbook that the result will carry.

    It also makes the population the search's `members`, which a later method may take up.
    """
    search.members = _Solutions(population, search.problem)
    record_costs(search, [-individual.fitness.wvalues[0] for individual in population], **more)


def record_costs(search: Search, costs: Sequence[float], **more: Any) -> None:
    """Do what `record` does, from the members' costs alone."""
    if search.logbook is None:
        from deap.tools import Logbook  # Slow to import, so not at start-up.

        search.logbook = Logbook()
        search.logbook.header = ["gen", "min", "avg", "max", *more]
    search.logbook.record(
        gen=search.iterations, min=min(costs), avg=sum(costs) / len(costs), max=max(costs), **more
    )


class _Solutions(Sequence[Any]):
    """A population's solutions, which are looked up only if someone asks."""

    def __init__(self, population: Sequence[Any], problem: Problem) -> None:
        self._population, self._problem = population, problem

    def __len__(self) -> int:
        return len(self._population)

    def __getitem__(self, index: Any) -> Any:
        member = self._population[index]
        if isinstance(member, Individual):
            return member.solution(self._problem)
        return self._problem.solution(member)


@contextlib.contextmanager
def _seeded_random(seed: int) -> Iterator[None]:
    """DEAP's operators draw from the global generator: seed it, and put its state back after."""
    state = random.getstate()
    random.seed(seed)
    try:
        yield
    finally:
        random.setstate(state)
