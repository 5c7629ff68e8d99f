from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels.candidates cimport Candidates
from metaheur_kernels.operator cimport Operator
from metaheur_kernels.tour cimport Tour


# The base of local searches with don't-look bits: it queues the touched cities and calls
# `improve` on each until none is left. Constructors start with (costs, clock, candidates).
cdef class Descent(Operator):
    cdef Candidates near
    cdef int64_t reader  # Its key in a tour's touch log.
    cdef vector[int] queue, fresh
    cdef vector[char] queued
    cdef int head, waiting

    # Apply one improving move that removes an edge at `city` on `side`, if there is one.
    cdef bint improve(self, Tour tour, int city, int side) noexcept nogil
    cdef void enqueue_touched(self, Tour tour) noexcept nogil
    cdef int pop(self) noexcept nogil
