"""Drives an evaluator from Python, to compare it with NumPy."""
cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

import numpy as np

from metaheur_kernels.arrays cimport check_range
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors._evaluator cimport Change, Evaluator


@cython.final
cdef class Probe:
    """`Probe(evaluator, values, weights=())` loads the values. Weights are those of constraints.

    The values and all changes must be within bounds.
    """

    cdef Evaluator evaluator
    cdef int size
    cdef vector[double] weights

    def __cinit__(self, Evaluator evaluator not None, const int64_t[::1] values, weights=()):
        self.evaluator, self.size, self.weights = evaluator, values.shape[0], weights
        self.weights.resize(evaluator.violations.size(), 1)
        evaluator.load(&values[0])

    @property
    def state(self):
        """The committed value and tilt, the total violation, and that of each constraint."""
        return {**<dict>self.evaluator.now, "violations": np.array(self.evaluator.violations)}

    @property
    def excess(self):
        """What the last proposal or estimate added to the weighted violations."""
        return self.evaluator.excess

    def estimate(self, int position, int64_t value):
        """Return the value and the violation after one change, or None if that takes a proposal."""
        check_range("a position", position, 0, self.size - 1)
        self.evaluator.weights = self.weights.data()
        if self.evaluator.estimates and self.evaluator.estimate(position, value):
            return self.evaluator.proposed.value, self.evaluator.proposed.violation

    def propose(self, dict changes, bint commit):
        """Return the value and the violation after these changes, and commit or roll back."""
        cdef vector[Change] listed
        for position, value in changes.items():
            check_range("a position", position, 0, self.size - 1)
            listed.push_back(Change(position, value))
        self.evaluator.weights = self.weights.data()
        self.evaluator.propose(listed.data(), listed.size())
        if commit:
            self.evaluator.commit()
        else:
            self.evaluator.rollback()
        return self.evaluator.proposed.value, self.evaluator.proposed.violation

    def culprit(self, int constraint, Rng rng not None):
        """Return a position that takes part in a constraint, or for -1 in the cost."""
        check_range("the constraint", constraint, -1, <int>self.evaluator.violations.size() - 1)
        return self.evaluator.culprit(constraint, rng)
