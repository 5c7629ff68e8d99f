cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.eax.ab_cycles cimport AbCycles
from metaheur_kernels.rng cimport Rng


# Chooses E-sets of several AB-cycles that leave few subtours: the "block2" strategy.
# Two cycles touch where one's edge comes next after the other's along parent A. A good E-set
# touches the cycles outside it in few places.
@cython.final
cdef class Blocks:
    cdef Rng rng
    cdef AbCycles cycles
    cdef vector[int] by_size           # The cycles, largest first.
    cdef vector[vector[int]] touching  # For each cycle, another for each place where they touch.
    cdef vector[pair[int, int]] keys
    cdef vector[char] inside, listed
    cdef vector[int] contacts          # For each cycle, its touches with those inside.
    cdef vector[int] free_at           # The step from which a cycle may move again.
    cdef vector[int] fringe            # Every cycle that has been inside, or touched one there.
    cdef int border                    # The touches between inside and outside.

    # Call after the cycles have been split in full.
    cdef void prepare(self) noexcept nogil
    # Write an E-set around the cycle that is `rank`-th in size.
    cdef void choose(self, int rank, vector[int]& chosen) noexcept nogil
    cdef int best_move(self, int centre, int step, int record) noexcept nogil
    cdef void toggle(self, int cycle) noexcept nogil
    cdef void enlist(self, int cycle) noexcept nogil
