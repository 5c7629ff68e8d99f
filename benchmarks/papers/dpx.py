"""Freisleben and Merz: tables I to IV."""

from statistics import mean
from typing import NamedTuple

import numpy as np

import metaheur as mh
from benchmarks.common import gap, show, standard_error, tsplib, verdict
from benchmarks.papers.lab import GAP_HEADER, Lab, gap_cells


class Row(NamedTuple):
    population: int
    evaluations: int
    runs: int
    # Gaps in percent: the algorithm's mean, and the best first member before and after descent.
    mean: float
    nearest_neighbour: float
    descended: float


SYMMETRIC = {
    "eil51": Row(10, 100, 20, 0.0, 22.54, 2.11),
    "kroA100": Row(10, 50, 20, 0.0, 16.60, 0.45),
    "d198": Row(10, 100, 20, 0.0, 11.57, 4.91),
    "att532": Row(20, 1000, 20, 0.05, 18.48, 1.49),
    "rat783": Row(20, 1200, 10, 0.04, 21.27, 2.19),
    # The paper measures fl1577 from a lower bound. This mean is from the optimum.
    "fl1577": Row(20, 1200, 4, 0.26, 21.34, 3.45),
}
ASYMMETRIC = {
    "p43": Row(40, 60, 20, 0.0, 0.50, 0.21),
    "ry48p": Row(40, 1000, 20, 0.12, 6.56, 2.94),
    "ft70": Row(40, 1000, 20, 0.03, 9.30, 2.87),
    "kro124p": Row(40, 1000, 20, 0.01, 17.20, 5.32),
    "ftv170": Row(40, 4000, 20, 0.40, 31.36, 11.58),
}


def best_nearest_neighbour(matrix: np.ndarray, ties_to_last: bool) -> float:
    """Return the length of the shortest nearest-neighbour tour, over all starts at once."""
    if ties_to_last:
        matrix = matrix[::-1, ::-1]
    n, by_distance = len(matrix), matrix.argsort(axis=1, kind="stable")
    starts = here = np.arange(n)
    unvisited, lengths = ~np.eye(n, dtype=bool), np.zeros(n)
    for _ in range(n - 1):
        there, pending, width = np.empty(n, dtype=int), starts, 8
        while len(pending):  # Most walks find a city among the first few.
            near = by_distance[here[pending], :width]
            free = unvisited[pending[:, None], near]
            there[pending] = near[np.arange(len(pending)), free.argmax(axis=1)]
            pending, width = pending[~free.any(axis=1)], 8 * width
        lengths += matrix[here, there]
        unvisited[starts, there], here = False, there
    return float((lengths + matrix[here, starts]).min())


def nearest_neighbour_cells(name: str, paper: float) -> list:
    """Give the gap with ties to the first city, and to the last, which is the one judged.

    A matrix is read transposed.
    """
    problem = tsplib(name)
    cities = range(problem.n)
    matrix = np.array([[problem.metric.distance(b, a) for b in cities] for a in cities])
    gaps = [round(gap(name, best_nearest_neighbour(matrix, last)), 2) for last in (False, True)]
    return [paper, *gaps, verdict(gaps[1] == paper), verdict(gaps[1] <= paper)]


def trial(instance: str, generations: int, seed: int) -> dict[str, float]:
    result = mh.solve(tsplib(instance), "dpx", iterations=generations, seed=seed)
    return {"first": gap(instance, result.logbook[0]["min"]), "last": gap(instance, result.cost)}


def cells(paper: float, gaps: list[float]) -> list:
    return gap_cells(paper, mean(gaps), standard_error(gaps))


def reproduce(lab: Lab) -> None:
    whole, built, descended = [], [], []
    for paper in SYMMETRIC, ASYMMETRIC:
        for name, row in list(paper.items())[: 3 if lab.quick else None]:
            generations = (row.evaluations - row.population) * 2 // row.population
            seeds = range(1, 1 + (2 if lab.quick else row.runs))
            cases = [{"instance": name, "generations": generations, "seed": s} for s in seeds]
            runs = lab.measure(trial, cases)
            first, last, cpu = ([run[key] for run in runs] for key in ("first", "last", "cpu"))
            sizes = [name, row.evaluations, len(runs)]
            whole.append([*sizes, *cells(row.mean, last), round(mean(cpu), 2)])
            built.append([name, *nearest_neighbour_cells(name, row.nearest_neighbour)])
            descended.append([name, *cells(row.descended, first)])
    show("Tables I and II", ("instance", "evaluations", "runs", *GAP_HEADER, "CPU seconds"), whole)
    header = ("instance", "paper %", "ties to the first %", "to the last %", "exact", "holds")
    show("Tables III and IV: nearest neighbour, the best of all starts", header, built)
    header = ("instance", *GAP_HEADER)
    show("Tables III and IV: the best first member, after its descent", header, descended)
