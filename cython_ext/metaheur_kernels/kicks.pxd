from libcpp.vector cimport vector

from metaheur_kernels.moves cimport Stretch
from metaheur_kernels.operator cimport Operator
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport Tour


# The base of perturbations. Constructors start with (costs, clock, rng).
cdef class Kick(Operator):
    cdef Rng rng
    cdef vector[int] cuts
    cdef vector[Stretch] stretches

    # A city to cut after, given the `cuts` so far. Uniform unless overridden.
    cdef int draw(self, Tour tour) noexcept nogil
    # Fill `cuts` with up to `count` different cities, in tour order, sparing fixed edges.
    cdef void choose_cuts(self, Tour tour, int count) noexcept nogil
    # Join the paths between the cuts anew, with none of the cut edges if possible.
    cdef void reconnect_at_random(self, Tour tour) noexcept nogil
    cdef bint all_joints_new(self, Tour tour) noexcept nogil
