# Move evaluation. A `*_change` function returns what a move would add to the tour's units;
# the matching `apply_*` makes it and keeps the units current. All are right for asymmetric
# costs too, where evaluating a reversal takes time in proportion to its length.
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.tour cimport Tour

# A path of the tour, from `first` forward to `last`, and whether a move turns it round. It has
# a C name so that the signatures below are the same inside this file's bundle and outside.
cdef struct Stretch "metaheur_Stretch":
    int first, last
    bint turned

# Replace the edges after `a` and after `b` by a-b and its twin. Any two cities will do.
cdef cost_t two_opt_change(Tour tour, int a, int b) noexcept nogil
cdef void apply_two_opt(Tour tour, int a, int b) noexcept nogil

# Move a stretch to just after `target`, which is neither in it nor the city before it.
cdef cost_t or_opt_change(Tour tour, Stretch stretch, int target) noexcept nogil
cdef void apply_or_opt(Tour tour, Stretch stretch, int target) noexcept nogil

# Exchange the places of any two cities.
cdef cost_t swap_change(Tour tour, int a, int b) noexcept nogil
cdef void apply_swap(Tour tour, int a, int b) noexcept nogil

# Cut after four different cities, given in tour order, and join A B C D as A D C B.
cdef cost_t double_bridge_change(Tour tour, int a, int b, int c, int d) noexcept nogil
cdef void apply_double_bridge(Tour tour, int a, int b, int c, int d) noexcept nogil

# Any k-change: `stretches` cover the tour and are listed in their new order; the first
# stays as it is, and so must not be turned.
cdef cost_t reconnection_change(Tour tour, const vector[Stretch]& stretches) noexcept nogil
cdef void apply_reconnection(Tour tour, const vector[Stretch]& stretches) noexcept nogil

cdef void sort_along(Tour tour, vector[int]& cities) noexcept nogil


cdef inline int entry_of(Stretch stretch) noexcept nogil:
    return stretch.last if stretch.turned else stretch.first


cdef inline int exit_of(Stretch stretch) noexcept nogil:
    return stretch.first if stretch.turned else stretch.last
