cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.fleets._draft cimport Draft
from metaheur_kernels.fleets.fleet cimport Fleet, Route
from metaheur_kernels.rng cimport Rng


# The first half of a step: it takes stops out of a plan, and may rearrange what is left.
@cython.final
cdef class Ruin:
    cdef Fleet fleet
    cdef Rng rng
    cdef double removed         # How many stops to take, on average.
    cdef int longest_string
    cdef vector[int] ruined     # The routes that have lost a string.
    cdef vector[int] spare

    # Append strings of stops, from several routes near `seed`. The plan stays as it is.
    cdef void choose_strings(self, Draft plan, int seed, vector[int]& pool) noexcept nogil
    # Make `seed` the neighbour of a near stop, by exchanging tails or within their route.
    cdef void reconnect(self, Draft plan, int seed) noexcept nogil
    # Give the route of `seed` to another vehicle.
    cdef void change_vehicle(self, Draft plan, int seed) noexcept nogil
    # Put `seed` beside a near stop, or in a new route, whatever rules that breaks.
    cdef void force(self, Draft plan, int seed) noexcept nogil
    # Take stops out of the routes that break a rule, until none does.
    cdef void mend(self, Draft plan, vector[int]& pool) noexcept nogil

    cdef void choose_string(
        self, Route* route, int place, double most, vector[int]& pool
    ) noexcept nogil
    cdef int served_near(self, Draft plan, int seed) noexcept nogil
    cdef void exchange_tails(self, Draft plan, int first, int second) noexcept nogil
    cdef void rearrange(self, Draft plan, int first, int second) noexcept nogil
