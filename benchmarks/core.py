"""The speed of the kernels, and of Python loops over them. One thread."""

import statistics
import time

import metaheur as mh
from benchmarks.common import gap, rounded, run_parts, tsplib
from benchmarks.papers.gils import configured
from examples.own_loop import great_deluge, shift
from metaheur.tsp import generate

SEEDS = (1, 2, 3)
LIGHT = {"constructor": "greedy", "local_search": "or-opt", "perturbation": "local-double-bridge"}


def descent() -> list[list]:
    gaps = [
        gap(name, mh.solve(tsplib(name), "descent", constructor="greedy", seed=seed).cost)
        for name in ("pr1002", "pcb1173", "pr2392", "fnl4461")
        for seed in SEEDS
    ]
    return [["One LK descent from greedy, mean gap %", "≤ 2.5", rounded(statistics.mean(gaps))]]


def microseconds(problem: mh.TSP, method, count: int = 50_000, **settings) -> float:
    """The time of an iteration: that of a run, less that of its set-up."""
    times = []
    for seed in SEEDS:
        whole, set_up = (
            mh.solve(problem, method, iterations=each, seed=seed, **settings).seconds
            for each in (count, 0)
        )
        times.append(1e6 * (whole - set_up) / count)
    return statistics.median(times)


def outside_kernels(problem: mh.TSP) -> float:
    """The loop's own time is what it takes with operators that do nothing: `id` is one."""
    idle = microseconds(problem, "ils", constructor="greedy", local_search=id, perturbation=id)
    return 100 * idle / microseconds(problem, "ils", **LIGHT)


def loop() -> list[list]:
    small, large = generate.uniform(1000, 1), generate.uniform(100_000, 1)
    each = [microseconds(problem, "ils", **LIGHT) for problem in (small, large)]
    return [
        [
            "ILS with Or-opt and the local kick, µs an iteration, 1,000 cities",
            "",
            rounded(each[0], 1),
        ],
        ["The same at 100,000 cities, as a multiple", "≤ 3", rounded(each[1] / each[0], 2)],
        ["Its time outside the kernels, %", "≤ 20", rounded(outside_kernels(small), 1)],
    ]


def own_code() -> list[list]:
    problem, settings = generate.uniform(1000, 1), {**LIGHT, "local_search": "three-opt"}
    bundled = microseconds(problem, "ils", 10_000, **settings)
    own_kick = microseconds(problem, "ils", 10_000, **{**settings, "perturbation": shift})
    own_loop = microseconds(problem, great_deluge, 10_000)
    return [
        [
            "A perturbation in Python: iterations a second, over the bundled ILS's",
            "≥ 0.5",
            rounded(bundled / own_kick, 2),
        ],
        ["A loop and a perturbation in Python, likewise", "≥ 0.5", rounded(bundled / own_loop, 2)],
    ]


def papers() -> list[list]:
    runs = {
        "LK GILS on att532, 532 iterations": (2, tsplib("att532"), "gils", {"iterations": 532}),
        "The same with the paper's 40 nearest candidates": (
            2,
            tsplib("att532"),
            configured("gils", "lk"),
            {"iterations": 532},
        ),
        "DPX on att532, 1,000 evaluations": (5, tsplib("att532"), "dpx", {"iterations": 98}),
        "GENIUS on 1,000 cities": (2, generate.uniform(1000, 1), "genius", {}),
        "GNS on eil51": (1, tsplib("eil51"), "gns", {"order": 5, "population": 10}),
        "The dual SGA on the double circle": (2, generate.double_circle(), "dual-sga", {}),
    }
    rows = []
    for title, (limit, problem, method, settings) in runs.items():
        began = time.perf_counter()
        for seed in SEEDS:
            mh.solve(problem, method, seed=seed, **settings)
        rows.append([f"{title}, s", f"< {limit}", rounded((time.perf_counter() - began) / 3, 2)])
    return rows


if __name__ == "__main__":
    run_parts(__doc__, descent, loop, own_code, papers)
