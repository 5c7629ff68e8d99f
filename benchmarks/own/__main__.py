"""Own problems: `python -m benchmarks.own`. All parts take about five minutes."""

import statistics
import subprocess
import sys

import metaheur as mh
from benchmarks.common import rounded, run_parts
from benchmarks.own import peers, problems
from benchmarks.own.problems import FLOW_SHOPS, QAPS, flow_shop_problem, gap, qap_problem
from examples import qap

# The peak comes from Linux itself, as `getrusage` would give the parent's.
MEMORY = r"""
import re, sys, numba, metaheur as mh
cost = numba.njit(lambda order: (order[1:] < order[:-1]).sum())
mh.solve(mh.PermutationProblem(int(sys.argv[1]), cost), time_limit=2)
print(int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1]) / 1024)
"""


class CustomQAP(mh.CustomProblem):
    def __init__(self, flow, distance):
        self.data = flow, distance

    def cost(self, site):
        return qap.cost.py_func(site, *self.data)

    def start(self, rng):
        return rng.permutation(len(self.data[0])).tolist()

    def move(self, site, rng):
        i, j = rng.sample(range(len(site)), 2)
        return {i: site[j], j: site[i]}

    def delta(self, site, changes):
        return qap.swap_delta.py_func(site, *changes, *self.data)


def rate(problem, method="auto", workers=1) -> int:
    result = mh.solve(problem, method, time_limit=2, seed=1, workers=workers)
    return round(result.evaluations / result.seconds)


def speed() -> list[list]:
    nug30, plain_delta = qap_problem("nug30"), qap.swap_delta.py_func
    plain = mh.PermutationProblem(
        30, qap.cost.py_func, data=nug30.data, deltas={"swap": plain_delta}
    )
    temperatures = peers.qap_temperatures(nug30)
    compiled = peers.within(2, peers.swap_annealer, nug30, *temperatures)[1]
    loop = peers.within(2, peers.anneal_swaps(plain_delta), nug30, *temperatures, trial=2000)[1]
    ours, custom = rate(nug30), rate(CustomQAP(*nug30.data), "ils")
    return [
        ["auto on nug30, evaluations a second", "", ours],
        ["sa", "", rate(nug30, "sa")],
        ["auto / the Numba annealer", "≥ 0.7", rounded(ours / compiled, 2)],
        ["auto / a CustomProblem", "≥ 50", round(ours / custom)],
        ["auto on plain functions / a Python loop", "≥ 1", rounded(rate(plain) / loop, 2)],
    ]


def threads() -> list[list]:
    ratio = rate(qap_problem("nug30"), workers=2) / rate(qap_problem("nug30"))
    return [["Evaluations on two threads / on one", "≥ 1.7", rounded(ratio, 2)]]


def memory() -> list[list]:
    small, large = (
        float(subprocess.check_output([sys.executable, "-c", MEMORY, n])) for n in ("100", "100000")
    )
    return [["MB more for n = 100,000 than for 100", "O(n)", round(large - small)]]


def gaps(title: str, target: str, names, load, solve) -> list:
    found = [gap(name, solve(load(name))) for name in names]
    each = ", ".join(f"{name} {value:.2f}" for name, value in zip(names, found, strict=True))
    return [f"{title}, mean gap %", target, f"{statistics.mean(found):.2f} ({each})"]


def auto(seconds: float):
    return lambda problem: mh.solve(problem, time_limit=seconds, seed=1).cost


def qaplib() -> list[list]:
    return [gaps("auto, 3 s", "≤ 0.5", QAPS, qap_problem, auto(3))]


def qaplib_peers() -> list[list]:
    solvers = {
        "Numba annealer": lambda p: peers.within(
            3, peers.swap_annealer, p, *peers.qap_temperatures(p)
        )[0],
        "DEAP's eaSimple": lambda p: peers.ea_simple(p, 3),
        "SciPy's quadratic_assignment": lambda p: peers.scipy_faq(p, 3),
    }
    return [gaps(f"{name}, 3 s", "", QAPS, qap_problem, each) for name, each in solvers.items()]


def flow_shops() -> list[list]:
    def annealer(problem):
        return peers.within(5, peers.insertion_annealer, problem, 5.0, 0.5, trial=30_000)[0]

    return [
        gaps("auto, 5 s", "≤ 0.7", FLOW_SHOPS, flow_shop_problem, auto(5)),
        gaps("Numba annealer, 5 s", "", FLOW_SHOPS, flow_shop_problem, annealer),
    ]


def constrained() -> list[list]:
    shortfalls = []
    for seed in range(6):
        knapsack = problems.knapsack_problem(seed)
        shortfalls.append(100 * (1 - auto(2)(knapsack) / problems.most_profit(*knapsack.data)))
    graphs = map(problems.colouring_problem, range(10))
    solved = sum(mh.solve(each, time_limit=2, target=0, seed=1).cost == 0 for each in graphs)
    return [
        ["Six knapsacks, 2 s: the worst gap %", "≤ 0.1", rounded(max(shortfalls))],
        ["Ten planted colourings, 2 s: runs without conflict", "≥ 9", solved],
    ]


if __name__ == "__main__":
    run_parts(__doc__, speed, threads, memory, qaplib, qaplib_peers, flow_shops, constrained)
