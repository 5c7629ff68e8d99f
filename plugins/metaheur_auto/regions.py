"""Cut a region out of a large tour as a small problem of its own, and put the result back."""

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
    ranked = cities[np.argpartition((own * direction).sum(axis=1), cut)]
    yield from _halve(points, ranked[:cut], size, rng)
    yield from _halve(points, ranked[cut:], size, rng)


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
        self._tied = np.zeros(len(self.order), dtype=bool)
        self._tied[np.array(problem.constraints.arcs(), dtype=np.intp)] = True

    def cut(self, cities: Cities) -> Region:
        """Return the region of these cities. Its own tour is 0, 1, 2, ..."""
        places = np.sort(self._place[cities])
        cities = self.order[places].astype(np.intp)
        away = np.diff(places, append=places[0] + len(self.order)) > 1
        away |= self._tied[cities] & self._tied[np.roll(cities, -1)]
        fixed = [(i, (i + 1) % len(cities)) for i in np.flatnonzero(away).tolist()]
        metric = Metric(self._problem.metric.name, self._problem.metric.data[cities])
        return Region(cities, mh.TSP(metric, fixed_edges=fixed))

    def paste(self, region: Region, tour: mh.Tour) -> bool:
        """Put in a tour of the region. It may no longer fit if another was pasted meanwhile."""
        inside = np.zeros(len(self.order) + 1, dtype=bool)
        inside[self._place[region.cities]] = True
        inside[-1] = inside[0]
        # The paths outside are as they were at the cut, or have been joined up anew elsewhere.
        exits = np.flatnonzero(inside[:-1] & ~inside[1:]).tolist()
        entries = np.flatnonzero(~inside[:-1] & inside[1:]).tolist()
        if not exits:
            return self._load(region.cities[tour.to_array()])
        if entries[0] < exits[0]:
            entries = [*entries[1:], entries[0] + len(self.order)]
        twice = np.concatenate([self.order, self.order])
        outer = [twice[exit : entry + 2] for exit, entry in zip(exits, entries, strict=True)]
        return self._load(_alternate(self._inner_paths(region, tour), outer))

    def _inner_paths(self, region: Region, tour: mh.Tour) -> list[NDArray[np.intc]]:
        """Return the paths of the region's tour, between the fixed edges that lead outside."""
        local = tour.to_array()
        cities = region.cities[local].astype(np.intc)
        fixed = np.zeros(len(local), dtype=bool)
        for a, b in region.problem.constraints.fixed_edges:
            gap = int(self._place[region.cities[a]]) - int(self._place[region.cities[b]])
            if abs(gap) not in (1, len(self.order) - 1):
                fixed[tour.index(a if tour.next(a) == b else b)] = True
        breaks = np.flatnonzero(fixed) + 1
        return np.split(np.roll(cities, -breaks[0]), breaks[1:] - breaks[0])

    def _load(self, order: NDArray[np.integer]) -> bool:
        if len(order) != len(self.order):
            return False
        self.order = order.astype(np.intc, copy=False)
        self._place[self.order] = np.arange(len(order), dtype=np.intc)
        return True


def _alternate(inner: list[NDArray[np.intc]], outer: list[NDArray[np.intc]]) -> NDArray[np.intc]:
    """Follow inner and outer paths in turn until back at the start. Outer ones hold both ends."""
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
