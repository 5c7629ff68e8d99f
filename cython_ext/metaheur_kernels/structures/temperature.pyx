"""The temperature of every kind of annealing: how it is set and lowered, and what it accepts."""
cimport cython
from libc.math cimport exp, pow

# Steering changes log T by a step that is RESPONSE over the number of worsenings that the present
# share would have made so far: coarse in a short run, which must react, fine in a long one.
cdef double RESPONSE = 30, FINEST_STEP = 0.001, COARSEST_STEP = 0.2


@cython.final
cdef class Temperature:
    """`Temperature(first, last, steered=False)` falls geometrically from `first` to `last`.

    If `steered`, the two are not temperatures but the shares of the worsenings to accept, which
    suit costs of any scale. Each worsening that is tried then raises T a little, and each that is
    accepted lowers it by so much more that the two cancel at that share.
    """

    def __cinit__(self, double first, double last, bint steered=False):
        if not (first >= 0 and last >= 0) or (steered and max(first, last) >= 1):
            raise ValueError("a temperature must not be negative, and a share must be below 1")
        self.first, self.last, self.steered, self.cooling = first, last, steered, 1
        self.cool(0)

    cpdef void cool(self, double progress) noexcept nogil:
        """Set it for this share of the way from `first` to `last`."""
        cdef double step, before = self.level
        progress = min(max(progress, 0), 1)
        self.level = pow(self.first, 1 - progress) * pow(self.last, progress)
        self.steering = self.steered and self.level
        if self.steering:
            self.expected *= self.level / (before or 1)
            step = min(max(RESPONSE / (1 + self.expected), FINEST_STEP), COARSEST_STEP)
            self.warming, self.cooling = exp(step * self.level), exp(-step)
        else:
            self.value = self.level

    def passes(self, double rise, Rng rng not None):
        """Return True with probability exp(-rise / T), or if there is no rise."""
        return rise <= 0 or self.accepts(rise, rng)
