"""The yardstick that lets one default suit costs of any scale and offset."""

import math

from metaheur.search import Search
from metaheur_kernels.vectors.function import INFEASIBLE

# The unit is this many typical worsenings, which is about what a mean edge is to a good tour.
_WORSENINGS = 5
_MEMORY = 100
# A worsening below this share of the cost is rounding error.
_ROUNDING = 2.0**-46


class _Typical:
    """A running geometric mean, which a few huge values do not sway."""

    def __init__(self) -> None:
        self.count, self.logarithm = 0, 0.0

    def add(self, value: float) -> None:
        self.count = min(self.count + 1, _MEMORY)
        self.logarithm += (math.log(value) - self.logarithm) / self.count


def unit_after(search: Search, cost: float, current_cost: float) -> float:
    """Take note of a candidate's cost, and return the unit of temperatures and thresholds.

    The unit comes from how much worse than the current solution candidates have been, as the
    size of a cost says nothing. The exception is a tour, whose mean edge is a natural unit. But
    a matrix may have a constant in every entry, so there the mean edge is only an upper limit.
    """
    tour = search.problem.type_name == "tsp"
    if tour and getattr(search.problem, "coords", None) is not None:
        return part_cost(search)
    # Infeasible solutions are compared by their violations, which have a scale of their own.
    feasible = current_cost < INFEASIBLE
    typical = search.shared((_Typical, search.rng, feasible), _Typical)
    worsening = cost - current_cost
    if _ROUNDING * abs(current_cost) < worsening < math.inf and (cost < INFEASIBLE) == feasible:
        typical.add(worsening)
    unit = _WORSENINGS * math.exp(typical.logarithm) if typical.count else 0.0
    return min(unit, part_cost(search) or unit) if tour else unit


def part_cost(search: Search) -> float:
    """Return the cost of an average part of the best solution: for a tour, its mean edge."""
    size: int = search.problem.size
    return abs(search.best_cost) / size if search.has_solution else 0.0


def remaining(search: Search) -> float:
    """Return the share of the budget that is left.

    Without a limit, the budget is taken to be ten iterations for each part of a solution.
    """
    used = search.progress
    if used is None:
        used = search.iterations / (10 * search.problem.size)
    return max(0.0, 1.0 - used)
