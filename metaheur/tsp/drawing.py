"""Draw a route."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from metaheur.files import figures
from metaheur.tsp.routes import degrees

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
