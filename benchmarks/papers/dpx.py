"""Freisleben and Merz: tables I to IV."""

from typing import NamedTuple

import metaheur as mh
from benchmarks.common import show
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
    "fl1577": Row(20, 1200, 10, 0.26, 21.34, 3.45),
}
ASYMMETRIC = {
    "p43": Row(40, 60, 20, 0.0, 0.50, 0.21),
    "ry48p": Row(40, 1000, 20, 0.12, 6.56, 2.94),
    "ft70": Row(40, 1000, 20, 0.03, 9.30, 2.87),
    "kro124p": Row(40, 1000, 20, 0.01, 17.20, 5.32),
    "ftv170": Row(40, 4000, 20, 0.40, 31.36, 11.58),
}


class BestStart(mh.Method):
    """The best of a population of nearest-neighbour tours."""

    population: int

    def __call__(self, search: mh.Search) -> None:
        construct = search.constructor("nearest-neighbour")
        for _ in range(self.population):
            search.report(construct())


def reproduce(lab: Lab) -> None:
    for titles, paper in ((("I", "III"), SYMMETRIC), (("II", "IV"), ASYMMETRIC)):
        whole, steps = [], []
        for name, row in list(paper.items())[: 3 if lab.quick else None]:
            generations = (row.evaluations - row.population) * 2 // row.population
            (ours,) = lab.compare([name], "dpx", row.runs, iterations=generations).summary
            whole.append([name, row.evaluations, *gap_cells(row.mean, ours)])
            methods = [BestStart(population=row.population), "dpx"]
            start, descended = lab.compare([name], methods, row.runs, iterations=0).summary
            steps.append([name, "nearest neighbour", *gap_cells(row.nearest_neighbour, start)])
            steps.append([name, "local search", *gap_cells(row.descended, descended)])
        show(f"Table {titles[0]}", ("instance", "evaluations", *GAP_HEADER), whole)
        show(f"Table {titles[1]}: the best first member", ("instance", "after", *GAP_HEADER), steps)
