"""What `compare` adds to the runs themselves. The part "dask" needs the extra of that name."""

import tempfile
import time

import metaheur as mh
from benchmarks.common import rounded, run_parts
from metaheur.tsp import generate

PROBLEM = generate.uniform(100, 1)
TRIVIAL = {"method": "descent", "local_search": "or-opt"}


def seconds(*arguments, **options) -> float:
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        mh.compare(*arguments, output=folder, **options)
        return time.perf_counter() - began


def milliseconds_a_run(**where) -> float:
    """Everything counts as overhead here, the start of the workers and the tiny runs too."""
    return rounded(1000 * seconds(PROBLEM, [TRIVIAL], seeds=500, iterations=0, **where) / 500, 1)


def local() -> list[list]:
    one, two = (seconds(PROBLEM, "ils", seeds=40, time_limit=1, workers=w) for w in (1, 2))
    return [
        ["40 one-second runs: speed-up of two processes", "≥ 1.8", rounded(one / two, 2)],
        ["Overhead on two local processes, ms a run", "< 20", milliseconds_a_run(workers=2)],
    ]


def dask() -> list[list]:
    from distributed import LocalCluster

    local_only = {"host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local_only) as cluster:
        overhead = milliseconds_a_run(scheduler=cluster.scheduler_address)
    return [["Overhead on Dask with two workers, ms a run", "< 50", overhead]]


def resume() -> list[list]:
    problems = [generate.uniform(20, seed) for seed in range(5)]
    methods = [TRIVIAL, {**TRIVIAL, "local_search": "two-opt"}]
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(2):
            began = time.perf_counter()
            mh.compare(problems, methods, seeds=1000, output=folder).save(folder)
        took = time.perf_counter() - began
    return [
        [
            "Resume 10,000 stored runs and write the report with its plots, s",
            "< 10",
            rounded(took, 1),
        ]
    ]


if __name__ == "__main__":
    run_parts(__doc__, local, dask, resume)
