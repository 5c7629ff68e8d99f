"""Late acceptance."""

from collections import deque
from collections.abc import Callable

from metaheur.components import Acceptance, parameter
from metaheur.problem import Solution
from metaheur.search import Search


class LateAcceptance(Acceptance):
    """Accept a candidate no worse than the current cost now or `length` iterations ago.

    From Burke and Bykov (2017).
    """

    name = "late-acceptance"

    length: int | None = parameter(
        None,
        "how far to look back; by default a tenth of the problem's size, and 10 or more",
        minimum=1,
        maximum=2**31,
    )

    def bind(self, search: Search) -> Callable[[Solution, float], bool]:
        past: deque[float] = deque(maxlen=self.length or max(10, search.problem.size // 10))

        def accept(candidate: Solution, current_cost: float) -> bool:
            if not past:
                past.append(current_cost)
            accepted = candidate.cost <= max(current_cost, past[0])
            past.append(candidate.cost if accepted else current_cost)
            return accepted

        return accept
