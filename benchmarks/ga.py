"""`ga` beside DEAP's `eaSimple`: evaluations a second, and quality at equal evaluations.

    python -m benchmarks.ga [--evaluations 20000] [--seeds 5] [--tune]

`ga` runs at its defaults. `eaSimple` gets arrays as individuals, which it clones fastest, the
same compiled cost functions, and the best settings that `--tune` found.
"""

import argparse
import array
import contextlib
import itertools
import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numba
import numpy as np
from deap import algorithms, base, creator, tools

import metaheur as mh
from benchmarks.common import data, optima, show, standard_error, tsplib
from metaheur.experiments import read_optima

POPULATION = 100
creator.create("Cost", base.Fitness, weights=(-1.0,))
creator.create("Values", array.array, typecode="q", fitness=creator.Cost)


class Case(NamedTuple):
    problem: Any
    cost: Callable[[Any], float]  # For eaSimple, to be minimised.
    optimum: float
    settings: tuple[str, str, float, float, int]  # Crossover, mutation, their rates, tournament.


@numba.njit
def tour_length(order, distance):
    total = 0
    for i in range(len(order)):
        total += distance[order[i - 1], order[i]]
    return total


@numba.njit
def assignment_cost(order, flow, distance):
    total = 0
    for i in range(len(order)):
        for j in range(len(order)):
            total += flow[i, j] * distance[order[i], order[j]]
    return total


@numba.njit
def profit(taken, value, weight, room):
    return (taken * value).sum()


@numba.njit
def excess(taken, value, weight, room):
    return max(0, (taken * weight).sum() - room)


@numba.njit
def loss(taken, value, weight, room):
    return excess(taken, value, weight, room) or -profit(taken, value, weight, room)


@numba.njit
def conflicts(colours, edges):
    total = 0
    for i in range(len(edges)):
        total += colours[edges[i, 0]] == colours[edges[i, 1]]
    return total


def tour(name: str, *settings: Any) -> Case:
    problem = tsplib(name)
    cities = np.arange(problem.n)
    pairs = np.stack(np.meshgrid(cities, cities, indexing="ij"), axis=-1).astype(np.intc)
    legs = problem.metric.legs(pairs.ravel())[::2].reshape(problem.n, problem.n)
    distance = np.nan_to_num(legs, posinf=0).astype(np.int64)
    assert tour_length(cities, distance) == problem.evaluate(cities)
    return Case(problem, lambda order: tour_length(order, distance), optima()[name], settings)


def qap(name: str, *settings: Any) -> Case:
    n, *numbers = map(int, (data() / "qaplib" / f"{name}.dat").read_text().split())
    flow, distance = np.reshape(numbers, (2, n, n))
    problem = mh.PermutationProblem(n, assignment_cost, data=(flow, distance), name=name)
    optimum = read_optima(data() / "qaplib" / "optima.csv")[name]
    return Case(problem, lambda order: assignment_cost(order, flow, distance), optimum, settings)


def knapsack(n: int, *settings: Any) -> Case:
    value, weight = np.random.default_rng(1).integers(1, 100, (2, n))
    room = int(weight.sum() // 3)
    best = np.zeros(room + 1, int)
    for gain, size in zip(value, weight, strict=True):
        best[size:] = np.maximum(best[size:], best[:-size] + gain)
    given = (value, weight, room)
    problem = mh.BinaryProblem(n, profit, violation=excess, data=given, maximize=True)
    problem.name = f"knapsack of {n}"
    return Case(problem, lambda taken: loss(taken, value, weight, room), best[-1], settings)


def colouring(n: int, *settings: Any) -> Case:
    pairs = np.random.default_rng(1).integers(0, n, (10 * n, 2))
    edges = pairs[pairs[:, 0] % 5 != pairs[:, 1] % 5][: 5 * n]
    problem = mh.IntegerProblem(n, conflicts, low=0, high=4, data=(edges,))
    problem.name = f"colouring of {n}"
    return Case(problem, lambda colours: conflicts(colours, edges), 0, settings)


def cases() -> list[Case]:
    return [
        tour("kroA100", "cxOrdered", "mutInversion", 0.2, 0.3, 7),
        tour("ft70", "cxPartialyMatched", "mutShuffleIndexes", 0.7, 0.8, 7),
        tour("pcb442", "cxOrdered", "mutInversion", 0.2, 0.3, 7),  # Those of kroA100.
        qap("nug30", "cxOrdered", "mutShuffleIndexes", 0.7, 0.8, 7),
        knapsack(200, "cxTwoPoint", "mutFlipBit", 0.7, 0.8, 3),
        colouring(200, "cxTwoPoint", "mutUniformInt", 0.7, 0.8, 7),
    ]


def is_order(problem: Any) -> bool:
    return isinstance(problem, mh.TSP | mh.PermutationProblem)


def ea_simple(case: Case, evaluations: int, seed: int) -> float:
    """Return the best objective that it has evaluated."""
    crossover, mutation, crossover_rate, mutation_rate, tournament = case.settings
    problem, costs = case.problem, []

    def evaluate(individual: Any) -> tuple[float]:
        if len(costs) == evaluations:
            raise TimeoutError
        costs.append(case.cost(np.frombuffer(individual, np.int64)))
        return (costs[-1],)

    def start() -> list[int]:
        if is_order(problem):
            return random.sample(range(problem.n), problem.n)
        return [random.randint(problem.low, problem.high) for _ in range(problem.n)]

    arguments = {
        "cxUniform": {"indpb": 0.5},
        "mutShuffleIndexes": {"indpb": 1 / problem.n},
        "mutFlipBit": {"indpb": 1 / problem.n},
        "mutUniformInt": {"indpb": 1 / problem.n, "low": 0, "up": getattr(problem, "high", 0)},
    }
    box = base.Toolbox()
    box.register("evaluate", evaluate)
    box.register("select", tools.selTournament, tournsize=tournament)
    box.register("mate", getattr(tools, crossover), **arguments.get(crossover, {}))
    box.register("mutate", getattr(tools, mutation), **arguments.get(mutation, {}))
    random.seed(seed)
    population = [creator.Values(start()) for _ in range(POPULATION)]
    with contextlib.suppress(TimeoutError):
        algorithms.eaSimple(population, box, crossover_rate, mutation_rate, 10**9, verbose=False)
    return -min(costs) if problem.maximize else min(costs)


def ga(case: Case, evaluations: int, seed: int) -> float:
    return mh.solve(case.problem, "ga", evaluations=evaluations, seed=seed).cost


def measure(solver: Any, case: Case, evaluations: int, seeds: int) -> tuple[list[float], float]:
    """Return each run's gap in percent (its cost, if the optimum is 0), and the speed."""
    solver(case, 1000, 0)  # Compiles.
    began = time.process_time()
    errors = [abs(solver(case, evaluations, seed) - case.optimum) for seed in range(1, seeds + 1)]
    speed = evaluations * seeds / (time.process_time() - began)
    return [100 * error / case.optimum if case.optimum else error for error in errors], speed


def tune(case: Case, evaluations: int) -> tuple[Any, ...]:
    """Return the best settings for eaSimple: first its operators, and then their rates."""

    def best(trials: Any) -> Any:
        run = partial(measure, ea_simple, evaluations=evaluations, seeds=1)
        return min(trials, key=lambda settings: run(case._replace(settings=settings))[0])

    operators = (["cxUniform", "cxTwoPoint"], case.settings[1:2])
    if is_order(case.problem):
        operators = (["cxOrdered", "cxPartialyMatched"], ["mutInversion", "mutShuffleIndexes"])
    pair = best(itertools.product(*operators, [0.5], [0.5], [3]))[:2]
    return best((*pair, *rest) for rest in itertools.product((0.2, 0.7), (0.3, 0.8), (3, 7)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=20_000)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--tune", action="store_true", help="print the best settings for eaSimple")
    options = parser.parse_args()
    rows = []
    for case in cases():
        if options.tune:
            print(case.problem.name, tune(case, options.evaluations), flush=True)
            continue
        runs = [measure(each, case, options.evaluations, options.seeds) for each in (ga, ea_simple)]
        gaps = [f"{statistics.mean(each):.1f} ± {standard_error(each):.1f}" for each, _ in runs]
        ours, theirs = (speed for _, speed in runs)
        rows.append([case.problem.name, *gaps, round(ours), round(theirs), round(ours / theirs, 1)])
    header = ("instance", "ga gap", "eaSimple gap", "ga a second", "eaSimple a second", "ratio")
    if rows:
        show(f"{options.evaluations:,} evaluations, {options.seeds} seeds", header, rows)


if __name__ == "__main__":
    main()
