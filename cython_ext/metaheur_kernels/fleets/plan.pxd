cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.fleets._draft cimport Draft
from metaheur_kernels.fleets.fleet cimport Fleet


@cython.final
cdef class PlanState:
    cdef readonly Fleet fleet
    cdef readonly double cost
    cdef readonly int violation
    cdef double value  # The cost, were it feasible.
    cdef vector[int] vehicles
    cdef vector[vector[int]] stops

    cdef void record(self, Draft plan) noexcept nogil


# A solution. See `Draft` for how kernels change it.
@cython.final
cdef class Plan(Draft):
    cdef PlanState committed
    cdef vector[int] searched  # Each stop's successor when a descent last looked at it.

    cdef void load(self, PlanState state) noexcept nogil
    cdef PlanState state_of(self, other)
