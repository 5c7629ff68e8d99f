"""Time windows and precedence: `python -m benchmarks.time_windows`, in about three minutes.

Each run has one thread, and stops early if it reaches the best known cost. A run's time is that
of the solver's `solve`, on a problem that has been built.
"""

import argparse
import json
import math
import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import metaheur as mh
from benchmarks.common import data, show, verdict
from metaheur.experiments import read_optima

TSPTW_SECONDS, SOP_SECONDS, PLANTED_SECONDS = 2, 5, 2
# The optima with decimals are rounded to two.
ROUNDING = 0.005
# Of 10, 50, 1,000 and its default of 100,000, this was the quickest on ten of the instances.
PEER_PENALTY = 1000
FAMILIES = ("Potvin, Bengio", "Ascheuer", "Dumas et al.", "Gendreau et al.", "Ohlmann, Thomas")

# The cost, or infinity if no route was on time, and the seconds taken.
Run = tuple[float, float]


def ours(problem: mh.TSP, best: float, seconds: float, seed: int) -> Run:
    began = time.perf_counter()
    try:
        cost = mh.solve(problem, time_limit=seconds, target=best + ROUNDING, seed=seed).cost
    except mh.InfeasibleError:
        cost = math.inf
    return cost, time.perf_counter() - began


def peer(problem: mh.TSP, best: float, seconds: float, seed: int) -> Run:
    """PyVRP with one vehicle. It counts in whole numbers, so real times are scaled."""
    import pyvrp

    scale = 1 if problem.metric.integral else 10**5
    matrix = np.round(problem.metric.data * scale).astype(np.int64)
    np.fill_diagonal(matrix, 0)
    windows = [
        {"tw_early": round(opens * scale), "tw_late": round(closes * scale)}
        for opens, closes in zip(problem.timetable.earliest, problem.timetable.latest, strict=True)
    ]
    instance = pyvrp.ProblemData(
        [pyvrp.Location(0, 0)] * problem.n,
        [pyvrp.Client(city, **windows[city]) for city in range(1, problem.n)],
        [pyvrp.Depot(0, **windows[0])],
        [pyvrp.VehicleType(1, **windows[0])],
        [matrix],
        [matrix],
    )
    settings = pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=PEER_PENALTY))
    began = time.perf_counter()

    def stop(cost: int) -> bool:
        return cost <= (best + ROUNDING) * scale or time.perf_counter() - began > seconds

    result = pyvrp.solve(instance, stop, seed, collect_stats=False, params=settings)
    taken = time.perf_counter() - began
    return result.cost() / scale if result.is_feasible() else math.inf, taken


def family(name: str) -> str:
    if not (size := re.match(r"n(\d+)w(\d+)", name)):
        return FAMILIES[name.startswith("rbg")]
    n, width = map(int, size.groups())
    narrow = width <= {80: 80, 100: 60}.get(n, 100)
    return FAMILIES[2 if narrow else 3 if n <= 100 else 4]


def gap(cost: float, best: float) -> float:
    return 0.0 if abs(cost - best) <= ROUNDING else 100 * (cost / best - 1)


def run_set(folder: str, solver: Callable[..., Run], seconds: float, seed: int) -> dict[str, Run]:
    """Return the gap and the time on each instance in a folder."""
    optima, runs = read_optima(data() / folder / "optima.csv"), {}
    solver(mh.TSP.from_matrix(np.ones((20, 20)), windows=[(0, 99)] * 20), 20, 1, seed)  # Imports.
    for path in sorted((data() / folder).iterdir()):
        if path.stem in optima:
            problem = mh.load(path, problem="tsptw" if folder == "tsptw" else "tsp")
            cost, taken = solver(problem, optima[path.stem], seconds, seed)
            runs[path.stem] = gap(cost, optima[path.stem]), taken
    return runs


def summary(runs: list[Run]) -> list[Any]:
    gaps = [each for each, _ in runs if each < math.inf]
    milliseconds = 1000 * statistics.geometric_mean(taken for _, taken in runs)
    optimal = sum(each <= 0 for each in gaps)
    return [len(gaps), optimal, round(statistics.mean(gaps), 4), round(milliseconds, 2)]


def tsptw(arguments: argparse.Namespace) -> None:
    kept = arguments.peer_results
    if kept and kept.exists():
        theirs = json.loads(kept.read_text())
    else:
        theirs = run_set("tsptw", peer, TSPTW_SECONDS, arguments.seed)
        if kept:
            kept.write_text(json.dumps(theirs))
    own, rows = run_set("tsptw", ours, TSPTW_SECONDS, arguments.seed), []
    for group in (*FAMILIES, "all"):
        names = [name for name in own if group in (family(name), "all")]
        first, second = (summary([runs[name] for name in names]) for runs in (own, theirs))
        rows.append([group, len(names), *first, *second, round(first[3] / second[3], 3)])
    measures = ("feasible", "optimal", "gap %", "ms")
    header = (
        "family",
        "instances",
        *measures,
        *(f"PyVRP {each}" for each in measures),
        "time ratio",
    )
    show(f"Time windows, {TSPTW_SECONDS} s", header, rows)
    print("Missed:", {name: round(run[0], 3) for name, run in own.items() if run[0] > 0}, "\n")


def sop(arguments: argparse.Namespace) -> None:
    runs = run_set("sop", ours, SOP_SECONDS, arguments.seed)
    apart = runs.pop("prob.100")
    rows = [["all but prob.100", len(runs), *summary(list(runs.values()))]]
    rows.append(["prob.100", 1, *summary([apart])])
    header = ("set", "instances", "feasible", "best known", "gap %", "ms")
    show(f"Precedence, {SOP_SECONDS} s", header, rows)
    print("Missed:", {name: round(run[0], 3) for name, run in runs.items() if run[0] > 0}, "\n")


def planted_problem(n: int, plant: str, width: float, seed: int) -> tuple[mh.TSP, float]:
    """Return random points with windows round a route's arrivals, and that route's length.

    The windows are `width` mean legs wide, and each arrival lies anywhere in its own.
    """
    rng = np.random.default_rng(seed)
    points = 1000 * rng.random((n, 2))
    plain = mh.TSP.from_coords(points, start=0)
    route = list(range(n))
    if plant != "random":
        slots = {"constructor": "nearest-neighbour", "local_search": "two-opt"}
        route = mh.solve(plain, "descent", seed=seed, **slots).solution
    legs = plain.legs(route)
    opens = np.empty(n)
    opens[route] = np.cumsum(legs) - legs - width * legs.mean() * rng.random(n)
    windows = np.column_stack([np.maximum(opens, 0), opens + width * legs.mean()])
    windows[0] = 0, legs.sum() + width * legs.mean()
    return mh.TSP.from_coords(points, start=0, windows=windows), float(legs.sum())


def planted(arguments: argparse.Namespace) -> None:
    rows = []
    for plant in ("random", "two-opt"):
        for width in (2, 10, 50, 200):
            problem, length = planted_problem(1000, plant, width, arguments.seed)
            try:
                result = mh.solve(problem, time_limit=PLANTED_SECONDS, seed=arguments.seed)
            except mh.InfeasibleError:
                rows.append([plant, width, verdict(False), None, None])
                continue
            first = result.history[0]
            share = round(result.cost / length, 3)
            rows.append([plant, width, verdict(True), round(first.seconds, 3), share])
    header = ("planted route", "window, in legs", "feasible", "after s", "length / planted")
    show(f"1,000 stops, {PLANTED_SECONDS} s", header, rows)


def main() -> None:
    parts = {part.__name__: part for part in (tsptw, sop, planted)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--peer-results", type=Path, help="keep PyVRP's results in this file, and reuse them"
    )
    arguments = parser.parse_args()
    for name in arguments.parts:
        parts[name](arguments)


if __name__ == "__main__":
    main()
