"""A compiled perturbation. The base class checks the tour and releases the GIL."""
from metaheur_kernels.kicks cimport Kick
from metaheur_kernels.moves cimport apply_swap
from metaheur_kernels.tour cimport Tour


cdef class Jostle(Kick):
    """`Jostle(costs, clock, rng, count)`: swaps `count` pairs of cities along one stretch."""

    cdef int count

    def __cinit__(self, _costs, _clock, _rng, int count):
        self.count = count

    cdef void apply(self, Tour tour) noexcept nogil:
        cdef int other, city = self.rng.below(tour.n)
        for _ in range(self.count):
            other = city
            for _ in range(1 + self.rng.below(10)):
                other = tour.after(other)
            apply_swap(tour, city, other)  # It keeps the cost and the journal current.
