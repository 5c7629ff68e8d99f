cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport Tour

# Edge assembly names cities by their position in parent A. Position p has two ports: 2p,
# towards p - 1, and 2p + 1, towards p + 1. An edge joins two ports.

# The port at the other end of A's edge.
cdef inline int across(int port, int n) noexcept nogil:
    if port & 1:
        return port + 1 if port < 2 * n - 1 else 0
    return port - 1 if port else 2 * n - 1


# A tour as two plain arrays. It borrows them from the tour where it can.
@cython.final
cdef class Layout:
    cdef const int* order  # position -> city
    cdef const int* place  # city -> position
    cdef vector[int] own_order, own_place

    cdef void read(self, Tour tour) noexcept nogil


# The edges in which two parents differ, split into cycles that alternate between them.
# A cycle is a list of ports: A joins the first to the second, B the second to the third, ...
@cython.final
cdef class AbCycles:
    cdef Rng rng
    cdef int n
    cdef bint directed
    cdef Layout a, b
    cdef int distance       # How many edges of A are not in B.
    cdef vector[int] ports  # All cycles, one after another.
    cdef vector[int] bounds

    cdef vector[int] starts    # The positions at which the parents differ.
    cdef vector[char] is_open  # For a port: its edge is A's alone, and in no cycle yet.
    cdef vector[int] b_links   # Two a position: where B's unused edges lead, or -1.
    cdef vector[int] trail     # The positions walked through.
    cdef vector[int] used      # The port of A's edge at each of them.
    cdef vector[int] seen      # Two a position: its even and its odd index in `trail`, or -1.

    cdef inline int count(self) noexcept nogil:
        return self.bounds.size() - 1

    cdef inline int size(self, int cycle) noexcept nogil:
        return self.bounds[cycle + 1] - self.bounds[cycle]

    # Find cycles at random, until there are `wanted` or no edges are left.
    cdef void split(self, Tour first, Tour second, int wanted) noexcept nogil
    cdef void find_differences(self) noexcept nogil
    cdef void note_difference(self, int before, int here, int after) noexcept nogil
    cdef void walk_from(self, int start, int wanted) noexcept nogil
    cdef int follow_a(self, int position) noexcept nogil
    cdef int follow_b(self, int position) noexcept nogil
    cdef void close_cycle(self, int first) noexcept nogil
