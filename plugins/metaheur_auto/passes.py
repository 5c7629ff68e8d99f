"""Improve a large tour region by region, on as many threads as there are workers."""

import threading
from collections.abc import Callable

import numpy as np

import metaheur as mh
from metaheur.threads import Crew
from metaheur_auto.regions import Cities, Patchwork, Region, tiles

#: Given a region's problem and its share of the cities still to do in this pass, it returns a
#: method and the most iterations for it.
Plan = Callable[[mh.TSP, float], tuple[mh.Method, int | None]]

_SMALLEST_REGION = 8


def sweep(search: mh.Search, size: int, plan: Plan) -> None:
    """Run a method on each region of about `size` cities, and report the tour as it improves.

    A region's cities are numbered along the tour, which keeps its data together in the cache.
    """
    problem: mh.TSP = search.problem
    patchwork = Patchwork(problem, search.best())
    every = tiles(problem, size, np.random.default_rng(search.rng.new_seed()))
    waiting = [cities for cities in every if len(cities) >= _SMALLEST_REGION]
    with Crew(search, len(waiting)) as crew:
        while waiting and not search.stopped:
            remaining = sum(map(len, waiting))
            # Regions far apart are least likely to undo what each assumes of the outside.
            stride = max(1, len(waiting) // crew.size)
            batch = [waiting.pop(i) for i in reversed(range(0, len(waiting), stride)[: crew.size])]
            _improve(search, crew, patchwork, batch, plan, remaining)


def _improve(
    search: mh.Search, crew: Crew, patchwork: Patchwork, batch: list[Cities], plan: Plan, left: int
) -> None:
    jobs: list[tuple[Region, mh.Search, mh.Method]] = []
    for cities in batch:
        region = patchwork.cut(cities)
        method, iterations = plan(region.problem, len(cities) / left)
        if search.iterations_left is not None:
            share = -(-search.iterations_left // len(batch))
            iterations = share if iterations is None else min(iterations, share)
        branch = search.branch(region.problem, iterations, search.workers // crew.size)
        branch.report(region.problem.solution(np.arange(len(cities))))
        jobs.append((region, branch, method))
    try:
        crew.map(lambda job: job[1].run(job[2]), jobs)
    finally:  # Also after an interrupt.
        for region, branch, _ in jobs:
            search.add_iterations(branch.iterations)
            if threading.active_count() >= 0 and not patchwork.paste(region, branch.best()):
                print("conflict")
        search.report(mh.Tour(search.problem.costs, patchwork.order))
