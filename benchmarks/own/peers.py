"""What a user would write instead: annealers in Numba and in Python, DEAP, and SciPy."""

import functools
import math
import random
import time

import numba
import numpy as np
from deap import algorithms, base, creator, tools
from scipy.optimize import quadratic_assignment

from examples import flow_shop, qap


def anneal_swaps(delta):
    """Return a QAP annealer that calls `delta`. Numba can compile it as it stands."""

    def anneal(site, flow, distance, steps, hot, cold):
        n, change, least, best = len(site), 0, 0, site.copy()
        temperature, cooling = hot, (cold / hot) ** (1 / steps)
        for _ in range(steps):
            i, j = int(random.random() * n), int(random.random() * (n - 1))
            j += j >= i
            rise = delta(site, i, j, flow, distance)
            if rise <= 0 or random.random() < math.exp(-rise / temperature):
                site[i], site[j], change = site[j], site[i], change + rise
                if change < least:
                    least, best = change, site.copy()
            temperature *= cooling
        return best

    return anneal


swap_annealer = numba.njit(anneal_swaps(qap.swap_delta))
makespan = flow_shop.makespan


@numba.njit
def insert(order, i, j):
    job, step = order[i], 1 if i < j else -1
    for k in range(i, j, step):
        order[k] = order[k + step]
    order[j] = job


@numba.njit
def insertion_annealer(order, times, steps, hot, cold):
    cost = least = makespan(order, times)
    best, temperature, cooling = order.copy(), hot, (cold / hot) ** (1 / steps)
    for _ in range(steps):
        i, j = random.randrange(len(order)), random.randrange(len(order) - 1)
        j += j >= i
        insert(order, i, j)
        new = makespan(order, times)
        if new <= cost or random.random() < math.exp((cost - new) / temperature):
            cost = new
            if cost < least:
                least, best = cost, order.copy()
        else:
            insert(order, j, i)
        temperature *= cooling
    return best


def within(seconds, annealer, problem, hot, cold, trial=100_000):
    """Run an annealer for about that long; return its cost, and its evaluations a second."""
    run = functools.partial(annealer, np.random.permutation(problem.n), *problem.data)
    run(1, hot, cold)
    began = time.perf_counter()
    run(trial, hot, cold)
    steps = int(seconds * trial / (time.perf_counter() - began))
    began = time.perf_counter()
    best = run(steps, hot, cold)
    return problem.evaluate(best), steps / (time.perf_counter() - began)


def qap_temperatures(problem):
    """From a fifth to a hundredth of the mean size of a random swap's delta."""
    site = np.random.permutation(problem.n)
    pairs = (random.sample(range(problem.n), 2) for _ in range(500))
    size = np.mean([abs(qap.swap_delta(site, i, j, *problem.data)) for i, j in pairs])
    return size / 5, size / 100


def ea_simple(problem, seconds):
    """DEAP's GA with PMX, on the same compiled cost function."""
    if not hasattr(creator, "Order"):
        creator.create("Least", base.Fitness, weights=(-1,))
        creator.create("Order", list, fitness=creator.Least)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda order: (problem.cost(np.array(order), *problem.data),))
    toolbox.register("clone", creator.Order)
    toolbox.register("mate", tools.cxPartialyMatched)
    toolbox.register("mutate", tools.mutShuffleIndexes, indpb=1.5 / problem.n)
    toolbox.register("select", tools.selTournament, tournsize=4)
    members = [creator.Order(random.sample(range(problem.n), problem.n)) for _ in range(100)]
    toolbox.evaluate(members[0])
    best, ends = tools.HallOfFame(1), time.perf_counter() + seconds
    while time.perf_counter() < ends:
        algorithms.eaSimple(members, toolbox, 0.7, 0.4, 10, halloffame=best, verbose=False)
    return problem.evaluate(best[0])


def scipy_faq(problem, seconds):
    """SciPy's FAQ method, restarted from random points."""
    costs, ends = [], time.perf_counter() + seconds
    options = {"P0": "randomized", "rng": np.random.default_rng(1)}
    while time.perf_counter() < ends:
        costs.append(quadratic_assignment(*problem.data, options=options).fun)
    return min(costs)
