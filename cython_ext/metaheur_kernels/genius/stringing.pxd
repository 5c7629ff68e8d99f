cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.costs cimport Costs
from metaheur_kernels.tour cimport Tour

# A GENI insertion or a US removal, in the letters of Gendreau, Hertz and Laporte.
cdef struct Restring:
    cost_t change
    int kind  # 0 for the plain move, or else the type.
    int side, i, j, k, el

# One choice for the letter j, k or l.
cdef struct Choice:
    cost_t change  # From the two edges that depend on this letter alone.
    int city, rank
    int mate       # Its neighbour across the edge that is deleted.


# The moves of GENIUS, on a tour from which some cities are absent. Those wait in the same
# ring as one block, which `step` jumps over, so that a partial tour has fast reversals too.
# Moves return their change in cost, and leave the tour's units alone.
cdef class Stringer:
    cdef Costs costs
    cdef Tour tour
    cdef int p
    cdef int waiting_first, waiting_last  # The ends of the block, or -1.
    cdef vector[int] around, found        # The cities near v, and near any other.
    # The choices for each letter. `backward_ks` is for type 2, where k parts from k-.
    cdef vector[Choice] js, ks, backward_ks, ls
    cdef vector[vector[Choice]] ls_of_j
    cdef Restring best

    # Write the p cities on the tour that are nearest to `city`. Subclasses supply this.
    cdef void nearest(self, int city, vector[int]& out) noexcept nogil
    # Take out `city`, while no other is waiting.
    cdef cost_t remove(self, int city) noexcept nogil
    # Put in `waiting_first`.
    cdef cost_t insert(self) noexcept nogil

    @cython.final
    cdef int step(self, int city, int side) noexcept nogil

    @cython.final
    cdef void list_choices(self, int centre, int mate_side, vector[Choice]& out) noexcept nogil

    @cython.final
    cdef void try_insertions(self, int side) noexcept nogil

    @cython.final
    cdef void try_type_1(self, Restring move) noexcept nogil

    @cython.final
    cdef void try_type_2(self, Restring move, vector[Choice]& ls) noexcept nogil

    @cython.final
    cdef void try_removals(self, int i, int side) noexcept nogil

    @cython.final
    cdef void put_after(self, int target, int side) noexcept nogil
