"""Stops that are at one place, or nearly so, as in a list of deliveries.

Such stops fill one another's candidate lists, so that no move can reach another place. They come
one after another along any sensible tour, so they are found from the gaps along a quick one.
"""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from metaheur.tsp.constraints import Order
from metaheur_kernels.construction import construct
from metaheur_kernels.geometry.metric import Metric
from metaheur_kernels.tour import Tour

if TYPE_CHECKING:
    from metaheur.tsp.model import TSP

Gaps = NDArray[np.float64]

# Fewer stops than this are easy wherever they lie.
_FEWEST_STOPS = 17
# Merging pays if it leaves at most this share of the stops: where it loses nothing, where it may
# lose a little, and where the stops are only near one another.
_MOST_IF_LOSSLESS, _MOST_IF_COINCIDENT, _MOST_IF_NEAR = 0.95, 0.8, 0.3
# Near stops have gaps that add up to at most this share of the way between their places. That way
# is judged by the median, so that it takes a few places, and a remote stop does not decide.
_NEAR_SHARE, _FEWEST_PLACES = 0.15, 8
# The share of a run's limits that goes to the places, where the stops may still gain afterwards.
_COINCIDENT_RUN, _NEAR_RUN = 0.9, 0.4
# Two stops of a matrix are compared by their costs to and from this many others.
_LANDMARKS = 16
# The curve ignores a third axis, but a nearest-neighbour tour of more stops takes too long.
_MOST_TO_WALK = 100_000
_MOST_IN_A_LIST = 300


@dataclasses.dataclass(frozen=True)
class Places:
    """Stops in groups: place p has `stops[bounds[p]:bounds[p + 1]]`.

    A stop with a constraint of its own is alone, and no place mixes linehauls and backhauls.
    """

    stops: Order
    bounds: NDArray[np.intp]
    #: Whether the stops of a place coincide, or are only near one another.
    coincident: bool

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @property
    def sizes(self) -> NDArray[np.intp]:
        """The number of stops at each place."""
        return np.diff(self.bounds)

    @property
    def firsts(self) -> Order:
        """The first stop of each place, which stands for it."""
        return self.stops[self.bounds[:-1]]

    def of_stops(self) -> NDArray[np.intp]:
        """Return the place of each stop."""
        places = np.empty(len(self.stops), dtype=np.intp)
        places[self.stops] = np.repeat(np.arange(len(self)), self.sizes)
        return places


def quick_order(problem: TSP) -> Order:
    """Return all `size` cities in an order in which near ones mostly follow one another."""
    points = problem.coords
    if points is None or (points.shape[1] > 2 and problem.n <= _MOST_TO_WALK):
        return construct.nearest_neighbour(problem.costs, 0)
    return construct.space_filling(problem.costs)


def find_places(problem: TSP) -> Places | None:
    """Return the places of a problem in which many stops share one, and otherwise None."""
    if problem.n < _FEWEST_STOPS or _is_small_and_spread(problem):
        return None
    if problem.coords is None and not problem.metric.forbids:
        # Two rows are quick to read, and rule out most matrices.
        rows = problem.metric.data[:: problem.n // 2][:2, _stops_in_order(problem)]
        if _width(problem, np.abs(rows[:, 1:] - rows[:, :-1]).sum(axis=0)) is None:
            return None
    stops, gaps = _line_up(problem)
    if (width := _width(problem, gaps)) is None:
        return None
    bounds = np.flatnonzero(np.concatenate(([True], gaps > width, [True])))
    return Places(stops, bounds, coincident=width == 0)


def _is_small_and_spread(problem: TSP) -> bool:
    """Rule out most small problems with a list, as NumPy's calls would be much of their time."""
    if problem.n > _MOST_IN_A_LIST or problem.coords is None or problem.costs.constrained:
        return False
    ranked = sorted(problem.metric.legs(problem.quick_order).tolist())
    least = int((1 - _MOST_IF_NEAR) * len(ranked))
    apart = ranked[0] > (1 if problem.metric.integral else 0)
    return apart and _are_even(sum(ranked[:least]), sum(ranked[least:]))


def _are_even(narrow: float, wide: float) -> bool:
    """Tell from the sums of the narrow and the wide gaps that the stops cannot be in places."""
    return narrow > _NEAR_SHARE * 2 * wide


def _width(problem: TSP, gaps: Gaps) -> float | None:
    """Return the widest gap within a place, or None if too few stops share one."""
    ranked = np.sort(gaps)
    width = _nearness(ranked)
    most = _MOST_IF_LOSSLESS if _has_no_short_cuts(problem) else _MOST_IF_COINCIDENT
    return width if width > 0 or ranked[int((1 - most) * problem.n)] == 0 else None


def _stops_in_order(problem: TSP) -> Order:
    order = problem.quick_order
    return order if problem.closed else order[order < problem.n]


def _has_no_short_cuts(problem: TSP) -> bool:
    """In a matrix, or by rounding, a second visit to a place can make the way on shorter."""
    return problem.coords is not None and not problem.metric.integral


def _line_up(problem: TSP) -> tuple[Order, Gaps]:
    """Return the stops in a row, and the gap after each: infinite where two must stay apart."""
    stops, rules = _stops_in_order(problem), problem.constraints
    pinned = {rules.start, rules.end, *(stop for edge in rules.fixed_edges for stop in edge)}
    if pinned == {None}:
        return stops, _gaps(problem, stops)
    groups = rules.groups()
    kinds = np.zeros(problem.n, dtype=np.intp) if groups is None else groups.astype(np.intp)
    alone = [stop for stop in pinned if stop is not None]
    kinds[alone] = -1 - np.arange(len(alone))
    stops = stops[np.argsort(kinds[stops], kind="stable")]
    return stops, np.where(np.diff(kinds[stops]) == 0, _gaps(problem, stops), np.inf)


def _gaps(problem: TSP, stops: Order) -> Gaps:
    metric = problem.metric
    if metric.name == "matrix":
        return _row_gaps(metric.data, stops)
    gaps = metric.legs(stops)
    if metric.integral:  # Rounding hides a small gap, and GEO counts 1 for none.
        (close,) = (gaps <= 1).nonzero()
        same = (metric.data[stops[close]] == metric.data[stops[close + 1]]).all(axis=1)
        gaps[close] = np.where(same, 0, np.maximum(gaps[close], 0.5))
    return gaps


def _row_gaps(matrix: NDArray[np.float64], stops: Order) -> Gaps:
    """Return how much each stop differs from the next in its costs to and from other stops."""
    before, after = stops[:-1, None], stops[1:, None]
    spread = stops[:: max(1, len(stops) // _LANDMARKS)]
    # Near stops tell most in a sparse matrix, where the others are all out of reach.
    near = stops.take(np.arange(len(before))[:, None] + (-2, -1, 2, 3), mode="wrap")
    others = np.hstack([near, np.broadcast_to(spread, (len(before), len(spread)))])
    first = np.stack([matrix[before, others], matrix[others, before]])
    second = np.stack([matrix[after, others], matrix[others, after]])
    differs = (first != second) & (others != before) & (others != after)
    change = np.subtract(first, second, out=np.zeros_like(first), where=differs)
    gaps: Gaps = np.abs(change).max(axis=(0, 2))
    return gaps


def _nearness(ranked: Gaps) -> float:
    """Return the widest gap within a place if most stops are very near another, and else 0."""
    least = int((1 - _MOST_IF_NEAR) * len(ranked))
    if _are_even(ranked[:least].sum(), ranked[least:].sum()):  # A quick test, for most.
        return 0.0
    ranked = ranked[ranked < np.inf]
    merged = np.arange(least, len(ranked) - _FEWEST_PLACES + 1)
    within = np.cumsum(ranked)[merged - 1]
    between = (len(ranked) - merged) * ranked[(len(ranked) + merged) // 2]
    fitting = merged[within <= _NEAR_SHARE * between]
    if not len(fitting):
        return 0.0
    # Short ways between places would fit as well, so the cut is where the gaps jump most.
    cut = fitting[np.argmax(ranked[fitting] / np.maximum(ranked[fitting - 1], 1e-200))]
    return float(ranked[cut - 1])


class MergedStops:
    """The problem that has one stop for each place. It is a `Reduction`."""

    def __init__(self, whole: TSP, places: Places) -> None:
        self._whole, self._places, self._place_of = whole, places, places.of_stops()
        data, firsts = whole.metric.data, places.firsts
        data = data[np.ix_(firsts, firsts)] if whole.coords is None else data[firsts]
        options = whole.constraints.renumbered(self._place_of)
        self.problem: TSP = type(whole)(Metric(whole.metric.name, data), **options)
        if not places.coincident:
            self.share = _NEAR_RUN
        else:
            self.share = 1.0 if _has_no_short_cuts(whole) else _COINCIDENT_RUN

    def expand(self, solution: Tour) -> Tour:
        """Return the tour that visits all the stops of each place in a row."""
        route = self.problem.constraints.to_route(solution.to_array())
        sizes = self._places.sizes[route]
        shifts = self._places.bounds[route] - (np.cumsum(sizes) - sizes)
        stops = self._places.stops[np.repeat(shifts, sizes) + np.arange(self._whole.n)]
        return self._whole.solution(stops)

    def contract(self, solution: Tour) -> Tour:
        """Return the tour that visits the places in the order of their first stops."""
        route = self._whole.constraints.to_route(solution.to_array())
        places = self._place_of[route]
        return self.problem.solution(places[self._places.firsts[places] == route])
