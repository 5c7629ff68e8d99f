"""Plots of an experiment, with a panel for each instance."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from metaheur.experiments.statistics import seconds_to, target_for
from metaheur.experiments.store import Run
from metaheur.files import figures

Groups = Mapping[tuple[str, str], Sequence[Run]]

_MOST_PANELS = 12
_EARLIEST = 1e-4
_LINE_STYLES = ("-", "--", ":", "-.")


def convergence(groups: Groups, optima: Mapping[str, float]) -> Any:
    """Plot the mean gap against time, from when every run of a method has a solution."""
    figure = _figure(groups)
    for axes, instance, methods, reference in _panels(figure, groups, optima):
        for style, runs in methods:
            start = max(_EARLIEST, *(run.history[0][0] for run in runs))
            times = np.geomspace(start, max(start, *(run.seconds for run in runs)), 200)
            mean = np.mean([_costs_at(run, times) for run in runs], axis=0)
            axes.plot(times, 100 * (mean - reference) / (abs(reference) or 1), **style)
        axes.set_yscale("symlog", linthresh=0.01)
        axes.set_ylim(bottom=min(0, axes.dataLim.y0))
        axes.set_ylabel(f"% above the {'optimum' if instance in optima else 'best found'}")
    return figure


def time_to_target(groups: Groups, optima: Mapping[str, float], target_gap: float) -> Any:
    """Plot the share of runs that have reached the target against time."""
    figure = _figure(groups)
    for axes, _, methods, reference in _panels(figure, groups, optima):
        for style, runs in methods:
            reached = (seconds_to(run, target_for(reference, target_gap)) for run in runs)
            times = sorted(max(at, _EARLIEST) for at in reached if at is not None)
            end = max(_EARLIEST, *(run.seconds for run in runs))
            shares = 100 * np.array([*range(len(times) + 1), len(times)]) / len(runs)
            axes.step([min([*times, end]) / 2, *times, end], shares, where="post", **style)
        axes.set_ylim(-3, 103)
        axes.set_ylabel("% of runs at the target")
    return figure


def _costs_at(run: Run, times: np.ndarray) -> np.ndarray:
    history = np.array(run.history, dtype=float)
    return np.asarray(
        history[np.maximum(np.searchsorted(history[:, 0], times, side="right") - 1, 0), 2]
    )


def _grid(groups: Groups) -> tuple[list[str], int, int]:
    instances = list(dict.fromkeys(instance for instance, _ in groups))[:_MOST_PANELS]
    columns = max(1, min(3, len(instances)))
    return instances, max(1, math.ceil(len(instances) / columns)), columns


def _figure(groups: Groups) -> Any:
    shown, rows, columns = _grid(groups)
    figure = figures.new(1 + 4 * columns, 0.6 + 3 * rows)
    if len({instance for instance, _ in groups}) > len(shown):
        figure.suptitle(f"The first {len(shown)} instances")
    return figure


def _panels(
    figure: Any, groups: Groups, optima: Mapping[str, float]
) -> Iterator[tuple[Any, str, list[tuple[dict[str, Any], list[Run]]], float]]:
    """Yield each instance's axes, its name, its methods' styles and runs, and its best cost."""
    instances, rows, columns = _grid(groups)
    styles = {
        method: {"color": f"C{i % 10}", "linestyle": _LINE_STYLES[i % 4], "label": method}
        for i, method in enumerate(dict.fromkeys(method for _, method in groups))
    }
    lines = {}
    for index, instance in enumerate(instances, 1):
        axes = figure.add_subplot(rows, columns, index)
        methods = [
            (style, good)
            for method, style in styles.items()
            if (good := [run for run in groups.get((instance, method), ()) if run.history])
        ]
        costs = [run.cost for _, runs in methods for run in runs if run.cost is not None]
        if costs:
            yield axes, instance, methods, optima.get(instance, min(costs))
            figures.plain_log_ticks(axes)
        axes.set_title(figures.literal(instance))
        axes.set_xlabel("seconds")
        lines.update({line.get_label(): line for line in axes.get_lines()})
    if lines:
        names = map(figures.literal, lines)
        figure.legend(lines.values(), list(names), loc="outside lower center", ncols=columns + 1)
