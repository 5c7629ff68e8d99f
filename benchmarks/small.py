"""Small instances and short limits, beside LKH and fast-tsp, and `solve_many`.

python -m benchmarks.small [unlimited] [short] [asymmetric] [many] [command]
"""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import metaheur as mh
from benchmarks.common import data, optima, tsplib
from benchmarks.solvers import matrix_of

INSTANCES = {20: 200, 50: 200, 100: 100, 200: 30}
# The peers take whole numbers, and fast-tsp none above 65,535.
SIDE = 40_000


def point_sets(n, count):
    return np.random.default_rng([n, 1]).integers(0, SIDE, (count, n, 2))


def problem_of(points):
    return mh.TSP.from_coords(points, metric="euc_2d")


def lkh(text, **settings):
    from elkai import _elkai

    settings = {"PROBLEM_FILE": ":stdin:", "RUNS": 1, **settings}
    parameters = "".join(f"{key} = {value}\n" for key, value in settings.items())
    return [city - 1 for city in _elkai.solve_problem(parameters, text)]


def as_tsplib(points):
    rows = "".join(f"{city} {x} {y}\n" for city, (x, y) in enumerate(points, 1))
    head = f"TYPE : TSP\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : EUC_2D\n"
    return f"{head}NODE_COORD_SECTION\n{rows}"


def timed(call, *arguments, **options):
    began = time.perf_counter()
    return call(*arguments, **options), time.perf_counter() - began


def ours(points, **options):
    return mh.solve(problem_of(points), **options).solution


def reference(problem):
    """The best cost of a run several times as long as any that is measured."""
    return mh.solve(problem, "eax", population=problem.n // 2, local_search="lk", seed=0).cost


def measure(n, count, solvers):
    """Return each solver's mean milliseconds and mean gap. A solver returns (route, seconds)."""
    costs, seconds = [], []
    for seed, points in enumerate(point_sets(n, count)):
        problem = problem_of(points)
        outcomes = [solver(points, seed) for solver in solvers]
        costs.append([*(problem.evaluate(route) for route, _ in outcomes), reference(problem)])
        seconds.append([took for _, took in outcomes])
    gaps = 100 * (np.array(costs) / np.min(costs, axis=1, keepdims=True) - 1).mean(axis=0)
    return [f"{1e3 * t:.2f} ms, {gap:.3f} %" for t, gap in zip(np.mean(seconds, axis=0), gaps)]  # noqa: B905


def unlimited():
    print("| Cities | Instances | `auto` | LKH, one run |\n|--:|--:|--:|--:|")
    solvers = (
        lambda points, seed: timed(ours, points, seed=seed),
        lambda points, seed: timed(lkh, as_tsplib(points), SEED=seed + 1),
    )
    for n, count in INSTANCES.items():
        print("|", n, "|", count, "|", " | ".join(measure(n, count, solvers)), "|", flush=True)


def short():
    import fast_tsp

    def pair(limit):
        """Each gets its input ready made, and fast-tsp gets the time that our call really took."""
        took = []

        def first(points, seed):
            result, seconds = timed(mh.solve, problem_of(points), seed=seed, time_limit=limit)
            took.append(seconds)
            return result.solution, seconds

        def second(points, _):
            return timed(fast_tsp.find_tour, matrix_of(problem_of(points)).tolist(), took[-1])

        return first, second

    print("| Cities | `auto`, 2 ms | fast-tsp, 2 ms | `auto`, 10 ms | fast-tsp, 10 ms |")
    print("|--:|--:|--:|--:|--:|")
    for n in (50, 100, 200):
        row = measure(n, INSTANCES[n], (*pair(0.002), *pair(0.01)))
        print("|", n, "|", " | ".join(row), "|", flush=True)


def asymmetric(seeds=5):
    print("| Instance | `auto`, ms | LKH, ms |\n|---|--:|--:|")
    for path in sorted(data().glob("tsplib/*.atsp")):
        name = path.stem
        if (problem := tsplib(name)).n > 200:
            continue
        text, optimum, times = path.read_text(), optima()[name], []
        limits = {"OPTIMUM": int(optimum), "STOP_AT_OPTIMUM": "YES", "TIME_LIMIT": 2}
        for seed in range(1, seeds + 1):
            result, took = timed(mh.solve, problem, target=optimum, time_limit=2, seed=seed)
            assert result.cost == optimum
            times.append((took, timed(lkh, text, SEED=seed, MAX_TRIALS=10**9, **limits)[1]))
        print("| {} | {:.1f} | {:.1f} |".format(name, *1e3 * np.mean(times, axis=0)), flush=True)


def many(count=10_000, sample=300):
    sets = np.random.default_rng(1).random((count, 100, 2))
    results, seconds = timed(mh.solve_many, sets, workers=2, seed=1)
    costs = np.array([(each.cost, reference(each.problem)) for each in results[:sample]])
    gap = 100 * np.mean(costs[:, 0] / costs.min(axis=1) - 1)
    print(f"{count:,} instances on two threads: {seconds:.1f} s; gap on {sample}: {gap:.4f} %")
    turns = [
        [timed(mh.solve_many, sets[:200], workers=w, seed=1)[1] for w in (1, 2)] for _ in "123"
    ]
    print(f"two threads against one: {np.divide(*np.sum(turns, axis=0)):.2f} times as fast")


def command(repeats=30):
    capitals = Path(__file__).parents[1] / "examples/data/capitals.csv"
    commands = (
        [Path(sys.executable).with_name("metaheur"), "solve", capitals],
        [sys.executable, "-c", "import numpy"],
    )
    turns = [
        [timed(subprocess.run, each, capture_output=True, check=True)[1] for each in commands]
        for _ in range(repeats)
    ]
    solve, numpy = np.median(turns, axis=0)
    print(
        f"metaheur solve: {solve:.3f} s; importing NumPy: {numpy:.3f} s; {solve / numpy:.2f} times"
    )


if __name__ == "__main__":
    ours(point_sets(60, 1)[0])  # Loads the plugins.
    for part in (unlimited, short, asymmetric, many, command):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
