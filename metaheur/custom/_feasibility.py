"""How a violation ranks a solution, and what the user is told of one that is infeasible."""

import math

from metaheur.errors import InfeasibleError
from metaheur_kernels.vectors.function import INFEASIBLE


def rank(cost: float, violation: float) -> float:
    """Return the cost that searches compare. Infeasible solutions come last, by violation."""
    return max(cost, INFEASIBLE * (1 + violation)) if violation > 0 else cost


def objective_of(cost: float, maximize: bool) -> float:
    """Return a ranked cost in the user's sense, in which an infeasible one is infinitely bad."""
    if cost >= INFEASIBLE:
        cost = math.inf
    return 0 - cost if maximize else cost


def check_feasible(objective: float, violation: float) -> None:
    """Raise InfeasibleError, saying how near the solution is, unless it is feasible."""
    if violation > 0:
        raise InfeasibleError(
            f"no feasible solution: the nearest has a violation of {violation:.10g}, "
            f"at a cost of {objective:.10g}"
        )
    if math.isinf(objective):
        raise InfeasibleError(
            f"no feasible solution: the best has a cost of {objective}; "
            "a violation that says how far off a solution is would guide the search"
        )
