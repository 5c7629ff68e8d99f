"""How soon methods heed a time limit and an interrupt, and how fast a large table is read."""

import signal
import tempfile
import time
from pathlib import Path

import numpy as np

import metaheur as mh
from benchmarks.common import rounded, run_parts, tsplib
from metaheur.components import registry

METHODS = [entry.component.name for entry in registry.entries("method")]


def time_limit() -> list[list]:
    problem, late = tsplib("pla85900"), {}
    for method in METHODS:
        began = time.perf_counter()
        mh.solve(problem, method, time_limit=2, seed=1)
        late[method] = time.perf_counter() - began - 2
    worst = max(late, key=late.get)
    return [
        [
            f"Seconds past a limit of 2 s on pla85900, at worst ({worst})",
            "≤ 0.2",
            rounded(late[worst]),
        ]
    ]


def interrupt() -> list[list]:
    problem, late = tsplib("pla85900"), {}
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for method in METHODS:
        began = time.perf_counter()
        signal.setitimer(signal.ITIMER_REAL, 1.5)
        try:
            mh.solve(problem, method, time_limit=60, seed=1)
        except KeyboardInterrupt:
            late[method] = time.perf_counter() - began - 1.5
        signal.setitimer(signal.ITIMER_REAL, 0)
    worst = max(late, key=late.get)
    return [
        [
            f"Seconds from an interrupt to the result, at worst ({worst})",
            "≤ 0.5",
            rounded(late[worst]),
        ]
    ]


def reading() -> list[list]:
    points = np.random.default_rng(1).uniform(-80, 80, (10**6, 2)).tolist()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stops.csv")
        lines = (f"stop {i},{a:.6f},{b:.6f}\n" for i, (a, b) in enumerate(points))
        path.write_text("name,lat,lon\n" + "".join(lines))
        began = time.perf_counter()
        mh.load(path)
    return [
        ["Seconds to read a million named places", "< 5", rounded(time.perf_counter() - began, 2)]
    ]


if __name__ == "__main__":
    run_parts(__doc__, time_limit, interrupt, reading)
