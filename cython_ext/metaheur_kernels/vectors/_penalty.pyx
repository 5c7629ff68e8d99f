"""The adaptive penalty, through which every method sees the constraints of a user's problem."""
cimport cython
from libc.math cimport pow, sqrt

from metaheur_kernels.vectors.function cimport rank

cdef int CALIBRATING_MOVES = 100
# As multiples of the first weight.
cdef double LEAST_WEIGHT = 1e-3, GREATEST_WEIGHT = 1e9
# The k-th review changes a weight by the share PACE / sqrt(k): fast while the weights are far
# off, and slowly later, when a change would upset their balance.
cdef double PACE = 0.5, SLOWEST_PACE = 0.01, FASTEST_PACE = 0.2
# A typical breach of a constraint costs at least this share of a typical rise that is accepted.
cdef double HEAT_SHARE = 0.5
# A repair begins after so many reviews with more than a few constraints broken. It raises all
# prices by a factor at each review, up to a limit, and gives up after so many without progress.
cdef int DROUGHT = 40, FEW_BROKEN = 3, FUTILE_REVIEWS = 4
cdef double URGING = 1.7, GREATEST_URGENCY = 64


@cython.final
cdef class Penalty:
    """`Penalty(constraints=1)`: the price of breaking each constraint, which adapts."""

    def __cinit__(self, size_t constraints=1):
        self.weight = self.first_weight = self.urgency = 1
        self.until_repair = DROUGHT
        self.weights.resize(constraints, 1)  # Unlike `assign`, this can raise MemoryError.

    @property
    def prices(self):
        """What a unit of each constraint's violation costs at present."""
        return [self.weight * each for each in self.weights]

    def cost_of(self, before, after):
        """Return the penalised change from one pair of a value and a violation to another."""
        (old_value, old_violation), (value, violation) = before, after
        return self.change(Score(old_value, old_violation), Score(value, violation), 1)

    cdef double change_with_care(self, Score before, Score after, double strictness) noexcept nogil:
        """As `change`, where something is infinite, cancels, or is not known yet."""
        cdef double value = after.value - before.value, excess = after.violation - before.violation
        if not fabs(value + excess) < INFINITY:  # One of the two is forbidden, or both are.
            if rank(after) < INFINITY:
                return -INFINITY
            return INFINITY if rank(before) < INFINITY else 0
        self.matters |= value != 0
        self.reached |= before.violation == 0
        if self.seen < CALIBRATING_MOVES and excess:
            self.calibrate(fabs(value), fabs(excess))
        self.informed = self.matters and self.reached and self.seen >= CALIBRATING_MOVES
        if strictness == INFINITY:
            return excess or value
        if not self.reached:  # Until there is a solution to return, only the violation counts.
            return excess * self.weight
        cdef double total = value + excess * (strictness * self.urgency * self.weight)
        return 0 if cancels(value, total) else total

    cdef void calibrate(self, double value, double excess) noexcept nogil:
        """At first, a typical change in the violation costs a typical change in the value."""
        self.seen += 1
        self.value_sum += value
        self.violation_sum += excess
        self.weight /= self.first_weight
        self.first_weight = (self.value_sum or self.seen) / self.violation_sum
        self.weight *= self.first_weight

    cdef double next_factor(self) noexcept nogil:
        self.reviews += 1
        return 1 + min(max(PACE / sqrt(self.reviews), SLOWEST_PACE), FASTEST_PACE)

    cdef void follow(self, Evaluator evaluator, double factor, double heat) noexcept nogil:
        cdef int constraint
        cdef double broken = evaluator.broken.size()
        cdef double most = GREATEST_WEIGHT * self.first_weight / self.weight
        if self.seen < CALIBRATING_MOVES or self.follow_repair(evaluator.broken.size()):
            return
        for constraint in evaluator.broken:
            self.weights[constraint] = min(self.weights[constraint] * factor, most)
        if not broken:
            self.weight /= factor
        elif not (self.matters and self.reached):
            # There is no value to weigh them against, so the weights only shift among themselves.
            self.weight /= pow(factor, broken / self.weights.size())
        if self.weight < self.first_weight / 2:
            self.pass_on(heat)

    cdef bint follow_repair(self, int broken) noexcept nogil:
        """Begin a repair, go on with it or end it, and return whether there is one.

        Of thousands of constraints, some are always broken at the weights that suit a search best.
        Without repairs it would have no solution to return.
        """
        if self.urgency == 1:
            self.until_repair -= 1
            if broken <= FEW_BROKEN or not (self.matters and self.reached):
                self.until_repair = DROUGHT
            if self.until_repair > 0:
                return False
            self.fewest_broken = broken + 1
        self.futile = 0 if broken < self.fewest_broken else self.futile + 1
        self.fewest_broken = min(self.fewest_broken, broken)
        self.urgency = min(URGING * self.urgency, GREATEST_URGENCY)
        self.until_repair += 3  # So that repairs take a quarter of the time at most.
        if broken == 0 or self.futile == FUTILE_REVIEWS:
            self.urgency, self.until_repair = 1, max(DROUGHT, self.until_repair)
        return True

    cdef void pass_on(self, double heat) noexcept nogil:
        """Put the shared factor into each constraint's own, within a lower bound.

        A price that is lost in the heat changes nothing, and would take long to rise again.
        """
        cdef double least = HEAT_SHARE * heat * self.seen / self.violation_sum / self.first_weight
        cdef double lowered, shared = self.weight / self.first_weight
        cdef size_t i
        for i in range(self.weights.size()):
            lowered = max(self.weights[i] * shared, LEAST_WEIGHT)
            self.weights[i] = max(lowered, min(least, self.weights[i]))
        self.weight = self.first_weight

    cpdef void adapt(self, bint feasible, double factor) noexcept nogil:
        """Divide `weight` by `factor` if the search is feasible, and otherwise multiply it."""
        if self.matters and self.reached:
            self.weight *= 1 / factor if feasible else factor
            self.weight = max(self.weight, LEAST_WEIGHT * self.first_weight)
            self.weight = min(self.weight, GREATEST_WEIGHT * self.first_weight)
