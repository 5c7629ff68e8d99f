"""A problem with its cities numbered so that neighbours lie together in the cache."""

import numpy as np

import metaheur as mh
from metaheur_kernels.geometry.metric import Metric


class Renumbered:
    """The same points and constraints, in the order of a space-filling curve: a `Reduction`."""

    share = 1.0

    def __init__(self, whole: mh.TSP) -> None:
        order, rules = whole.quick_order, whole.constraints
        order = order[order < whole.n]
        self._whole = whole
        # An open route's extra city stays the last.
        self._cities = np.concatenate([order, np.arange(whole.n, whole.size)])
        self._numbers = number = np.empty_like(self._cities)
        number[self._cities] = np.arange(whole.size)
        self.problem = mh.TSP(
            Metric(whole.metric.name, whole.metric.data[order]),
            start=None if rules.start is None else number[rules.start],
            end=None if rules.end is None else number[rules.end],
            closed=rules.closed,
            fixed_edges=[(number[a], number[b]) for a, b in rules.fixed_edges],
            backhauls=number[list(rules.backhauls)],
        )

    def expand(self, solution: mh.Tour) -> mh.Tour:
        """Return the tour under the cities' own numbers."""
        return mh.Tour(self._whole.costs, self._cities[solution.to_array()])

    def contract(self, solution: mh.Tour) -> mh.Tour:
        """Return the tour under the new numbers."""
        return mh.Tour(self.problem.costs, self._numbers[solution.to_array()])
