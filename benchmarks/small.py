"""Small instances and short limits, beside LKH and fast-tsp, and `solve_many`.

python -m benchmarks.small [unlimited] [short] [published] [asymmetric] [many] [threads] [command]
"""

import functools
import re
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import metaheur as mh
from benchmarks.common import data, gap, optima, tsplib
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


def tsplib_files(pattern, most):
    """Those with at most so many cities, which the first number in a name roughly tells."""
    paths = sorted(data().glob(f"tsplib/{pattern}"))
    return [path for path in paths if int(re.findall(r"\d+", path.stem)[0]) <= most]


def published(seeds=10):
    names = [path.stem for path in tsplib_files("*tsp", 250)]
    gaps = np.array(
        [[gap(name, mh.solve(tsplib(name), seed=s).cost) for s in range(seeds)] for name in names]
    )
    hits = (gaps == 0).sum(axis=1)
    print(
        f"{len(names)} TSPLIB instances, no limit: {hits.sum()} of {gaps.size} runs optimal, "
        f"at least {hits.min()} of {seeds} on each; mean gap {gaps.mean():.4f} %"
    )


def asymmetric(seeds=5):
    print("| Instance | `auto`, ms | LKH, ms |\n|---|--:|--:|")
    for path in tsplib_files("*.atsp", 200):
        name, problem = path.stem, tsplib(path.stem)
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
    excess = 100 * np.mean(costs[:, 0] / costs.min(axis=1) - 1)
    print(f"{count:,} instances on two threads: {seconds:.1f} s; gap on {sample}: {excess:.4f} %")


def costs_of(sets, workers=1):
    return [result.cost for result in mh.solve_many(sets, workers=workers, seed=1)]


def threads(turns=12):
    """Two processes share nothing, and so show the most that this machine's two cores give."""
    sets = np.random.default_rng(1).random((100, 100, 2))
    with ProcessPoolExecutor(2) as pool:
        ways = (
            lambda: costs_of(sets),
            lambda: costs_of(sets, workers=2),
            lambda: list(pool.map(costs_of, np.split(sets, 2))),
        )
        seconds = np.array([[timed(way)[1] for way in ways] for _ in range(1 + turns)])[1:]
    gains = np.median(seconds[:, :1] / seconds[:, 1:], axis=0)
    print(
        "against one thread: two threads {:.2f} times as fast, two processes {:.2f}".format(*gains)
    )


def command(repeats=30):
    capitals = Path(__file__).parents[1] / "examples/data/capitals.csv"
    solve = [Path(sys.executable).with_name("metaheur"), "solve", capitals]
    commands = {
        "importing NumPy": [sys.executable, "-c", "import numpy"],
        "metaheur solve": solve,
        "with --time 0.01": [*solve, "--time", "0.01"],
    }
    run = functools.partial(subprocess.run, capture_output=True, check=True)
    turns = [[timed(run, each)[1] for each in commands.values()] for _ in range(repeats)]
    seconds = np.median(turns, axis=0)
    for name, took in zip(commands, seconds, strict=True):
        print(f"{name}: {took:.3f} s, {took / seconds[0]:.2f} times")


if __name__ == "__main__":
    ours(point_sets(60, 1)[0], time_limit=0.3)  # Loads the plugins.
    for part in (unlimited, short, published, asymmetric, many, threads, command):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
