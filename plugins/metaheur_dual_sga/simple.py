"""The simple GA that both levels run."""

from collections.abc import Sequence
from typing import Any

import metaheur as mh
from metaheur.deap import Toolbox, evaluate
from metaheur_kernels.dual_sga import sga


class OnePoint(mh.Crossover):
    """The head of the first parent, and then the other cities in the order of the second."""

    name = "one-point"
    problem_type = mh.TSP

    def bind(self, search: mh.Search) -> sga.OnePoint:
        return sga.OnePoint(search.problem.costs, search.rng)


class ShortestReplaceLongest(mh.Selection):
    """The population, in which the 2 best have replaced the 4 worst; or a sample of that."""

    name = "shortest-replace-longest"

    def __call__(self, population: Sequence[Any], count: int, search: mh.Search) -> list[Any]:
        sources = sga.survivors([-member.fitness.wvalues[0] for member in population])
        if count != len(population):
            sources = [search.rng.choice(sources) for _ in range(count)]
        return [population[source] for source in sources]


def generation(
    population: list[Any], toolbox: Toolbox, search: mh.Search, crossing: float, mutating: float
) -> list[Any]:
    """Return the next generation: select, cross random pairs, mutate, and evaluate."""
    members = _unshared(toolbox.select(population, len(population)), toolbox)
    search.rng.shuffle(members)
    changed = set()
    for i in range(1, len(members), 2):
        if search.rng.random() < crossing and not search.halted:
            members[i - 1], members[i] = _two_children(toolbox, members[i - 1], members[i])
            changed |= {i - 1, i}
    for i in range(len(members)):
        if search.rng.random() < mutating:
            (members[i],) = toolbox.mutate(members[i])
            changed.add(i)
    evaluate(toolbox, [members[i] for i in sorted(changed)])
    return members


def _two_children(toolbox: Toolbox, first: Any, second: Any) -> Sequence[Any]:
    children: Sequence[Any] = toolbox.mate(first, second)
    if len(children) != 2:
        raise mh.PluginError(
            "the toolbox's mate must return two children, as they replace both parents in dual-sga"
        )
    return children


def _unshared(members: Sequence[Any], toolbox: Toolbox) -> list[Any]:
    """Clone those that were chosen more than once, as variation works in place."""
    seen = set()
    result = []
    for member in members:
        result.append(toolbox.clone(member) if id(member) in seen else member)
        seen.add(id(member))
    return result
