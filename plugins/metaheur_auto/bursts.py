"""Iterated Lin-Kernighan on a whole tour, on as many threads as there are workers."""

from typing import Any

import metaheur as mh
from metaheur.search.threads import ThreadPool
from metaheur_auto import recipes
from metaheur_auto.budget import Budget, kick_seconds

# A burst makes this many kicks for each city and thread: few enough that the threads' changes
# seldom overlap, and enough to be worth the merge.
_KICKS_A_CITY, _LEAST_KICKS = 0.05, 50


def kick_for(search: mh.Search, budget: Budget, estimate: float, rule: Any = None) -> None:
    """Kick for so many estimated seconds, or for as many as are left."""
    if not search.limited:  # Otherwise the limit cuts the kicks short.
        estimate = min(estimate, budget.left)
    budget.spend(estimate)
    kick(search, estimate / kick_seconds(search.problem.size), rule)


def kick(search: mh.Search, count: float, rule: Any = None) -> None:
    """Kick the best tour `count` times, in bursts that each count as an iteration.

    Every thread kicks a copy, and partition crossover collects what they gained.
    """
    most = max(_LEAST_KICKS, _KICKS_A_CITY * search.problem.size)
    method, merge, tour = recipes.kicks(rule), search.crossover("gpx"), search.best()
    with ThreadPool(search) as pool:
        while count >= pool.size and not search.stopped:
            each = int(min(most, count / pool.size))
            branches = [search.branch(iterations=each) for _ in range(pool.size)]
            for branch in branches:
                branch.report(tour)
            pool.map(lambda branch: branch.run(method), branches)
            tour = branches[0].best()
            for branch in branches[1:]:
                tour = merge(tour, branch.best())
            search.report(tour)
            search.add_iterations(1)
            count -= each * pool.size
