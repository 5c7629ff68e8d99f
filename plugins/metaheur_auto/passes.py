"""Improve a large tour region by region, on as many threads as there are workers."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_auto.regions import Cities, Region, WholeTour, tiles
from metaheur_kernels.clock import OutOfTime

_SMALLEST_REGION = 8
# Reporting takes time in proportion to the whole tour, so it waits this share of the time so far.
_REPORT_SHARE = 0.02


class _Job(NamedTuple):
    region: Region
    search: mh.Search
    method: mh.Spec


def solve_regions(
    search: mh.Search, size: int, recipe: Callable[[mh.TSP], mh.Spec], rate: float = math.inf
) -> None:
    """Run a method on each region of about `size` cities, for at most `rate` iterations a city.

    A region's cities are numbered along the tour, which keeps its data together in the cache.
    """
    work = _Pass(search)
    every = tiles(search.problem, size, np.random.default_rng(search.rng.new_seed()))
    waiting = [cities for cities in every if len(cities) >= _SMALLEST_REGION]
    try:
        with ThreadPool(search, len(waiting)) as pool:
            while waiting and not search.stopped:
                # Regions far apart are least likely to undo what each assumes of the outside.
                places = range(0, len(waiting), max(1, len(waiting) // pool.size))[: pool.size]
                batch = [waiting.pop(place) for place in reversed(places)]
                work.begin(batch, recipe, rate)
                pool.map(lambda job: job.search.run(job.method), work.jobs)
                waiting += work.collect()
                work.report_in_due_time()
    finally:  # Also after an interrupt, by when the threads have ended.
        work.collect()
        work.report()


class _Pass:
    def __init__(self, search: mh.Search) -> None:
        self._search = search
        self._whole = WholeTour(search.problem, search.best())
        self._due = 0.0
        self.jobs: list[_Job] = []

    def begin(self, batch: list[Cities], recipe: Callable[[mh.TSP], mh.Spec], rate: float) -> None:
        search, left = self._search, self._search.iterations_left
        for cities in batch:
            region = self._whole.cut(cities)
            most = min(rate * len(cities), math.inf if left is None else left / len(batch))
            branch = search.branch(
                region.problem,
                None if most == math.inf else math.ceil(most),
                max(1, search.workers // len(batch)),
                [self] if len(batch) == 1 and rate == math.inf else [],
            )
            self.jobs.append(_Job(region, branch, recipe(region.problem)))
            branch.report(region.problem.solution(np.arange(len(cities))))

    @mh.hookimpl
    def metaheur_best_improved(self, search: mh.Search) -> None:
        """Pass on the progress of a long run on a single region."""
        if search.iterations and self.jobs:
            self._whole.paste(self.jobs[0].region, search.best())
            self.report_in_due_time()
            if self._search.stopped == "target":
                raise OutOfTime

    def collect(self) -> list[Cities]:
        """Paste the results, and return the regions to do again. The first result always fits."""
        again = []
        while self.jobs:
            region, branch, _ = self.jobs.pop()
            self._search.add_iterations(branch.iterations)
            if branch.has_solution and not self._whole.paste(region, branch.best()):
                again.append(region.cities)
        return again

    def report_in_due_time(self) -> None:
        if self._search.elapsed >= self._due or self._search.target is not None:
            self.report()

    def report(self) -> None:
        self._search.report(mh.Tour(self._search.problem.costs, self._whole.order))
        self._due = self._search.elapsed * (1 + _REPORT_SHARE)
