"""The problems of the benchmark. They use the functions of the examples."""

import functools

import numpy as np

import metaheur as mh
from benchmarks.common import data
from examples import colouring, flow_shop, knapsack, qap
from metaheur.experiments import read_optima

QAPS = ("nug30", "tai30a", "tho40", "tai50a", "tai50b", "lipa50a", "sko64", "tai100b", "wil100")
FLOW_SHOPS = ("ta001", "ta011", "ta021", "ta041", "ta051", "ta071", "ta081")


def numbers_in(path):
    return np.array((data() / path).read_text().split(), dtype=np.int64)


@functools.cache
def best_known(name: str) -> float:
    return read_optima(data() / ("flowshop" if name in FLOW_SHOPS else "qaplib") / "optima.csv")[
        name
    ]


def gap(name: str, cost: float) -> float:
    return 100 * (cost / best_known(name) - 1)


@functools.cache
def qap_problem(name: str) -> mh.PermutationProblem:
    n, *entries = numbers_in(f"qaplib/{name}.dat")
    matrices = tuple(np.reshape(entries, (2, n, n)))
    return mh.PermutationProblem(n, qap.cost, data=matrices, deltas={"swap": qap.swap_delta})


@functools.cache
def flow_shop_problem(name: str) -> mh.PermutationProblem:
    jobs, machines, *entries = numbers_in(f"flowshop/{name}.txt")
    times = np.reshape(entries, (machines, jobs)).T.copy()
    return mh.PermutationProblem(jobs, flow_shop.makespan, data=(times,))


def knapsack_problem(seed: int) -> mh.BinaryProblem:
    """200 items. By turns, values are unrelated to weights, near them, and 100 above them."""
    rng = np.random.default_rng(seed)
    weight, unrelated = rng.integers(1, 1001, (2, 200))
    near = np.maximum(1, weight + rng.integers(-100, 101, 200))
    given = ((unrelated, near, weight + 100)[seed % 3], weight, weight.sum() // (2, 4)[seed % 2])
    return mh.BinaryProblem(
        200, knapsack.profit, violation=knapsack.excess, data=given, maximize=True
    )


def most_profit(values, weights, room) -> int:
    """Solve a knapsack by dynamic programming."""
    best = np.zeros(room + 1, np.int64)
    for value, weight in zip(values, weights, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    return int(best[-1])


def colouring_problem(seed: int) -> mh.IntegerProblem:
    edges = colouring.planted_graph(200, 1000, 5, seed)
    return mh.IntegerProblem(200, colouring.conflicts, low=0, high=4, data=(edges,))
