"""`auto` beside our other methods, on generated kinds of problem that nothing was tuned on."""

import statistics

import numpy as np
from scipy import sparse

import metaheur as mh
from benchmarks.own.instances import set_cover_problem
from benchmarks.own.quality import SECONDS

METHODS, SEEDS = ("auto", "sa", "ils", "tabu"), (1, 2)


def linear_ordering(rng):
    backward = mh.incremental(lambda rank, flow: (flow * (rank[:, None] > rank)).sum())
    return mh.PermutationProblem(100, backward, data=(rng.integers(0, 100, (100, 100)),))


def dominating_set(rng):
    near = sparse.random_array((2000, 2000), density=0.002, rng=rng)
    covers = (near + near.T + sparse.eye_array(2000)) > 0
    return set_cover_problem(rng.integers(20, 70, 2000), covers.astype(int))


def magic_square(_):
    @mh.incremental
    def misses(square):
        sums = square.sum(axis=0), square.sum(axis=1), [square.trace(), square[::-1].trace()]
        return abs(np.concatenate(sums) - 20 * 399 // 2).sum()

    return mh.PermutationProblem((20, 20), misses)


def low_autocorrelation(_):
    @mh.incremental
    def energy(bits):
        signs = 2 * bits - 1
        return sum((signs[:-lag] @ signs[lag:]) ** 2 for lag in range(1, len(bits)))

    return mh.BinaryProblem(60, energy)


def frequencies(rng):
    @mh.incremental
    def interference(channel, u, v, apart, weight):
        return weight @ np.maximum(0, apart - abs(channel[u] - channel[v]))

    data = *rng.integers(0, 300, (2, 6000)), rng.integers(1, 4, 6000), rng.random(6000)
    return mh.IntegerProblem(300, interference, 0, 19, data=data)


def bounded_knapsack(rng):
    profit = mh.incremental(lambda count, value, size, room: value @ np.sqrt(count))
    excess = mh.incremental(lambda count, value, size, room: np.maximum(0, size @ count - room))
    size = rng.integers(1, 100, (10, 200))
    data = size.sum(axis=0) + rng.integers(0, 300, 200), size, 2 * size.sum(axis=1)
    return mh.IntegerProblem(200, profit, 0, 20, violation=excess, data=data, maximize=True)


def held_out() -> list[list]:
    def mean_cost(problem, method):
        try:
            runs = [mh.solve(problem, method, time_limit=SECONDS, seed=seed) for seed in SEEDS]
        except mh.InfeasibleError:
            return "none"
        return f"{statistics.mean(run.cost for run in runs):.6g}"

    rows = []
    kinds = linear_ordering, dominating_set, magic_square, low_autocorrelation, frequencies
    for make in (*kinds, bounded_knapsack):
        problem = make(np.random.default_rng(1))
        costs = " / ".join(mean_cost(problem, method) for method in METHODS)
        rows.append([f"{make.__name__}: {' / '.join(METHODS)}", "", costs])
    return rows


PARTS = (held_out,)
