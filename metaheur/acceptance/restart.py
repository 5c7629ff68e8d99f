"""Restart on stagnation."""

from collections.abc import Callable

from metaheur.components import Acceptance, Constructor, LocalSearch, Spec, parameter, slot
from metaheur.problem import Solution
from metaheur.search import Search


class Restart(Acceptance):
    """Accept better candidates, and start afresh after `patience` in a row that are not.

    To restart, it overwrites the candidate with a new local optimum and accepts that, so it
    works in any loop.
    """

    name = "restart"

    patience: int | None = parameter(
        None, "by default the problem's size, and 100 or more", minimum=1
    )
    constructor: Spec = slot(Constructor, help="builds the new solution")
    local_search: Spec = slot(LocalSearch, help="improves the new solution")

    def bind(self, search: Search) -> Callable[[Solution, float], bool]:
        patience = self.patience or max(100, search.problem.size)
        construct = search.constructor(self.constructor)
        improve = search.local_search(self.local_search)
        failures = 0

        def accept(candidate: Solution, current_cost: float) -> bool:
            nonlocal failures
            failures = 0 if candidate.cost < current_cost else failures + 1
            if failures == patience:
                failures = 0
                candidate.restore(construct())
                improve(candidate)
                search.report(candidate)
            return failures == 0

        return accept
