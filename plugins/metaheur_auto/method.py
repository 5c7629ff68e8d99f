"""The method `auto`: which plan a problem gets."""

import metaheur as mh
from metaheur.tsp import ScheduledTSP
from metaheur_auto import _small, scheduled
from metaheur_kernels.construction import exact

_EXACT_CITIES = 12


class Auto(mh.Method):
    """The best route for the time given, with nothing to configure.

    It solves up to 12 cities exactly. Up to 250, it makes short runs until they agree. With
    more cities or time, it alternates `eax`, with growing populations, and iterated Lin-Kernighan.
    From 2,500 points on, it makes one run of `eax` that fills the time.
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
        elif problem.size > _small.MOST_CITIES or not _is_settled(search):
            from metaheur_auto import plan  # A small run seldom needs it, and should start soon.

            plan.follow(search)


def _usual_method(problem: mh.Problem) -> mh.Method:
    return mh.Method.coerce(problem.defaults.get("method", "ils"))


def _is_settled(search: mh.Search) -> bool:
    """Make short runs on a small tour, and return whether there is nothing more to do."""
    agreed = _small.run_until_agreed(search)
    return bool(search.stopped) or (agreed and not search.limited)
