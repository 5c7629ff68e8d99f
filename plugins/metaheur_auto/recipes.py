"""The configured methods that `auto` draws on. They come from other plugins, by name."""

from typing import Any

import metaheur as mh

# On larger tours, alpha-nearness takes too long.
_ALPHA_CITIES = 5000
_MOST_EXCHANGES = 10000
_PATCHED_CITIES = 1000
#: A checkpoint's population, or the user's, is bred from if it has this many members.
FEWEST_TO_RESUME = 4
#: On a large tour, a chain of Lin-Kernighan must gain this share of its closing edge to go on.
COVER = 0.33
# A stage of a hurried run ends when three generations gain this share, divided by the population.
_TOLERANCE = 4e-4


def lists(problem: mh.TSP, turn: int) -> Any:
    """Return the candidate rule for a turn. They alternate, as each misses some good edges."""
    # Among points, quadrants do as well for less; in a matrix, only alpha reaches across clusters.
    alpha = turn % 3 == 1 if problem.coords is None else turn % 4 == 3
    if alpha and problem.size <= _ALPHA_CITIES:
        return mh.component("candidates", "alpha")
    return mh.component("candidates", "quadrant", count=12 if turn % 3 == 2 else 10)


def penalised_lists(turn: int) -> Any:
    """Return the same for a large tour. Three candidates a quadrant reach across clusters."""
    plain = mh.component("candidates", "quadrant", count=16 if turn % 2 else 12)
    return mh.component("candidates", "penalised", candidates=plain)


def greedy() -> Any:
    """Return the greedy constructor, on lists that a large tour will need anyway."""
    return mh.component("constructor", "greedy", candidates=penalised_lists(0).candidates)


def descent(
    depth: int = 50, breadth: tuple[int, ...] = (3, 2), rule: Any = None, cover: float = 0
) -> Any:
    """Return a Lin-Kernighan search that is narrower, and so quicker, than the default."""
    settings = {"depth": depth, "breadth": breadth, "or_depth": 1, "cover": cover}
    return mh.component("local_search", "lk", candidates=rule, **settings)


def first_descent(search: mh.Search) -> None:
    """Report a greedy tour, and a descent from the best so far."""
    problem: mh.TSP = search.problem
    patched = not problem.symmetric and problem.size <= _PATCHED_CITIES
    search.report(search.constructor("patching" if patched else "greedy")())
    _descend(search, descent() if problem.symmetric else "three-opt")


def last_descent(search: mh.Search, rule: Any) -> None:
    """Search widely from the best tour. That finds moves that no member of a run had."""
    _descend(search, mh.component("local_search", "lk", candidates=rule, cover=COVER / 2))


def _descend(search: mh.Search, local_search: Any) -> None:
    if not search.halted:
        tour = search.start()
        search.local_search(local_search)(tour)
        search.report(tour)


def kicks(rule: Any = None) -> Any:
    """Return iterated Lin-Kernighan with local kicks, on the default lists or on penalised ones."""
    return mh.component(
        "method",
        "ils",
        perturbation=mh.component("perturbation", "local-double-bridge", walk=25, candidates=rule),
        local_search=descent(25, (2,), rule, 0 if rule is None else COVER),
        acceptance="better-or-equal",
    )


def evolution(problem: mh.TSP, population: int, turn: int) -> Any:
    """Return one run of the edge assembly GA."""
    rule = lists(problem, turn)
    # Deep and narrow descents save generations, most of all where many distances tie.
    deep = descent(25, (2,), rule)
    shallow = mh.component("local_search", "three-opt", candidates=rule)
    return _eax(
        population,
        rule,
        children=10 if problem.symmetric else 15,
        constructor=mh.component("constructor", "random-greedy", candidates=rule),
        local_search=deep if problem.symmetric else shallow,
    )


def hurried_evolution(population: int, rule: Any) -> Any:
    """Return a run on the search's members that is tuned for speed."""
    return _eax(population, rule, children=5, tolerance=_TOLERANCE / population)


def _eax(population: int, rule: Any, **settings: Any) -> Any:
    settings |= {"exchanges": _MOST_EXCHANGES, "patience": 10, "runs": 1, "candidates": rule}
    return mh.component("method", "eax", population=population, **settings)
