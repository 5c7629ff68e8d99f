"""Peng, Iimura, Tsurusawa and Nakayama: the double circle, on both sides of its threshold."""

import math
import statistics
from typing import Any

from benchmarks.common import rounded, show
from benchmarks.papers.lab import Lab
from metaheur.experiments import Run
from metaheur.files import figures
from metaheur.tsp import generate

RUNS = 20
RADII = (0.5, 0.7)
COLUMNS = ("optima", "first at generation", "rate %", "mean R", "seconds")


def optimum(radius: float) -> float:
    side = 2 * math.sin(math.radians(15)) * (1 + radius)
    return min(11 * side + 2 * (1 - radius), 6 * side + 12 * (1 - radius))


def measures(runs: list[Run], best: float) -> list[Any]:
    hits = [run for run in runs if run.cost <= best * (1 + 1e-9)]
    firsts = [next(i for _, i, cost in run.history if cost <= best * (1 + 1e-9)) for run in hits]
    return [
        len(hits),
        round(statistics.mean(firsts)) if hits else None,
        rounded(statistics.mean(run.logbook["rate"][-1] for run in runs), 1),
        rounded(statistics.mean(ratio for run in runs for ratio in run.logbook["ratio"]), 4),
        rounded(statistics.mean(run.seconds for run in runs), 2),
    ]


def study(lab: Lab, key: str, values: Any, panels: Any, title: str) -> dict:
    methods = {str(value): {"method": "dual-sga", key: value} for value in values}
    rows, groups = [], {}
    for radius in RADII:
        circles = {str(radius): generate.double_circle(24, radius)}
        groups |= lab.compare(circles, methods, RUNS).groups
        table = [measures(groups[str(radius), label], optimum(radius)) for label in methods]
        rows += ([radius, value, *row] for value, row in zip(values, table, strict=True))
        for axes, column, series in zip(panels, COLUMNS, zip(*table, strict=True), strict=False):
            axes.plot(
                values, [math.nan if v is None else v for v in series], "o-", label=f"r = {radius}"
            )
            axes.set(xlabel=title, ylabel=column)
            axes.legend()
    show(f"By {title}", ("r", title, *COLUMNS), rows)
    return groups


def reproduce(lab: Lab) -> None:
    figure = figures.new(16, 8.5)
    grid = figure.subplots(3, 5)
    lengths = [12] if lab.quick else list(range(4, 25, 2))
    groups = study(lab, "subtour", lengths, grid[0], "stretch length")
    # With no local generations, it is the plain SGA: the control.
    generations = [0] if lab.quick else [0, 25, 50, 100]
    study(lab, "optimiser.generations", generations, grid[1], "local generations")
    study(lab, "optimiser.start", ["copies", "random"][lab.quick :], [], "local start")
    for axes, run in zip(grid[2], groups[str(RADII[0]), "12"], strict=False):
        axes.scatter(run.logbook["gen"], run.logbook["ratio"], s=4)
        axes.set(xlabel="generation", ylabel="R", title=f"seed {run.seed}: length {run.cost:.3f}")
    lab.save(figure, "dual-sga.png")
