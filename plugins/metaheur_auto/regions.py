"""Cut a region out of a large tour as a small problem of its own, and put the result back.

The idea is tour partitioning, as in Helsgaun's LKH. The tour passes through a region in several
*inner* paths, with an *outer* path from each to the next. In the region's own problem, every outer
path is one fixed edge between its two ends:

    whole tour   a b [x y z] c d e [u v] a      x y z and u v lie outside
    region       a b ======= c d e ===== a      b-c and e-a are fixed

Any tour of the region that keeps the fixed edges is a whole tour again once the outer paths are
put back, and the two tours gain the same length.

Invariants:
  * A region's cities are numbered in the order of the whole tour, so its tour is 0, 1, 2, ...
  * Pasting changes only edges between the region's cities. Regions share no cities, so what each
    has cut out stays valid while the others are pasted.
  * Pasting another region may pair the ends of the outer paths anew, though. The paths may then
    close into several cycles, and `paste` refuses that result.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import metaheur as mh
from metaheur_kernels.geometry.metric import Metric

Cities = NDArray[np.intp]


def tiles(problem: mh.TSP, size: int, rng: np.random.Generator) -> Iterator[Cities]:
    """Yield compact sets of about `size` cities that cover all, with new borders each time."""
    points, groups = problem.metric.embedding(), problem.constraints.groups()
    assert points is not None
    if groups is None:
        yield from _halve(points, np.arange(problem.n), size, rng)
        return
    for group in np.unique(groups[: problem.n]):
        yield from _halve(points, np.flatnonzero(groups == group), size, rng)


def _halve(
    points: NDArray[np.float64], cities: Cities, size: int, rng: np.random.Generator
) -> Iterator[Cities]:
    """Split the cities by a straight line, again and again, until each set has about `size`."""
    parts = round(len(cities) / size)
    if parts <= 1:
        yield cities
        return
    own = points[cities]
    # Mostly across the widest axis, but never quite the same way twice.
    direction = 0.3 * rng.standard_normal(own.shape[1:])
    direction[np.ptp(own[:: max(1, len(own) // 500)], axis=0).argmax()] = rng.choice([-1, 1])
    share = max(1, round(parts * rng.uniform(0.3, 0.5))) / parts
    cut = round(share * len(cities))
    before = _lowest((own * direction).sum(axis=1), cut)
    yield from _halve(points, cities[before], size, rng)
    yield from _halve(points, cities[~before], size, rng)


def _lowest(values: NDArray[np.float64], count: int) -> NDArray[np.bool_]:
    """Mark the `count` lowest. Ties go by position, as `argpartition` leaves them to the CPU."""
    limit = np.partition(values, count)[count]
    marked: NDArray[np.bool_] = values < limit
    marked[np.flatnonzero(values == limit)[: count - marked.sum()]] = True
    return marked


@dataclasses.dataclass(frozen=True)
class Region:
    """Some cities in the order of the tour. Each path outside them is a fixed edge."""

    cities: Cities
    problem: mh.TSP


class WholeTour:
    """The order of a large tour, which changes a region at a time."""

    def __init__(self, problem: mh.TSP, tour: mh.Tour) -> None:
        self._problem = problem
        self.order = tour.to_array()
        self._place = np.empty_like(self.order)
        self._place[self.order] = np.arange(len(self.order))
        # The ends of the problem's own fixed edges, which stay fixed in every region.
        self._tied = np.zeros(len(self.order), dtype=bool)
        self._tied[np.array(problem.constraints.arcs(), dtype=np.intp)] = True

    def cut(self, cities: Cities) -> Region:
        """Return the region of these cities. Its own tour is 0, 1, 2, ..."""
        places = np.sort(self._place[cities])
        cities = self.order[places].astype(np.intp)
        # Whether the edge on from each city stands for an outer path, or is fixed anyway.
        away = np.diff(places, append=places[0] + len(self.order)) > 1
        away |= self._tied[cities] & self._tied[np.roll(cities, -1)]
        fixed = [(i, (i + 1) % len(cities)) for i in np.flatnonzero(away).tolist()]
        metric = Metric(self._problem.metric.name, self._problem.metric.data[cities])
        return Region(cities, mh.TSP(metric, fixed_edges=fixed))

    def paste(self, region: Region, tour: mh.Tour) -> bool:
        """Put in a tour of the region. It may no longer fit if another was pasted meanwhile."""
        if len(region.cities) == len(self.order):
            return self._load(region.cities[tour.to_array()])
        return self._load(_alternate(self._inner_paths(region, tour), self._outer_paths(region)))

    def _outer_paths(self, region: Region) -> list[NDArray[np.intc]]:
        """Return the paths outside as they are now, each with the region's city at both ends."""
        size = len(self.order)
        places = np.sort(self._place[region.cities])
        onward = np.append(places[1:], places[0] + size)
        away = onward - places > 1
        return [
            self.order[start : end + 1]
            if end < size
            else np.concatenate([self.order[start:], self.order[: end + 1 - size]])
            for start, end in zip(places[away].tolist(), onward[away].tolist(), strict=True)
        ]

    def _inner_paths(self, region: Region, tour: mh.Tour) -> list[NDArray[np.intc]]:
        """Return the paths of the region's tour, between the fixed edges that lead outside."""
        local = tour.to_array()
        cities = region.cities[local].astype(np.intc)
        leaves = np.zeros(len(local), dtype=bool)  # By position: an outer path comes next.
        for a, b in region.problem.constraints.fixed_edges:
            gap = int(self._place[region.cities[a]]) - int(self._place[region.cities[b]])
            if abs(gap) not in (1, len(self.order) - 1):  # Neighbours have no path between them.
                leaves[tour.index(a if tour.next(a) == b else b)] = True
        breaks = np.flatnonzero(leaves) + 1
        return np.split(np.roll(cities, -breaks[0]), breaks[1:] - breaks[0])

    def _load(self, order: NDArray[np.integer]) -> bool:
        if len(order) != len(self.order):  # The paths closed before all were used.
            return False
        self.order = order.astype(np.intc, copy=False)
        self._place[self.order] = np.arange(len(order), dtype=np.intc)
        return True


def _alternate(inner: list[NDArray[np.intc]], outer: list[NDArray[np.intc]]) -> NDArray[np.intc]:
    """Follow inner and outer paths in turn until back at the start. Outer ones hold both ends."""
    # Each path is listed from both its ends. An inner path of one city has two outer ones.
    inner_at = {int(path[0]): path for each in inner for path in (each, each[::-1])}
    outer_at: dict[int, list[tuple[int, NDArray[np.intc]]]] = {}
    for index, each in enumerate(outer):
        for path in (each, each[::-1]):
            outer_at.setdefault(int(path[0]), []).append((index, path))
    pieces: list[NDArray[np.intc]] = []
    used, city = set(), int(inner[0][0])
    while True:
        path = inner_at[city]
        index, onward = next(way for way in outer_at[int(path[-1])] if way[0] not in used)
        used.add(index)
        pieces += (path, onward[1:-1])
        city = int(onward[-1])
        if city == inner[0][0]:
            return np.concatenate(pieces)
