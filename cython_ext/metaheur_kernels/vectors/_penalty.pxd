cimport cython
from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from metaheur_kernels.vectors._evaluator cimport Evaluator
from metaheur_kernels.vectors.function cimport Score, rank

cdef enum:
    CALIBRATING_MOVES = 100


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
    cdef double urgency                 # A factor on all prices, above 1 only during a repair.
    cdef int until_repair, futile       # In reviews.
    cdef int fewest_broken

    # What a move adds to the weighted sum of the violations, given their plain sums. Where there
    # are several, it must be the evaluator's proposal.
    cdef inline double excess(self, Evaluator evaluator, double before, double after) noexcept nogil:
        cdef double total = 0
        cdef int k, constraint
        if self.weights.size() == 1:
            return self.weights[0] * (after - before)
        for k in range(evaluator.breach_count if before + after > 0 else 0):
            constraint = evaluator.breaches[k].constraint
            total += self.weights[constraint] * (
                evaluator.breaches[k].violation - evaluator.violations[constraint]
            )
        return total

    # What going from one score to another costs. `strictness` multiplies the weight, and if it is
    # infinite, the value only breaks ties.
    cdef inline double change(self, Score before, Score after, double strictness) noexcept nogil:
        cdef double value = after.value - before.value, excess = after.violation - before.violation
        if not fabs(value + excess) < INFINITY:  # One of the two is forbidden, or both are.
            if rank(after) < INFINITY:
                return -INFINITY
            return INFINITY if rank(before) < INFINITY else 0
        self.matters |= value != 0
        self.reached |= before.violation == 0
        if self.seen < CALIBRATING_MOVES and excess:
            self.calibrate(fabs(value), fabs(excess))
        if strictness == INFINITY:
            return excess or value
        if not self.reached:  # Until there is a solution to return, only the violation counts.
            return excess * self.weight
        excess *= strictness * self.urgency * self.weight
        # Where the two cancel, rounding error could lead a descent round in a circle.
        return 0 if fabs(value + excess) <= 1e-12 * fabs(value) else value + excess

    cdef void calibrate(self, double value, double excess) noexcept nogil
    # The factor for the next of an annealing's regular calls of `follow`.
    cdef double next_factor(self) noexcept nogil
    # Adapt the weights by a factor to what the evaluator's solution breaks. `heat` is the typical
    # rise that the search accepts, or 0 if that is not known.
    cdef void follow(self, Evaluator evaluator, double factor, double heat) noexcept nogil
    cdef bint follow_repair(self, int broken) noexcept nogil
    cdef void pass_on(self, double heat) noexcept nogil
    cpdef void adapt(self, bint feasible, double factor) noexcept nogil
