"""Mladenović and Hansen: tables 1 and 2, on generated instances."""

import statistics
from typing import Any

import metaheur as mh
from benchmarks.common import rounded, show, standard_error, verdict
from benchmarks.papers.lab import Lab, Row
from metaheur.tsp import generate
from metaheur_genius import US

# Mean lengths of GENI, GENIUS and G+VNS, by the number of cities.
TABLE_1 = {
    100: (801.35, 789.66, 786.39),
    200: (1110.37, 1093.65, 1087.59),
    300: (1349.80, 1327.46, 1318.50),
    400: (1557.28, 1532.15, 1521.89),
    500: (1732.54, 1705.44, 1691.98),
    600: (1884.76, 1858.50, 1837.43),
    700: (2041.34, 2010.96, 1989.74),
    800: (2178.99, 2148.37, 2135.05),
    900: (2314.80, 2276.25, 2264.36),
    1000: (2439.02, 2405.24, 2381.40),
}
# The same by the number of cities and the share of backhauls.
TABLE_2 = {
    (100, 0.1): (1012.50, 994.12, 987.11),
    (100, 0.2): (1068.70, 1047.01, 1044.66),
    (100, 0.3): (1109.66, 1088.09, 1085.34),
    (100, 0.4): (1125.63, 1106.69, 1102.29),
    (100, 0.5): (1133.87, 1114.34, 1108.68),
    (200, 0.1): (1418.63, 1387.22, 1378.80),
    (200, 0.2): (1498.83, 1470.95, 1464.88),
    (200, 0.3): (1550.52, 1525.26, 1519.93),
    (200, 0.4): (1585.76, 1555.26, 1548.73),
    (200, 0.5): (1586.93, 1554.13, 1546.97),
    (300, 0.1): (1720.82, 1683.76, 1675.82),
    (300, 0.2): (1824.62, 1784.80, 1782.62),
    (300, 0.3): (1886.48, 1854.86, 1849.05),
    (300, 0.4): (1903.29, 1874.43, 1865.75),
    (300, 0.5): (1927.34, 1892.20, 1887.35),
    (500, 0.1): (2197.16, 2158.79, 2156.61),
    (500, 0.2): (2342.99, 2297.11, 2292.04),
    (500, 0.3): (2409.80, 2370.45, 2363.16),
    (500, 0.4): (2443.12, 2399.35, 2388.07),
    (500, 0.5): (2464.11, 2418.20, 2405.55),
    (1000, 0.1): (3099.17, 3042.60, 3029.76),
    (1000, 0.2): (3281.34, 3232.65, 3213.61),
    (1000, 0.3): (3366.07, 3314.80, 3302.93),
    (1000, 0.4): (3451.02, 3387.43, 3366.23),
    (1000, 0.5): (3455.69, 3388.16, 3379.67),
}
HEADER = (
    "trials",
    *(f"{method}: {who}" for method in ("GENI", "GENIUS", "G+VNS") for who in ("paper", "ours")),
    *("standard error", "within 1 %", "gain %: paper", "gain %: ours"),
    *("seconds: GENIUS", "seconds: G+VNS"),
)
# The instances of each size on which the two are compared at equal time.
EQUAL_TIME = {200: 40, 500: 20}
RIVALS = (
    *({"method": "genius", "p": p} for p in (6, 7, 8)),
    *({"method": "genius-vns", "p": 6, "k_max": k_max} for k_max in (3, 4)),
)


def geni(search: mh.Search) -> None:
    search.start("geni")


def cells(lab: Lab, instances: list[mh.TSP], paper: tuple[float, ...]) -> list[Any]:
    # One seed, so that the three methods start from the same tour of each instance.
    labelled = dict(enumerate(instances[: 4 if lab.quick else None]))
    runs = lab.compare(labelled, [geni, "genius", "genius-vns"], 1).runs
    by_method = [runs[i::3] for i in range(3)]
    means = [statistics.mean(run.cost for run in each) for each in by_method]
    error = standard_error([run.cost for run in by_method[2]])
    pairs = list(zip(paper, means, strict=True))
    return [
        len(labelled),
        *(round(length, 1) for pair in pairs for length in pair),
        round(error, 1),
        verdict(all(abs(ours / theirs - 1) <= 0.01 for theirs, ours in pairs)),
        *(round(100 * (lengths[1] / lengths[2] - 1), 2) for lengths in (paper, means)),
        *(rounded(statistics.mean(run.seconds for run in each), 2) for each in by_method[1:]),
    ]


def trial(n: int, instance: int, method: str, p: int, k_max: int | None = None) -> Row:
    """Count the steps of US for each p. A step takes a city out, and puts it back."""
    problem = generate.uniform(n, instance)
    if method == "genius":
        search = mh.Search(problem, seed=1)
        tour, us = search.start({"name": "geni", "p": p}), US(p=p).bind(search)
        us(tour)
        return {"length": tour.cost, "steps": [(p, us.restrung)]}
    result = mh.solve(problem, method, p=p, k_max=k_max, seed=1)
    return {"length": result.cost, "steps": [(row["p"], row["restrung"]) for row in result.logbook]}


def against(rows: list[Row], baseline: list[Row]) -> list[Any]:
    """Compare runs with those of GENIUS on the same instances."""

    def moves(row: Row) -> float:
        """Count p^4 for a step, and half of that for each insertion of GENI."""
        return row["n"] * row["p"] ** 4 / 2 + sum(count * p**4 for p, count in row["steps"])

    def steps(row: Row) -> int:
        return sum(count for _, count in row["steps"])

    gains = [100 * (b["length"] / a["length"] - 1) for a, b in zip(rows, baseline, strict=True)]
    measures = (lambda row: row["cpu"]), steps, moves
    ratios = [sum(map(each, rows)) / sum(map(each, baseline)) for each in measures]
    return [round(each, 2) for each in (statistics.mean(gains), standard_error(gains), *ratios)]


def equal_time(lab: Lab) -> None:
    table = []
    for n, count in EQUAL_TIME.items():
        cases = [
            {"n": n, "instance": i, **rival}
            for i in range(2 if lab.quick else count)
            for rival in RIVALS
        ]
        trial(n, 0, **RIVALS[-1])  # So that no run is charged for imports.
        rows = lab.measure(trial, cases)
        baseline, *others = (rows[i :: len(RIVALS)] for i in range(len(RIVALS)))
        for rival, runs in zip(RIVALS[1:], others, strict=True):
            settings = rival["method"], rival["p"], rival.get("k_max", "")
            table.append([n, *settings, *against(runs, baseline)])
    header = ("n", "method", "p", "k_max", "gain %", "standard error")
    header += ("CPU time", "steps of US", "moves")
    show("Against GENIUS with p = 6, whose time, steps and moves count as 1", header, table)


def reproduce(lab: Lab) -> None:
    equal_time(lab)
    largest = 200 if lab.quick else 1000
    rows = [
        [n, *cells(lab, [generate.uniform(n, i) for i in range(100 if n <= 500 else 30)], paper)]
        for n, paper in TABLE_1.items()
        if n <= largest
    ]
    lab.write("vns-uniform.csv", ("n", *HEADER), rows)
    rows = [
        [n, share, *cells(lab, [generate.backhaul(n, i, share) for i in range(30)], paper)]
        for (n, share), paper in TABLE_2.items()
        if n <= largest
    ]
    lab.write("vns-backhauls.csv", ("n", "share", *HEADER), rows)
