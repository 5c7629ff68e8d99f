from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels.rng cimport Rng


# A position and its new value.
cdef struct Change:
    int position
    int64_t value


# A constraint and its new violation.
cdef struct Breach:
    int constraint
    double violation


# What an evaluator says of some values.
cdef struct Verdict:
    double value      # It is minimised, so it is minus a profit.
    double violation  # The sum over all constraints; exactly 0 if none is broken.
    # Where the value is a maximum, most moves leave it level. The tilt is in the same units and
    # falls as the terms near that maximum do, so search by value + tilt. Otherwise it is 0.
    double tilt


# Evaluates one solution, by a graph or by the user's functions. It keeps its own copy of the
# values, and whatever it has derived from them. One thread uses it at a time.
#
# A proposal stays open until `commit` or `rollback`, or until the next one takes it back. After a
# call that raises, load again. Values are within their bounds, and a position comes once in a
# proposal.
cdef class Evaluator:
    cdef bint tilted     # The tilt is not always 0.
    cdef bint estimates  # It has an `estimate`.
    # The committed state.
    cdef Verdict now
    cdef vector[double] violations  # Of each constraint.
    cdef vector[int] broken         # The constraints whose violation is not 0, in no order.
    cdef vector[int] place          # Where each of those stands in `broken`.
    # The last proposal, and what it adds to the violations if each counts by its weight.
    cdef Verdict proposed
    cdef double excess
    cdef const double* weights  # Set it before each proposal; NULL if `excess` is not wanted.
    # The first `breach_count` hold every constraint that the last commit changed, and perhaps some
    # that it did not. There is room for one more than all constraints.
    cdef vector[Breach] breaches
    cdef int breach_count

    # Compute everything from these values, and commit.
    cdef int load(self, const int64_t* values) except -1 nogil
    # Set `proposed` and `excess` to what these changes would lead to.
    cdef int propose(self, const Change* changes, int count) except -1 nogil
    # The same for one change, quicker, where it `estimates`. No proposal may be open, and this
    # opens none. Returns whether it could tell.
    cdef bint estimate(self, int position, int64_t value) noexcept nogil
    cdef int commit(self) except -1 nogil
    cdef int rollback(self) except -1 nogil
    # A random position that takes part in a constraint, or -1 if that is not known.
    cdef int culprit(self, int constraint, Rng rng) noexcept nogil
    # The work of the last proposal or estimate, as a multiple of the least; or 0 if unknown.
    cdef double work(self) noexcept nogil

    # For subclasses: make room for the constraints, and take on `proposed` and the breaches.
    cdef void set_constraints(self, int count) noexcept
    cdef void settle(self) noexcept nogil

    # Weights that can be read, whether or not they mean anything.
    cdef inline const double* readable_weights(self) noexcept nogil:
        return self.weights if self.weights != NULL else self.violations.data()
