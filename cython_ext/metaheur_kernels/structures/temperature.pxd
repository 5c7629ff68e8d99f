cimport cython
from libc.math cimport INFINITY, M_LN2, log
from libc.stdint cimport int64_t

from metaheur_kernels.rng cimport Rng


# The bits of a double, read as a whole number, rise like its logarithm.
cdef union DoubleBits:
    double number
    int64_t bits


# At least -log(chance), and at most 0.06 more.
cdef inline double surprise_at_most(double chance) noexcept nogil:
    cdef DoubleBits one, given
    one.number, given.number = 1, chance
    return (one.bits - given.bits) * (M_LN2 / 2.0**52)


# Call `cool` now and then, and ask `accepts` about each worsening. One thread uses it at a time.
@cython.final
cdef class Temperature:
    cdef readonly double value  # T.
    cdef readonly double level  # Where it stands between `first` and `last`.
    cdef double first, last
    cdef double rounding  # A delta up to this is no worsening.
    cdef bint steered, steering   # The second, unless the share has come down to 0.
    cdef double warming, cooling  # The factors on T for a worsening that is tried, and one made.
    cdef double expected          # How many should have been made so far.

    cpdef void cool(self, double progress) noexcept nogil

    # Whether to make a move that has this delta.
    cdef inline bint takes(self, double delta, Rng rng) noexcept nogil:
        # As a worsening, rounding error would freeze a temperature that is steered.
        return not delta > self.rounding or (delta < INFINITY and self.accepts(delta, rng))

    # The Metropolis rule, for a rise above 0.
    cdef inline bint accepts(self, double rise, Rng rng) noexcept nogil:
        if self.steering:
            self.expected += self.level
            self.value = self.warming * (self.value if self.value > 0 else rise)
        cdef double chance = rng.unit()
        # Nearly all are refused, and the first test spares those the logarithm.
        if rise >= self.value * surprise_at_most(chance) or rise >= self.value * -log(chance):
            return False
        self.value = self.cooling * min(self.value, 1e300)
        return True
