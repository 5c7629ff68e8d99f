"""Find a first route that keeps every constraint."""

import math

import numpy as np

import metaheur as mh
from metaheur.tsp import ScheduledTSP
from metaheur_kernels.scheduling.route import Route
from metaheur_scheduling.operators import GreedyRepair, Rebuild, ScheduledDescent, ScheduledShake

# Inserting every stop takes n² steps.
_MOST_INSERTED = 5000
# Where windows are wide, a route gets on time by getting short, so at first lateness weighs little.
_LENIENT_WEIGHT = 3


class FeasibleStart(mh.Constructor):
    """Insert each stop where it fits best, then shake and descend until the route is on time.

    This is the first phase of the general VNS of Da Silva and Urrutia (2010). If it gives up, the
    route is left late, and the method goes on from there.
    """

    name = "scheduled-start"
    problem_type = ScheduledTSP

    patience: int = mh.parameter(100, "give up after this many shakes with no gain", minimum=0)

    def __call__(self, search: mh.Search) -> Route:
        problem: ScheduledTSP = search.problem
        route = _by_windows(search)
        search.report(route)  # The time limit counts only once there is a solution.
        route = Route(problem.rules, route.to_array(), weight=_LENIENT_WEIGHT)
        if problem.n <= _MOST_INSERTED:
            GreedyRepair().bind(search)(route, np.arange(problem.n))
        elif not problem.rules.timed and problem.coords is not None:
            curve = search.branch(problem.plain).constructor("space-filling")()
            route = problem.repaired(curve.to_array())
        self._put_right(route, search)
        route = Route(problem.rules, route.to_array())
        self._put_right(route, search)
        return route

    def _put_right(self, route: Route, search: mh.Search) -> None:
        if route.feasible:
            return
        improve = ScheduledDescent().bind(search)
        shake, rebuild = ScheduledShake().bind(search), Rebuild().bind(search)
        improve(route)
        route.commit()
        idle = 0
        while not route.feasible and idle < self.patience and not search.halted:
            cost = route.cost
            (shake if search.rng.random() < 0.5 else rebuild)(route)
            improve(route)
            idle = 0 if route.cost < cost else idle + 1
            if route.cost <= cost:
                route.commit()
            else:
                route.rollback()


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
