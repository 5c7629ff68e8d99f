from libcpp.vector cimport vector

from metaheur_kernels.costs cimport Costs
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport Tour


# The base of compiled crossovers. Calling one from Python checks both parents, releases the
# GIL and runs `cross`. The child starts as a copy of the second parent, so that a local search
# looks only at the edges in which it differs. Constructors start with (costs, rng).
cdef class Crossover:
    cdef Costs costs
    cdef Rng rng
    cdef vector[int] order
    cdef bint busy

    # Write the child's cities to `order`.
    cdef void cross(self, Tour first, Tour second) noexcept nogil
    # Touch further cities of the new child, if a local search should look at them.
    cdef void touch(self, Tour child) noexcept nogil
