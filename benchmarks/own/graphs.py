"""The speed of incremental evaluation, beside NumPy and beside annealers written by hand."""

import statistics
import subprocess
import sys
import timeit
from functools import partial

import numpy as np
from scipy import sparse

import metaheur as mh
from benchmarks.common import rounded
from benchmarks.own import by_hand, models, with_state
from benchmarks.own.instances import KINDS, colouring, load, satisfiability, set_cover_problem
from metaheur_kernels.sa.annealing import Annealer
from metaheur_kernels.structures.temperature import Temperature

# The peak comes from Linux itself, as `getrusage` would give the parent's.
TRACING = r"""
import re, sys, time
from benchmarks.own.graphs import random_cover, random_cut
def peak():
    return int(re.search(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())[1]) / 1024
random_cover(100).before_search()
problem = eval(sys.argv[1])
before, began = peak(), time.perf_counter()
problem.before_search()
print(f"{time.perf_counter() - began:.2f} s, {peak() - before:.0f} MB")
"""
# Million moves a second of a prototype in C++, and of an annealer by hand for set cover on its
# machine. The second tells how fast this machine is beside that one.
PROTOTYPE = {"scp42": 14, "scpa1": 11, "scpd1": 3.6, "G14": 3.1, "G22": 1.5, "G55": 4.4}
PROTOTYPE |= {"c10200": 8.8, "d05100": 8.6, "d10200": 7.4, "mknapcb5": 3.6, "mknapcb9": 1.6}
COVER_BY_HAND = 42


def rate(problem, method="auto", **options) -> int:
    """Return the evaluations a second of a run, whether or not it finds a feasible solution."""
    try:
        result = mh.solve(problem, method, time_limit=1, seed=1, **options)
    except mh.InfeasibleError as error:
        result = error.result
    return round(result.evaluations / result.seconds)


def in_turn(*measures) -> list[float]:
    """Return the median of each. They take turns, since a machine's speed varies."""
    return np.median([[measure() for measure in measures] for _ in range(5)], axis=0).tolist()


def random_cover(n, rows_a_column=5):
    rng = np.random.default_rng(1)
    rows = rng.permutation(n * rows_a_column) % (n // 5)
    columns = np.arange(n).repeat(rows_a_column)
    return set_cover_problem(
        rng.integers(1, 100, n), sparse.coo_array((rows * 0 + 1, (rows, columns)))
    )


def random_cut(n):
    edges = *np.random.default_rng(1).integers(0, n, (2, 5 * n)), np.ones(5 * n, int)
    return mh.BinaryProblem(n, models.cut, data=edges, maximize=True)


SPARSE = {
    "set cover": random_cover,
    "max-cut": random_cut,
    "colouring": lambda n: colouring(f"colouring{n}")[0],
    "satisfiability": lambda n: satisfiability(f"sat{n}")[0],
}


def calls_a_second(problem) -> float:
    """Return how often NumPy evaluates the functions, with no search around them."""
    values = np.random.default_rng(1).integers(0, problem.high + 1, problem.n)
    functions = list(filter(None, (problem.cost, problem.violation)))
    times = timeit.repeat(lambda: [f(values, *problem.data) for f in functions], number=200)
    return 200 / statistics.median(times)


def sparse_models() -> list[list]:
    rows = []
    for kind, make in SPARSE.items():
        problem = make(2000)
        small, large, plain = in_turn(
            partial(rate, problem, "sa"),
            partial(rate, make(20_000), "sa"),
            partial(calls_a_second, problem),
        )
        rows.append([f"{kind}, n = 2,000: evaluations a second", "", round(small)])
        rows.append([f"{kind}: traced / plain NumPy", "≥ 30", round(small / plain)])
        rows.append([f"{kind}: n = 2,000 / n = 20,000", "≤ 2.5", rounded(small / large, 2)])
    return rows


def tracing() -> list[list]:
    def measured(problem):
        return subprocess.check_output([sys.executable, "-c", TRACING, problem], text=True).strip()

    return [
        ["A set cover with a million non-zeros", "≤ 2 s", measured("random_cover(10**5, 10)")],
        ["With four million", "in proportion", measured("random_cover(4 * 10**5, 10)")],
        ["A cut of half a million edges", "≤ 2 s", measured("random_cut(10**5)")],
        ["With a million", "in proportion", measured("random_cut(2 * 10**5)")],
    ]


def annealing_rate(kind, problem) -> int:
    """Return the rate of `sa`, with the moves that the annealer written by hand has."""
    return rate(
        problem, "sa", neighbourhood="flip" if kind in ("set cover", "max-cut") else "mixed"
    )


def rate_by_hand(kind, problem) -> float:
    return by_hand.anneal(kind, problem, 0.5)[1]


def millions(*rates) -> str:
    return " / ".join(f"{each / 1e6:.1f}" for each in rates)


def rates() -> list[list]:
    rows, machine = [], partial(rate_by_hand, "set cover", load("scpa1")[0])
    for kind in by_hand.ANNEALERS:
        for name in KINDS[kind][1]:
            problem = load(name)[0]
            *found, speed = in_turn(
                partial(rate, problem),
                partial(annealing_rate, kind, problem),
                partial(rate_by_hand, kind, problem),
                machine,
            )
            least = PROTOTYPE.get(name, 0) * speed / COVER_BY_HAND
            target = f"sa ≥ {millions(least)}" if least else ""
            title = f"{name}, million a second: auto / sa / by hand"
            rows.append([title, target, millions(*found)])
    return rows


def state() -> list[list]:
    rows = []
    for kind, rewritten in with_state.REWRITTEN.items():
        problem = load(name := KINDS[kind][1][1])[0]
        found = in_turn(
            partial(annealing_rate, kind, rewritten(problem)), partial(rate_by_hand, kind, problem)
        )
        rows.append([f"{name}, million a second: state / by hand", "half", millions(*found)])
    return rows


def drift() -> list[list]:
    """Walk through a model of real numbers of many scales, and never compute it afresh."""
    rng = np.random.default_rng(1)
    weights = rng.normal(size=(2, 20)) * 10.0 ** rng.integers(-4, 5, 20)
    cost = mh.incremental(lambda x, weights: weights[0] @ x + abs(weights[1] @ x))
    problem = mh.IntegerProblem(20, cost, 0, 9, data=(weights,))
    search = mh.Search(problem, seed=1, evaluations=10**9)
    solution, annealer = search.start(), Annealer(search)
    moves = search.bind(mh.Neighbourhood, "change")(solution)
    for _ in search.loop():
        annealer.step(moves, Temperature(1e300, 1e300))
    values, title = solution.values, f"After {search.evaluations:,} moves, relative error beside"
    others = {"a new evaluation": problem.solution(values).cost, "NumPy": cost(values, weights)}
    return [
        [f"{title} {name}", "no drift", f"{abs(solution.cost / other - 1):.1e}"]
        for name, other in others.items()
    ]
