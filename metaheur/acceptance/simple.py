"""Rules that only compare two costs."""

from metaheur.components import Acceptance
from metaheur.problem import Solution


class Better(Acceptance):
    """Accept a candidate that costs less than the current solution."""

    name = "better"

    def __call__(self, candidate: Solution, current_cost: float) -> bool:
        return candidate.cost < current_cost


class BetterOrEqual(Acceptance):
    """Accept a candidate that costs no more, so that the search can cross plateaus."""

    name = "better-or-equal"

    def __call__(self, candidate: Solution, current_cost: float) -> bool:
        return candidate.cost <= current_cost


class Always(Acceptance):
    """Accept every candidate: a random walk over local optima."""

    name = "always"

    def __call__(self, candidate: Solution, current_cost: float) -> bool:
        return True
