"""Domínguez, Lozano and Calle: table 1, and the trends of figures 4 to 7."""

import statistics
from typing import Any

from scipy.stats import spearmanr

from benchmarks.common import gap, rounded, show
from benchmarks.papers.lab import GAP_HEADER, Lab, gap_cells
from metaheur.files import figures

RUNS = 30
TREND_RUNS = 10
# The population, the order, the mean gap in percent and the epochs.
TABLE_1 = {
    "eil51": (10, 5, 3.2, 147),
    "st70": (15, 10, 5.6, 169),
    "kroA200": (30, 10, 7.8, 1057),
    "pcb442": (80, 15, 13.5, 1213),
}
OPERATORS = (
    *("uniform_crossover", "directed_crossover"),
    *("exchange_mutation", "modify_mutation", "directed_mutation"),
)
# In the figures, all operators are equally likely, and an epoch grows with the population.
STEPS_A_MEMBER = 2000


def for_figure(population: int, order: int) -> dict[str, Any]:
    sizes = {"population": population, "order": order, "steps": STEPS_A_MEMBER * population}
    return {"method": "gns", **sizes, **dict.fromkeys(OPERATORS, 0.2)}


def epochs(runs: list) -> int:
    return round(statistics.mean(run.iterations for run in runs))


def table_1(lab: Lab) -> None:
    rows = []
    for name, (population, order, paper, count) in list(TABLE_1.items())[: 1 if lab.quick else 4]:
        method = {"method": "gns", "population": population, "order": order}
        ours = lab.compare([name], [method], RUNS)
        rows.append([name, *gap_cells(paper, ours.summary[0]), count, epochs(ours.runs)])
    show("Table 1", ("instance", *GAP_HEADER, "epochs: paper", "ours"), rows)


def trend(lab: Lab, axes: Any, name: str, key: str, methods: dict[int, Any]) -> list[list[Any]]:
    ours = lab.compare([name], methods, TREND_RUNS)
    gaps, errors = ([getattr(row, k) for row in ours.summary] for k in ("gap", "gap_error"))
    axes.errorbar(list(methods), gaps, errors, marker="o")
    axes.set(title=name, xlabel=key, ylabel="gap %")
    clock = axes.twinx()
    clock.plot(list(methods), [row.seconds for row in ours.summary], "C1--")
    clock.set_ylabel("seconds (dashed)")
    return [
        [name, key, value, *map(rounded, (row.gap, row.gap_error, row.seconds)), epochs(runs)]
        for value, row, runs in zip(methods, ours.summary, ours.groups.values(), strict=True)
    ]


def start_tours(lab: Lab, panels: Any, name: str) -> list[Any]:
    runs = lab.compare(
        [name], [for_figure(TABLE_1[name][0], 10)], 0, seeds=3 if lab.quick else 50
    ).runs
    starts = [gap(name, run.history[0][2]) for run in runs]
    outcomes = {
        "gap %": [gap(name, run.cost) for run in runs],
        "seconds": [r.seconds for r in runs],
    }
    row = [name]
    for axes, (label, values) in zip(panels, outcomes.items(), strict=True):
        axes.scatter(starts, values, s=8)
        axes.set(title=name, xlabel="gap of the start tour, %", ylabel=label)
        row += (round(float(each), 2) for each in spearmanr(starts, values))
    return row


def reproduce(lab: Lab) -> None:
    table_1(lab)
    figure = figures.new(13, 6)
    panels = [
        axes
        for row, count in zip(figure.subfigures(2), (3, 4), strict=True)
        for axes in row.subplots(1, count)
    ]
    step = 6 if lab.quick else 1
    sizes = {size: for_figure(size, 15) for size in (5, 10, 15, 20, 30)[::step]}
    rows = trend(lab, panels[0], "st70", "population", sizes)
    for axes, name in zip(panels[1:3], ("eil51", "st70"), strict=True):
        orders = {
            order: for_figure(TABLE_1[name][0], order) for order in (1, 2, 5, 10, 15, 25)[::step]
        }
        rows += trend(lab, axes, name, "order", orders)
    header = ("instance", "parameter", "value", "gap %", "standard error", "seconds", "epochs")
    show("Figures 4 and 5", header, rows)
    rows = [start_tours(lab, panels[3:5], "eil51"), start_tours(lab, panels[5:], "st70")]
    header = ("instance", "with the gap", "p", "with the time", "p")
    show("Figures 6 and 7: rank correlation of the start tour's gap", header, rows)
    lab.save(figure, "gns.png")
