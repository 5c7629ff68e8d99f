"""A problem with its cities numbered so that neighbours lie together in the cache."""

import numpy as np

import metaheur as mh
from metaheur_kernels.geometry.metric import Metric


class Renumbered:
    """The same points and constraints, in the order of a space-filling curve: a `Reduction`."""

    share = 1.0

    def __init__(self, whole: mh.TSP) -> None:
        order = whole.quick_order[whole.quick_order < whole.n]
        self._whole = whole
        # An open route's extra city stays the last.
        self._cities = np.concatenate([order, np.arange(whole.n, whole.size)])
        self._numbers = np.empty_like(self._cities)
        self._numbers[self._cities] = np.arange(whole.size)
        metric = Metric(whole.metric.name, whole.metric.data[order])
        self.problem = mh.TSP(metric, **whole.constraints.renumbered(self._numbers))

    def expand(self, solution: mh.Tour) -> mh.Tour:
        """Return the tour under the cities' own numbers."""
        return mh.Tour(self._whole.costs, self._cities[solution.to_array()])

    def contract(self, solution: mh.Tour) -> mh.Tour:
        """Return the tour under the new numbers."""
        return mh.Tour(self.problem.costs, self._numbers[solution.to_array()])
