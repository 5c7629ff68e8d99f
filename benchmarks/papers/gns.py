"""Domínguez, Lozano and Calle: table 1, and the trends of figures 4 to 7."""

from statistics import mean
from typing import Any, NamedTuple

from scipy.stats import spearmanr

import metaheur as mh
from benchmarks.common import gap, rounded, show, standard_error, tsplib, verdict
from benchmarks.papers.lab import GAP_HEADER, Lab, Row, gap_cells
from metaheur.files import figures


class Paper(NamedTuple):
    population: int
    order: int
    gap: float
    epochs: int
    runs: int  # Ours. The paper has 100.


TABLE_1 = {
    "eil51": Paper(10, 5, 3.2, 147, 100),
    "st70": Paper(15, 10, 5.6, 169, 40),
    "kroA200": Paper(30, 10, 7.8, 1057, 20),
    "pcb442": Paper(80, 15, 13.5, 1213, 8),
}
OPERATORS = (
    *("uniform_crossover", "directed_crossover"),
    *("exchange_mutation", "modify_mutation", "directed_mutation"),
)
# θ, an epoch's steps for each member. The figures' operators draw far more new moves a step.
FIGURE_THETA = 75
TREND_RUNS, START_RUNS = 20, 100


def trial(instance: str, **settings: Any) -> Row:
    result = mh.solve(tsplib(instance), "gns", **settings)
    start, end = gap(instance, result.history[0].cost), gap(instance, result.cost)
    last = gap(instance, result.logbook[-1]["centre"])
    return {"start": start, "gap": end, "last": last, "epochs": result.iterations}


def runs(lab: Lab, instance: str, count: int, **settings: Any) -> list[Row]:
    seeds = range(1, 1 + (3 if lab.quick else count))
    return lab.measure(trial, [{"instance": instance, "seed": seed, **settings} for seed in seeds])


def summary(rows: list[Row]) -> tuple[float, float, float, int]:
    """Return the mean gap, its standard error, the CPU seconds and the epochs."""
    gaps, cpu, epochs = ([row[key] for row in rows] for key in ("gap", "cpu", "epochs"))
    return mean(gaps), standard_error(gaps), mean(cpu), round(mean(epochs))


def table_1(lab: Lab, uphill: bool) -> None:
    table = []
    for name, paper in list(TABLE_1.items())[: 1 if lab.quick else None]:
        settings = {"population": paper.population, "order": paper.order, "uphill": uphill}
        rows = runs(lab, name, paper.runs // (1 if uphill else 4), **settings)
        ours, error, cpu, epochs = summary(rows)
        gaps = gap_cells(paper.gap, ours, error, digits=1)
        counts = [paper.epochs, epochs, verdict(0.5 <= epochs / paper.epochs <= 2)]
        last = mean(row["last"] for row in rows)
        table.append([name, len(rows), *gaps, *counts, round(cpu, 1), round(last, 1)])
    header = ("instance", "runs", *GAP_HEADER)
    header += ("epochs: paper", "ours", "within 2 times", "CPU seconds", "last centre %")
    show("Table 1" if uphill else "Table 1, never going uphill", header, table)


def figure_runs(lab: Lab, name: str, count: int, population: int, order: int) -> list[Row]:
    """In the figures, all operators are equally likely."""
    sizes = {"population": population, "order": order, "steps": FIGURE_THETA * population}
    return runs(lab, name, count, rises=6, uphill=True, **sizes, **dict.fromkeys(OPERATORS, 0.2))


def trend(lab: Lab, axes: Any, name: str, key: str, values: tuple[int, ...]) -> list[list[Any]]:
    fixed = {"population": TABLE_1[name].population, "order": 15}
    points = [summary(figure_runs(lab, name, TREND_RUNS, **fixed | {key: v})) for v in values]
    gaps, errors, seconds, _ = zip(*points, strict=True)
    axes.errorbar(values, gaps, errors, marker="o")
    axes.set(title=name, xlabel=key, ylabel="gap %")
    clock = axes.twinx()
    clock.plot(values, seconds, "C1--")
    clock.set_ylabel("CPU seconds (dashed)")
    return [[name, key, v, *map(rounded, point)] for v, point in zip(values, points, strict=True)]


def start_tours(lab: Lab, panels: Any, name: str) -> list[Any]:
    rows = figure_runs(lab, name, START_RUNS, TABLE_1[name].population, 10)
    starts, cells = [row["start"] for row in rows], [name]
    for axes, key, label in zip(panels, ("gap", "cpu"), ("gap %", "CPU seconds"), strict=True):
        values = [row[key] for row in rows]
        axes.scatter(starts, values, s=8)
        axes.set(title=name, xlabel="gap of the start tour, %", ylabel=label)
        cells += (round(float(each), 2) for each in spearmanr(starts, values))
    return cells


def reproduce(lab: Lab) -> None:
    table_1(lab, uphill=True)
    table_1(lab, uphill=False)
    figure = figures.new(13, 6)
    top, bottom = figure.subfigures(2)
    trends, scatters = top.subplots(1, 3), bottom.subplots(1, 4)
    step = 6 if lab.quick else 1
    rows = trend(lab, trends[0], "st70", "population", (5, 10, 15, 20, 30)[::step])
    for axes, name in zip(trends[1:], ("eil51", "st70"), strict=True):
        rows += trend(lab, axes, name, "order", (1, 2, 5, 10, 15, 25)[::step])
    header = ("instance", "parameter", "value", "gap %", "standard error", "CPU seconds", "epochs")
    lab.write("gns-trends.csv", header, rows)
    rows = [start_tours(lab, scatters[:2], "eil51"), start_tours(lab, scatters[2:], "st70")]
    header = ("instance", "with the gap", "p", "with the time", "p")
    show("Figures 6 and 7: rank correlation of the start tour's gap", header, rows)
    lab.save(figure, "gns.png")
