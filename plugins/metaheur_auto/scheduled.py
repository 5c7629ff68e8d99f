"""What `auto` does with time windows or precedence."""

import functools

import metaheur as mh
from metaheur_kernels.scheduling.rebuild import MOST_TRIED_STOPS, Enumeration


def solve(search: mh.Search) -> None:
    """Find a route that is on time, and then shorten it by general VNS. Solve a few exactly."""
    problem = search.problem
    if problem.size - 1 <= MOST_TRIED_STOPS:
        route = search.best() if search.has_solution else problem.solution(range(problem.n))
        Enumeration(problem.rules, search.clock)(route)
        search.report(route)
    else:
        search.run(_general_vns(problem.rules.timed))


@functools.cache
def _general_vns(timed: bool) -> mh.Method:
    """Return `vns` with the problem's own constructor and its descent over three neighbourhoods."""
    shake = functools.partial(mh.component, "perturbation", "scheduled-shake")
    shakes = [shake(count=1, reach=10), shake(count=2, reach=4), "scheduled-rebuild"]
    # Three long swaps would mostly make a route with windows too late to be put right.
    shakes += [shake(count=1 if timed else 3, reach=30), shake(count=3, reach=8)]
    # Without windows to keep a route in shape, its local optima lie far apart, and need more heat.
    rule = mh.component("acceptance", "reheating", hot=0.7 if timed else 2.5)
    method: mh.Method = mh.component("method", "vns", perturbation=shakes, acceptance=rule)
    return method
