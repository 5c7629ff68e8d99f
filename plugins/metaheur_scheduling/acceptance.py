"""Annealing in cycles, at temperatures that the search itself measures."""

import math
from collections.abc import Callable
from typing import Any

import metaheur as mh

# The typical worsening is a geometric mean over about this many of the latest.
_MEMORY = 200


class Reheating(mh.Acceptance):
    """Anneal again and again, in ever longer cycles, so that no budget need be known.

    A candidate that is worse by d is accepted with probability exp(-d / T). In each cycle, T falls
    from `hot` to `cold` times the typical d. So a constant in every arc, such as a service time,
    does not change it, as it would a share of the mean edge.
    """

    name = "reheating"

    hot: float = mh.parameter(0.7, "T at the start of a cycle, in typical worsenings", minimum=1e-9)
    cold: float = mh.parameter(0.04, "and at its end", minimum=1e-9)
    length: float = mh.parameter(2, "the first cycle, in iterations for each part", minimum=0)
    growth: float = mh.parameter(1.3, "how much longer each cycle is than the last", minimum=1)

    def bind(self, search: mh.Search) -> Callable[[Any, float], bool]:
        return _Cycles(self, search).accept


class _Cycles:
    """The state of the rule in one search."""

    def __init__(self, rule: Reheating, search: mh.Search) -> None:
        self.rule, self.search = rule, search
        self.length = max(1.0, rule.length * search.problem.size)
        self.step = self.length / 2  # A first solution has most to gain from a quick descent.
        self.feasible: bool | None = None  # Whether the current solution is.
        self.seen, self.log_typical = 0, 0.0

    def accept(self, candidate: Any, current_cost: float) -> bool:
        if self.feasible is None:
            self.feasible = not self.search.has_solution or _is_feasible(self.search.best())
        self.step += 1
        if self.step >= self.length:
            self.step, self.length = 0, self.length * self.rule.growth
        worsening = candidate.cost - current_cost
        # A penalty is on another scale than a length, so the two are never measured together.
        if _is_feasible(candidate) != self.feasible:
            if worsening <= 0:
                self.feasible, self.seen = not self.feasible, 0
            return bool(worsening <= 0)
        if worsening <= 0 or worsening == math.inf:
            return bool(worsening <= 0)
        self.seen = min(self.seen + 1, _MEMORY)
        self.log_typical += (math.log(worsening) - self.log_typical) / self.seen
        share = self.rule.hot * (self.rule.cold / self.rule.hot) ** (self.step / self.length)
        return self.search.rng.random() < math.exp(-worsening / math.exp(self.log_typical) / share)


def _is_feasible(solution: Any) -> bool:
    return bool(getattr(solution, "feasible", True))
