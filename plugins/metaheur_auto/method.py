"""The method `auto`, and its first tours."""

import metaheur as mh
from metaheur.tsp import ScheduledTSP
from metaheur_auto import _small, recipes, scheduled
from metaheur_auto.passes import solve_regions
from metaheur_auto.plan import Plan, is_large
from metaheur_kernels.construction import exact

_EXACT_CITIES = 12
_PATCHED_CITIES = 1000


class Auto(mh.Method):
    """The best route for the time given, with nothing to configure.

    It solves up to 12 cities exactly. Up to 250, it makes short runs until they agree. With
    more cities or time, it alternates `eax`, with growing populations, and iterated Lin-Kernighan.
    An iteration is a short run, a generation or a burst of kicks. With time windows or precedence
    it runs a general VNS. Other problems get their default method.
    """

    name = "auto"

    def objection(self, problem: mh.Problem) -> str | None:
        if isinstance(problem, mh.TSP) or _usual_method(problem).supports(problem):
            return None
        return "needs a problem with default components"

    def __call__(self, search: mh.Search) -> None:
        problem = search.problem
        if not isinstance(problem, mh.TSP):
            search.run(_usual_method(problem))
        elif isinstance(problem, ScheduledTSP):
            scheduled.solve(search)
        elif problem.size <= _EXACT_CITIES:
            search.report(mh.Tour(problem.costs, exact.best_order(problem.costs)))
        elif problem.size <= _small.MOST_CITIES:
            agreed = _small.run_until_agreed(search)
            if (search.limited or not agreed) and not search.stopped:
                Plan(search).follow()
        else:
            _begin(search)
            Plan(search).follow()


def _usual_method(problem: mh.Problem) -> mh.Method:
    return mh.Method.coerce(problem.defaults.get("method", "ils"))


def _begin(search: mh.Search) -> None:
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
