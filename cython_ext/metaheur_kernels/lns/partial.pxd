cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.costs cimport Costs
from metaheur_kernels.moves cimport Stretch
from metaheur_kernels.tour cimport Tour

cdef enum:
    UNREAD = -1  # The links are still the tour's own.
    ABSENT = -2  # The city is out.

cdef struct Links:
    int after, before
    cost_t cost_after, cost_before


# A tour with some cities taken out. It copies links from the tour only as they are needed, so
# its work depends on the cities that move and not on n. The tour changes only in `write_back`.
@cython.final
cdef class PartialTour:
    cdef Costs costs
    cdef Tour tour
    cdef vector[Links] links
    cdef vector[int] copied   # The cities whose links are here.
    cdef vector[int] missing  # The cities that were taken out.
    cdef vector[int] gaps     # The city before each stretch of them.
    cdef int absent           # How many of them are still out.
    cdef vector[int] origin   # For Python callers: the tour's order when they were.
    cdef vector[pair[int, int]] cuts
    cdef vector[int] last_of
    cdef vector[Stretch] stretches

    cdef inline bint has(self, int city) noexcept nogil:
        return self.links[city].after != ABSENT

    # The links of a city. Those of one that is out mean nothing.
    cdef inline const Links* of(self, int city) noexcept nogil:
        if self.links[city].after == UNREAD:
            self.read(city)
        return &self.links[city]

    # What it costs to put an absent city just after a present one.
    cdef inline cost_t detour(self, int city, int tail) noexcept nogil:
        cdef const Links* at = self.of(tail)
        return self.costs.arc(tail, city) + self.costs.arc(city, at.after) - at.cost_after

    # Check the arguments, and take the cities out. If they are all, one stays.
    cdef int open(self, Tour tour, cities) except -1
    cdef void put(self, int city, int tail) noexcept nogil
    # Give the tour the new order, unless a city is absent or it would break more constraints.
    cdef void write_back(self) noexcept nogil

    cdef void close_gap(self, int tail) noexcept nogil
    cdef void read(self, int city) noexcept nogil
    cdef void join(self, int tail, int head) noexcept nogil
    cdef void find_stretches(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef int check_unchanged(self) except -1
    cdef int check_present(self, long long city) except -1
    cdef int check_place(self, long long city, long long tail) except -1
