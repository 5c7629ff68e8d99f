"""The method `auto`. It imports only the parts that a problem needs, as all take a while."""

import metaheur as mh
from metaheur.tsp import ScheduledTSP
from metaheur_auto import _small, scheduled
from metaheur_kernels.construction import exact

_EXACT_CITIES = 12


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
                _follow_plan(search)
        else:
            from metaheur_auto.beginning import begin

            begin(search)
            _follow_plan(search)


def _follow_plan(search: mh.Search) -> None:
    from metaheur_auto.plan import Plan

    Plan(search).follow()


def _usual_method(problem: mh.Problem) -> mh.Method:
    return mh.Method.coerce(problem.defaults.get("method", "ils"))
