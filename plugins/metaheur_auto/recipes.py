"""The configured methods that `auto` draws on. They come from other plugins, by name."""

from typing import Any

import metaheur as mh

# On larger tours, members start from Lin-Kernighan descents, which saves generations.
_DEEP_START = 5000
_MOST_EXCHANGES = 10000


def lists(problem: mh.TSP, turn: int) -> Any:
    """Return the candidate rule for a turn. They alternate, as each misses some good edges."""
    if turn % 3 == 1 and problem.size <= _DEEP_START:
        return mh.component("candidates", "alpha")
    return mh.component("candidates", "quadrant", count=10 if turn % 3 == 0 else 8)


def descent(depth: int = 50, rule: Any = None) -> Any:
    """Return a Lin-Kernighan search that is narrower, and so quicker, than the default."""
    settings = {"depth": depth, "breadth": (3, 2), "or_depth": 1, "candidates": rule}
    return mh.component("local_search", "lk", **settings)


def kicks() -> Any:
    """Return iterated Lin-Kernighan with local kicks."""
    return mh.component(
        "method",
        "ils",
        perturbation=mh.component("perturbation", "local-double-bridge", walk=50),
        local_search=descent(),
        acceptance="better-or-equal",
    )


def evolution(problem: mh.TSP, population: int, turn: int) -> Any:
    """Return one run of the edge assembly GA."""
    rule = lists(problem, turn)
    three_opt = mh.component("local_search", "three-opt", candidates=rule)
    deep = problem.symmetric and (problem.size > _DEEP_START or turn % 3 == 2)
    return mh.component(
        "method",
        "eax",
        population=population,
        children=15,
        exchanges=_MOST_EXCHANGES,
        patience=10,
        runs=1,
        constructor=mh.component("constructor", "random-greedy", candidates=rule),
        local_search=descent(5, rule) if deep else three_opt,
        candidates=rule,
    )
