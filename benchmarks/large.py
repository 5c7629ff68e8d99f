"""`auto` on 5,000 to 100,000 cities: against another build, and while a long run is under way.

    python -m benchmarks.large --other /path/to/the/other/python

Each run is a process of its own. A generated instance has no known optimum, so its gap is over
the best tour of its row.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import metaheur as mh
from benchmarks.common import data, rounded, show
from benchmarks.kinds import POINTS
from metaheur.experiments import read_optima

#: The instances, with the seconds of a full run.
RUNS = {
    **{"fqm5087": 4, "uniform5000": 4, "pm8079": 4, "clustered10000": 6, "grid10000": 6},
    **{"sw24978": 12, "pbh30440": 12, "ch71009": 30, "uniform100000": 30},
}
_SOLVE = """
import json, sys, numpy, metaheur as mh
problem = mh.TSP.from_coords(numpy.load(sys.argv[1]), "euc_2d")
result = mh.solve(problem, time_limit=float(sys.argv[2]), seed=int(sys.argv[3]))
print(json.dumps([(each.seconds, each.cost) for each in result.history]))
"""


def points_of(name: str) -> np.ndarray:
    kind = name.rstrip("0123456789")
    if kind in POINTS:
        return POINTS[kind](int(name[len(kind) :]), np.random.default_rng(1)).round()
    return mh.load(data() / "waterloo" / f"{name}.tsp").coords


def history(python: str, points: np.ndarray, seconds: float, seed: int) -> list[list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder) / "points.npy", points)
        command = [python, "-c", _SOLVE, "points.npy", str(seconds), str(seed)]
        return json.loads(subprocess.check_output(command, cwd=folder))


def costs_of(points: np.ndarray, seconds: float, other: str | None, seed: int) -> list[float]:
    full = history(sys.executable, points, seconds, seed)
    return [
        history(other, points, seconds, seed)[-1][1] if other else np.nan,
        history(sys.executable, points, seconds / 2, seed)[-1][1],
        full[-1][1],
        min((cost for when, cost in full if when <= seconds / 6), default=full[0][1]),
        history(sys.executable, points, seconds / 6, seed)[-1][1],
    ]


def row(name: str, other: str | None, seeds: int) -> list:
    points, seconds = points_of(name), RUNS[name]
    costs = np.array([costs_of(points, seconds, other, seed) for seed in range(1, seeds + 1)])
    best = read_optima(data() / "waterloo" / "optima.csv").get(name) or np.nanmin(costs)
    gaps = 100 * (costs.mean(axis=0) / best - 1)
    return [name, seconds, *(None if np.isnan(gap) else rounded(gap) for gap in gaps)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.large", description=__doc__)
    parser.add_argument("--other", help="the Python that has the build to compare with")
    parser.add_argument("--instances", nargs="+", choices=RUNS, default=list(RUNS))
    parser.add_argument("--seeds", type=int, default=2)
    arguments = parser.parse_args()
    header = ["instance", "T", "other, T", "T/2", "T", "T, seen at T/6", "T/6"]
    rows = [row(name, arguments.other, arguments.seeds) for name in arguments.instances]
    show("Mean gap in % after a run of so many seconds", header, rows)


if __name__ == "__main__":
    main()
