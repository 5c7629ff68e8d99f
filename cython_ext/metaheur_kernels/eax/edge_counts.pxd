cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.tour cimport Tour

cdef struct Tally:
    int city, count

# An edge that a tour gains (+1) or loses (-1).
cdef struct EdgeChange:
    int a, b, sign


# How many members of a population have each edge. Only edges that some member has take room.
@cython.final
cdef class EdgeCounts:
    cdef bint directed
    cdef vector[vector[Tally]] rows
    cdef vector[double] entropy  # What an edge adds to the population's, by its count.

    cdef void reset(self, int n, int members) noexcept nogil
    cdef void add_tour(self, Tour tour) noexcept nogil
    cdef void apply(self, EdgeChange change) noexcept nogil
    cdef int count(self, int a, int b) noexcept nogil
    # How far the population's edge entropy would fall.
    cdef double entropy_loss(self, const vector[EdgeChange]& changes) noexcept nogil
