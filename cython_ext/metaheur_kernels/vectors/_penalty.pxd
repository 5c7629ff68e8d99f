cimport cython
from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from metaheur_kernels.vectors._evaluator cimport Evaluator
from metaheur_kernels.vectors.function cimport Score


# Where a value and a penalty cancel, rounding error could lead a descent round in a circle.
cdef inline bint cancels(double value, double total) noexcept nogil:
    return fabs(total) < 1e-12 * fabs(value)


# What a violation costs. Each constraint has a weight, which rises while it is broken. All
# weights fall while the solution is feasible, so a search stays near the boundary.
@cython.final
cdef class Penalty:
    cdef readonly double weight         # The factor that all constraints share.
    cdef double first_weight
    cdef vector[double] weights         # Each constraint's own factor.
    cdef int seen                       # Moves that changed the violation; they set that weight.
    cdef double value_sum, violation_sum
    cdef long long reviews
    cdef bint reached                   # The search has been feasible.
    cdef bint matters                   # Some move has changed the value.
    cdef bint informed                  # Both are so, and the first weight is set.
    cdef double urgency                 # A factor on all prices, above 1 only during a repair.
    cdef int until_repair, futile       # In reviews.
    cdef int fewest_broken

    # What a move adds to the weighted sum of the violations, given their plain sums. Where there
    # are several, the evaluator must have proposed it with these weights.
    cdef inline double excess(
        self, Evaluator evaluator, double before, double after
    ) noexcept nogil:
        if self.weights.size() == 1:
            return self.weights[0] * (after - before)
        return evaluator.excess if before + after > 0 else 0

    # What going from one score to another costs. `strictness` multiplies the weight, and if it is
    # infinite, the value only breaks ties.
    cdef inline double change(self, Score before, Score after, double strictness) noexcept nogil:
        cdef double value = after.value - before.value, excess = after.violation - before.violation
        cdef double total = value + excess * (strictness * self.urgency * self.weight)
        if self.informed and fabs(total) < INFINITY and not cancels(value, total):
            return total
        return self.change_with_care(before, after, strictness)

    cdef double change_with_care(self, Score before, Score after, double strictness) noexcept nogil
    cdef void calibrate(self, double value, double excess) noexcept nogil
    # The factor for the next of an annealing's regular calls of `follow`.
    cdef double next_factor(self) noexcept nogil
    # Adapt the weights by a factor to what the evaluator's solution breaks. `heat` is the typical
    # rise that the search accepts, or 0 if that is not known.
    cdef void follow(self, Evaluator evaluator, double factor, double heat) noexcept nogil
    cdef bint follow_repair(self, int broken) noexcept nogil
    cdef void pass_on(self, double heat) noexcept nogil
    cpdef void adapt(self, bint feasible, double factor) noexcept nogil
