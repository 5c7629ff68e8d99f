"""Katayama and Narihisa: tables 1 to 3."""

import metaheur as mh
from benchmarks.common import tsplib, verdict
from benchmarks.papers.lab import GAP_HEADER, Lab, gap_cells
from metaheur.experiments import Summary

RUNS = 10
HEADER = (*GAP_HEADER, "seconds")
BUDGETS = {"n/10": 0.1, "n/√10": 10**-0.5, "n": 1, "2n": 2, "10n": 10}
# Mean gaps in percent, one for each budget.
TABLES_1_AND_2 = {
    "two-opt": {
        "ils": (6.074, 4.651, 3.276, 2.239, 1.57),
        "gils": (3.534, 2.532, 1.901, 1.534, 0.98),
    },
    "three-opt": {
        "ils": (2.788, 1.915, 1.357, 1.094, 0.55),
        "gils": (2.082, 1.231, 0.781, 0.665, 0.36),
    },
}
TABLE_3 = {
    "eil101": (0.302, 0.0, 0.0),
    "kroA200": (0.164, 0.0, 0.0),
    "lin318": (0.410, 0.162, 0.057),
    "pcb442": (0.065, 0.016, 0.003),
    "att532": (0.223, 0.092, 0.056),
    "rat783": (0.153, 0.073, 0.022),
    "pcb1173": (0.204, 0.074, 0.014),
    "rl1323": (0.195, 0.095, 0.039),
    "pr2392": (0.051, 0.016, 0.006),
    "fl3795": (0.341, 0.189, 0.091),
}


def configured(method: str, local_search: str) -> mh.Method:
    nearest = mh.component("candidates", "nearest", count=40)
    descent = mh.component("local_search", local_search, candidates=nearest)
    return mh.component("method", method, local_search=descent)


def run(lab: Lab, instance: str, methods: list[mh.Method], budget: str) -> list:
    iterations = int(BUDGETS[budget] * tsplib(instance).n)
    runs = lab.slow_runs if instance == "fl3795" else RUNS
    return lab.compare([instance], methods, runs, iterations=iterations).summary


def cells(paper: float, ours: Summary) -> list:
    return [*gap_cells(paper, ours.gap, ours.gap_error), round(ours.seconds, 2)]


def reproduce(lab: Lab) -> None:
    rows = []
    for descent, paper in TABLES_1_AND_2.items():
        for i, budget in enumerate(list(BUDGETS)[: 2 if lab.quick else None]):
            ils, gils = run(lab, "att532", [configured(each, descent) for each in paper], budget)
            rows.append([descent, budget, "ils", *cells(paper["ils"][i], ils), ""])
            beats = verdict(gils.mean < ils.mean)
            rows.append([descent, budget, "gils", *cells(paper["gils"][i], gils), beats])
    header = ("local search", "iterations", "method", *HEADER, "beats ILS")
    lab.write("gils-att532.csv", header, rows)
    rows = []
    for instance, paper in list(TABLE_3.items())[: 3 if lab.quick else None]:
        for budget, figure in zip(BUDGETS, paper, strict=False):
            (ours,) = run(lab, instance, [configured("gils", "lk")], budget)
            rows.append([instance, budget, ours.runs, *cells(figure, ours)])
    lab.write("gils-lk.csv", ("instance", "iterations", "runs", *HEADER), rows)
