"""Find a first route that keeps every constraint."""

import itertools
import math

import numpy as np

import metaheur as mh
from metaheur.tsp import ScheduledTSP
from metaheur_kernels.scheduling.route import Route
from metaheur_scheduling.operators import Rebuild, ScheduledDescent, ScheduledShake


class FeasibleStart(mh.Constructor):
    """Sort the stops by their windows, then shake and descend until the route is on time.

    This is the first phase of the general VNS of Da Silva and Urrutia (2010). If it gives up, the
    route is left late, and the method goes on from there.
    """

    name = "scheduled-start"
    problem_type = ScheduledTSP

    patience: int = mh.parameter(200, "give up after this many shakes with no gain", minimum=0)

    def __call__(self, search: mh.Search) -> Route:
        route = _by_windows(search)
        if route.feasible:
            return route
        search.report(route)  # The time limit counts only once there is a solution.
        improve = ScheduledDescent().bind(search)
        shakes = itertools.cycle([ScheduledShake().bind(search), Rebuild().bind(search)])
        improve(route)
        route.commit()
        idle = 0
        while not route.feasible and idle < self.patience and not search.halted:
            cost = route.cost
            next(shakes)(route)
            improve(route)
            idle = 0 if route.cost < cost else idle + 1
            route.commit() if route.cost <= cost else route.rollback()
        return route


def _by_windows(search: mh.Search) -> Route:
    """Order the stops by a random time near the middle of each one's window."""
    problem: ScheduledTSP = search.problem
    opens, closes = problem.timetable.earliest, problem.timetable.latest
    horizon = max(opens.max(), closes[closes < math.inf].max(initial=-math.inf))
    shuffled = search.rng.permutation(problem.n)
    shares = 0.4 + 0.2 * search.rng.permutation(problem.n) / problem.n
    times = opens + shares * (np.minimum(closes, horizon) - opens)
    if problem.closed:
        times[problem.rules.depot] = -math.inf
    order = shuffled[np.argsort(times[shuffled], kind="stable")]
    return problem.repaired(problem.constraints.to_cycle(order))
