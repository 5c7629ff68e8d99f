"""One epoch: a steady-state GA over sequences of moves from the centre."""

from collections.abc import Iterable, MutableSequence, Sequence
from typing import Any, NamedTuple

import metaheur as mh
from metaheur.deap import Fitness, Toolbox, evaluate
from metaheur_kernels.gns import SequenceGA


class Moves(list[Any]):
    """An individual: a list of moves, whose first `prefix` lead to its `fitness`."""

    def __init__(self, moves: Iterable[Any] = ()) -> None:
        super().__init__(moves)
        self.fitness = Fitness()
        self.prefix = 1


class Plan(NamedTuple):
    """The size of an epoch, and its two stopping rules."""

    order: int
    population: int
    steps: int
    stall: int


def stock_operators(ga: SequenceGA) -> dict[str, Any]:
    """Return the compiled operators with DEAP's signatures."""

    def clone(individual: Moves) -> Moves:
        twin = Moves(individual)
        twin.prefix, twin.fitness.wvalues = individual.prefix, individual.fitness.wvalues
        return twin

    def best_prefix(individual: Moves) -> tuple[float]:
        cost, individual.prefix = ga.evaluate(individual)
        return (cost,)

    def select(population: Sequence[Moves], count: int) -> list[Moves]:
        return [population[ga.roulette(_costs(population), True)] for _ in range(count)]

    def mate(first: Moves, second: Moves) -> list[Moves]:
        children = ga.mate(first, first.prefix, second, second.prefix)
        # A toolbox's mate returns two, so the uniform crossover's only child comes twice.
        return [Moves(children[0]), Moves(children[-1])]

    def mutate(individual: Moves) -> tuple[Moves]:
        individual[:] = ga.mutate(individual, individual.prefix)
        return (individual,)

    def replace(population: MutableSequence[Moves], child: Moves) -> None:
        population[ga.roulette(_costs(population), False)] = child

    return {
        "individual": lambda order: Moves(ga.sequence(order)),
        "clone": clone,
        "evaluate": best_prefix,
        "select": select,
        "mate": mate,
        "mutate": mutate,
        "replace": replace,
    }


def epoch(
    toolbox: Toolbox, search: mh.Search, plan: Plan, crossover_rate: float, centre_cost: float
) -> tuple[list[Any], list[float]]:
    """Return the moves that lead to the best solution found, and the final members' costs."""
    population = evaluate(
        toolbox, [Moves(toolbox.individual(plan.order)) for _ in range(plan.population)]
    )
    idle = 0
    for _ in range(plan.steps):
        if idle == plan.stall or search.halted:
            break
        if search.rng.random() < crossover_rate:
            children = toolbox.mate(*map(toolbox.clone, toolbox.select(population, 2)))
        else:
            children = toolbox.mutate(toolbox.clone(search.rng.choice(population)))
        child = min(evaluate(toolbox, children), key=_cost)
        toolbox.replace(population, child)
        idle = 0 if _cost(child) < centre_cost else idle + 1
    best = min(population, key=_cost)
    return best[: best.prefix], _costs(population)


def _cost(individual: Moves) -> float:
    return float(individual.fitness.values[0])


def _costs(population: Sequence[Moves]) -> list[float]:
    return [_cost(individual) for individual in population]
