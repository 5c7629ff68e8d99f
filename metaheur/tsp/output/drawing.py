"""Draw a route, and the timeline of one that has times."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from metaheur.files import figures
from metaheur.tsp.output.routes import degrees

if TYPE_CHECKING:
    from metaheur.tsp.model import TSP

_MOST_NAMED, _MOST_DOTTED = 50, 2000


def draw(problem: TSP, route: Sequence[int], axes: Any) -> None:
    """Draw the route on a map or a plane. A matrix has neither, so it gets its legs' costs."""
    if problem.coords is None:
        legs = problem.legs(route)
        axes.stairs(legs, np.arange(len(legs) + 1) + 0.5, fill=True)
        axes.set(xlabel="leg of the route", ylabel="cost")
        return
    stops = _plane(problem, axes)[list(route)]
    line = np.vstack([stops, stops[:1]]) if problem.closed else stops
    axes.plot(*line.T, linewidth=min(1.5, 60 / math.sqrt(problem.n)), zorder=1)
    if problem.n <= _MOST_DOTTED:
        size = min(20, 3000 / problem.n)
        axes.scatter(*stops.T, s=size, color="C0", linewidths=0)
        pickups = np.isin(route, problem.constraints.backhauls)
        if pickups.any():
            axes.scatter(*stops[pickups].T, s=2 * size, color="C1", marker="s", label="backhaul")
    axes.scatter(*stops[0], s=130, color="C3", marker="*", zorder=3, label="start")
    if problem.n <= _MOST_NAMED:
        for stop, label in zip(stops, problem.labels_of(route), strict=True):
            text = figures.literal(label)
            axes.annotate(text, stop, xytext=(4, 4), textcoords="offset points", fontsize=8)
        axes.margins(0.15)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, fontsize=8)


def draw_timeline(problem: TSP, route: Sequence[int], axes: Any) -> None:
    """Draw a row for each stop, with its window, the wait and the service, and the way between."""
    times, schedule = problem.timetable, problem.schedule_of(route)
    assert times is not None and schedule is not None
    arrival, start, departure = np.array(schedule).T
    rows, width = np.arange(problem.n), min(9, 180 / problem.n)
    opens, closes = times.earliest[list(route)], times.latest[list(route)]
    # A window that stays open long after the route has ended would squeeze the rest.
    right = schedule.finish + 0.1 * (schedule.finish - arrival[0]) or arrival[0] + 1
    has = np.isfinite(closes) | (opens > times.departure)
    bars = {
        "window": (rows[has], opens[has], np.minimum(closes, right)[has], "0.85", width),
        "wait": (rows, arrival, start, "C1", width / 2),
        "service": (rows, start, departure, "C2", width / 2),
    }
    for label, (where, begin, end, colour, thickness) in bars.items():
        if (end > begin).any():
            axes.hlines(where, begin, end, colour, linewidth=max(thickness, 0.5), label=label)
    ends = np.column_stack([departure, [*arrival[1:], schedule.finish], np.full(problem.n, np.nan)])
    steps = np.column_stack([rows, rows + 1, rows])[: problem.n - (not problem.closed)]
    axes.plot(ends[: len(steps)].ravel(), steps.ravel(), color="C0", linewidth=1, label="travel")
    axes.plot(start, rows, ".", color="C0", markersize=min(6, width))
    if problem.n <= _MOST_NAMED:
        names = problem.labels_of([*route, *route[: problem.closed]])
        axes.set_yticks(
            range(len(names)), map(figures.literal, names), fontsize=min(8, 1.4 * width)
        )
    else:
        axes.set_ylabel("stop of the route")
    if times.clock:
        axes.locator_params(axis="x", steps=[1, 1.2, 1.5, 3, 6, 10])  # Round times of day.
        axes.xaxis.set_major_formatter(lambda time, _: times.shown(time))
    axes.invert_yaxis()
    axes.set_xlabel("time")
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, fontsize=8)


def _plane(problem: TSP, axes: Any) -> Any:
    globe = degrees(problem)
    if globe is None:
        axes.set_aspect("equal", adjustable="datalim")
        return problem.metric.data[:, :2]
    latitude, longitude = globe.T
    # Cut the world open in the widest gap between the stops, wherever the date line is.
    around = np.sort(longitude % 360)
    west = around[(np.diff(around, append=around[0] + 360).argmax() + 1) % len(around)]
    axes.set_aspect(1 / max(0.1, math.cos(math.radians(latitude.mean()))), adjustable="datalim")
    axes.xaxis.set_major_formatter(lambda value, _: f"{(value + 180) % 360 - 180:.8g}")
    axes.set(xlabel="longitude", ylabel="latitude")
    return np.column_stack([west + (longitude % 360 - west) % 360, latitude])
