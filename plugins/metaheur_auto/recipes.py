"""The configured methods that `auto` draws on. They come from other plugins, by name."""

from typing import Any

import metaheur as mh

# On larger tours, alpha-nearness takes too long.
_ALPHA_CITIES = 5000
_MOST_EXCHANGES = 10000
#: From this size on, a run seldom has time to reach the optimum, and is tuned for speed.
HURRIED_CITIES = 5000
# A stage of such a run ends when three generations gain this share, divided by the population.
_TOLERANCE = 4e-4


def lists(problem: mh.TSP, turn: int) -> Any:
    """Return the candidate rule for a turn. They alternate, as each misses some good edges."""
    # Among points, quadrants do as well for less; in a matrix, only alpha reaches across clusters.
    alpha = turn % 3 == 1 if problem.coords is None else turn % 4 == 3
    if alpha and problem.size <= _ALPHA_CITIES:
        return mh.component("candidates", "alpha")
    return mh.component("candidates", "quadrant", count=12 if turn % 3 == 2 else 10)


def descent(depth: int = 50, breadth: tuple[int, ...] = (3, 2), rule: Any = None) -> Any:
    """Return a Lin-Kernighan search that is narrower, and so quicker, than the default."""
    settings = {"depth": depth, "breadth": breadth, "or_depth": 1, "candidates": rule}
    return mh.component("local_search", "lk", **settings)


def kicks() -> Any:
    """Return iterated Lin-Kernighan with local kicks."""
    return mh.component(
        "method",
        "ils",
        perturbation=mh.component("perturbation", "local-double-bridge", walk=25),
        local_search=descent(25, (2,)),
        acceptance="better-or-equal",
    )


def evolution(problem: mh.TSP, population: int, turn: int) -> Any:
    """Return one run of the edge assembly GA."""
    rule = lists(problem, turn)
    # Deep and narrow descents save generations, most of all where many distances tie.
    deep = descent(25, (2,), rule)
    shallow = mh.component("local_search", "three-opt", candidates=rule)
    hurried = problem.symmetric and problem.size >= HURRIED_CITIES
    return mh.component(
        "method",
        "eax",
        population=population,
        children=5 if hurried else 10 if problem.symmetric else 15,
        exchanges=_MOST_EXCHANGES,
        patience=10,
        tolerance=_TOLERANCE / population if hurried else 0,
        runs=1,
        constructor=mh.component("constructor", "random-greedy", candidates=rule),
        local_search=deep if problem.symmetric else shallow,
        candidates=rule,
    )
