"""The first tours of a problem that is too large for short independent runs."""

import metaheur as mh
from metaheur_auto import recipes
from metaheur_auto.passes import solve_regions
from metaheur_auto.plan import is_large

_PATCHED_CITIES = 1000


def begin(search: mh.Search) -> None:
    """Report better and better first tours, as the time may end at any of them."""
    problem: mh.TSP = search.problem
    quickest = "nearest-neighbour" if problem.coords is None else "space-filling"
    search.report(search.constructor(quickest)())
    if search.halted:
        return
    if is_large(problem):
        # Renumbered along that curve, neighbouring cities lie together in the cache.
        solve_regions(search, problem.size, lambda _: mh.Method.coerce(_descend))
    else:
        _descend(search)


def _descend(search: mh.Search) -> None:
    problem: mh.TSP = search.problem
    patched = not problem.symmetric and problem.size <= _PATCHED_CITIES
    search.report(search.constructor("patching" if patched else "greedy")())
    if search.halted:
        return
    tour = search.start()
    search.local_search(recipes.descent() if problem.symmetric else "three-opt")(tour)
    search.report(tour)
