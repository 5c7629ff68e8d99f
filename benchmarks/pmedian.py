"""VNS on OR-Library's p-median instances, with three seeds. A run stops at the optimum."""

import statistics

import metaheur as mh
from benchmarks.common import data, rounded, run_parts
from metaheur.experiments import read_optima


def summary(numbers, seconds: float) -> list:
    folder = data() / "pmed"
    problems = [mh.load(folder / f"pmed{number}.txt", problem="p-median") for number in numbers]
    optima = read_optima(folder / "optima.csv")
    limits = {"time_limit": seconds, "optima": optima, "stop_at_target": True}
    return mh.compare(problems, "vns", seeds=3, **limits).summary


def pmedian() -> list[list]:
    small, large = summary(range(1, 11), 2), summary((15, 20, 25, 30, 40), 10)
    return [
        ["pmed1 to pmed10: optimal runs within 2 s", "30", sum(row.hits for row in small)],
        ["The slowest of these instances, mean s", "", rounded(max(row.seconds for row in small))],
        [
            "The other five at 10 s, mean gap %",
            "≤ 0.1",
            rounded(statistics.mean(r.gap for r in large)),
        ],
    ]


if __name__ == "__main__":
    run_parts(__doc__, pmedian)
