cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.costs cimport Costs
from metaheur_kernels.geometry.kdtree cimport KdTree


# Disjoint paths that cover the cities, and the nearest-neighbour walk that joins them.
@cython.final
cdef class Fragments:
    cdef Costs costs
    # Two a city, or -1. With asymmetric costs they are its successor and its predecessor.
    cdef vector[int] links
    cdef vector[int] far_end  # For the end of a path, the other end.
    cdef vector[int] ends     # The ends at which the walk can still enter a path.
    cdef vector[int] where    # An end's place in `ends` or in the tree, or -1.
    cdef KdTree tree
    cdef bint use_tree
    # The tabu edges, four a city, or empty: the walk takes one only if there is no other way.
    # The name is released, and an attribute cannot have two.
    cdef vector[int] shunned

    # Make every city a path of its own.
    cdef void clear(self) noexcept nogil
    # Add the arc a -> b, unless it would make a branch or a cycle.
    cdef bint link(self, int a, int b) noexcept nogil
    cdef void link_fixed_edges(self) noexcept nogil
    # Write a tour that starts with the path through `city` and always goes on to the nearest end.
    cdef void join(self, int city, vector[int]& order) noexcept nogil
    cdef bint is_tabu(self, int a, int b) noexcept nogil

    cdef bint is_entry(self, int city) noexcept nogil
    cdef void index_ends(self) noexcept nogil
    cdef void close_end(self, int city) noexcept nogil
    cdef int nearest_end(self, int city) noexcept nogil
    cdef int follow(self, int city, vector[int]& order) noexcept nogil

    # A released name.
    cdef inline bint shuns(self, int a, int b) noexcept nogil:
        return self.is_tabu(a, b)
