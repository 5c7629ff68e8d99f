"""How `auto` goes about a tour of each size."""

import metaheur as mh
from metaheur.search import run_on
from metaheur_auto import _doubling, _long_run, _small, recipes
from metaheur_auto._divided import improve_regions
from metaheur_auto._renumbered import Renumbered
from metaheur_auto.passes import solve_regions

# From this size on, a run seldom has time to reach the optimum, and is tuned for speed. A matrix
# may need alpha-nearness to reach across clusters, so it is hurried only where that is too slow.
_HURRIED_CITIES, _HURRIED_MATRIX = 2500, 5000
# Above this size, all work goes to regions.
_UNDIVIDED_CITIES = 150_000


def follow(search: mh.Search) -> None:
    """Report better and better tours until the search's time, or the plan's own, is spent."""
    problem: mh.TSP = search.problem
    if problem.size <= _small.MOST_CITIES:  # The short runs have made a start.
        _doubling.improve(search)
        return
    quickest = "nearest-neighbour" if problem.coords is None else "space-filling"
    search.report(search.constructor(quickest)())
    if search.halted:
        return
    hurried = _HURRIED_MATRIX if problem.coords is None else _HURRIED_CITIES
    if problem.size < hurried or not problem.symmetric:
        recipes.first_descent(search)
        _doubling.improve(search)
    elif problem.coords is None:
        _long_run.solve(search)
    elif problem.size <= _UNDIVIDED_CITIES:
        run_on(search, Renumbered(problem), _long_run.solve)
    else:
        # As one region, the tour is renumbered too, and its lists are freed after the descent.
        solve_regions(search, problem.size, lambda _: recipes.first_descent)
        improve_regions(search)
