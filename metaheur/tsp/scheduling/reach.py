"""Name, before a search, the stops whose windows no route can meet."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from metaheur.errors import InfeasibleError, InputError
from metaheur.tsp.scheduling.precedence import Pairs
from metaheur.tsp.scheduling.timetable import Timetable

if TYPE_CHECKING:
    from metaheur.tsp.model import TSP

_Travel = Callable[["TSP", Timetable, int, bool], NDArray[np.float64]]

# Under these metrics no way round is quicker than the direct one.
_DIRECT = ("euclidean", "manhattan", "chebyshev", "great-circle", "ceil_2d", "att", "geo", "geom")
# Rounding to whole numbers can make one quicker. Looking for it takes n² steps.
_MOST_ROUNDED_POINTS = 3000


class UnreachableError(InputError, InfeasibleError):
    """The input is bad in that it plainly leaves no route on time."""


def check_reach(problem: TSP, times: Timetable, pairs: Pairs) -> None:
    """Raise UnreachableError if one stop, or one pair, is late on every route."""
    if problem.constraints.start is None or not _fault(problem, times, pairs, _travel):
        fault = _fault(problem, times, pairs, _no_travel)
    elif problem.metric.name in _DIRECT:
        fault = _fault(problem, times, pairs, _travel)
    else:  # The direct way is too slow, but one through other stops may not be.
        affordable = problem.coords is None or problem.n <= _MOST_ROUNDED_POINTS
        fault = _fault(problem, times, pairs, _quickest if affordable else _no_travel)
    if fault:
        raise UnreachableError(fault)


def _fault(problem: TSP, times: Timetable, pairs: Pairs, travel: _Travel) -> str | None:
    """Say what is late if `travel` gives the times from the start and back to it."""
    start, deadlines, label = problem.constraints.start or 0, times.deadlines, problem.labels
    arrivals = times.departure + travel(problem, times, start, False)
    for city in np.flatnonzero(arrivals > deadlines).tolist():
        soonest = f"the soonest arrival is {times.shown(arrivals[city])}"
        return (
            f"{label[city]} cannot be reached in time: its window closes at "
            f"{times.shown(times.latest[city])}, and "
            f"{soonest if math.isfinite(arrivals[city]) else 'no road leads there'}"
        )
    leaves = np.maximum(arrivals, times.earliest) + times.service
    for a, b in pairs:
        if leaves[a] > deadlines[b]:
            return (
                f"{label[b]} cannot be reached in time: its window closes at "
                f"{times.shown(times.latest[b])}, and {label[a]}, which must come first, is not "
                f"left before {times.shown(leaves[a])}"
            )
    back = leaves + travel(problem, times, start, True)
    for city in np.flatnonzero(back > deadlines[start]).tolist() if problem.closed else ():
        soonest = f"before {times.shown(back[city])}" if math.isfinite(back[city]) else "at all"
        return (
            f"{label[city]} cannot be served in time: the route must be back at {label[start]} by "
            f"{times.shown(times.latest[start])}, and from there it cannot be back {soonest}"
        )
    return None


def _no_travel(problem: TSP, times: Timetable, city: int, inward: bool) -> NDArray[np.float64]:
    return np.zeros(problem.n)


def _travel(problem: TSP, times: Timetable, city: int, inward: bool) -> NDArray[np.float64]:
    """Return the direct time from a city to each, or from each to it."""
    star = np.column_stack([np.full(problem.n, city), np.arange(problem.n)]).ravel()
    return problem.metric.legs(np.append(star, city))[inward::2] * times.pace


def _quickest(problem: TSP, times: Timetable, source: int, inward: bool) -> NDArray[np.float64]:
    """Return those times by way of any other stops, with their service, as Dijkstra finds them."""
    quickest, unsettled = np.full(problem.n, math.inf), np.ones(problem.n, dtype=bool)
    quickest[source] = 0
    for _ in range(problem.n):
        city = int(np.where(unsettled, quickest, math.inf).argmin())
        unsettled[city] = False
        onward = quickest[city] + times.service[city] + _travel(problem, times, city, inward)
        np.minimum(quickest, onward, out=quickest)
    return quickest
