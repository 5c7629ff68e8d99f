cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.costs cimport Costs

cdef struct Neighbour:
    cost_t cost
    int city


# For each city, the few others worth joining it to, cheapest first. To walk a list:
#     for i in range(near.start(city, side), near.stop(city, side)):
#         near.items[i].city, near.items[i].cost
# Side +1 lists arcs out of the city and side -1 arcs into it; symmetric costs have one list.
@cython.final
cdef class Candidates:
    cdef readonly Costs costs
    cdef vector[Neighbour] items
    cdef vector[int] bounds
    cdef int incoming  # Where the lists of side -1 begin in `bounds`.
    cdef uint64_t digest  # Tells these lists from others.
    # Lists may have a Held-Karp penalty for each city. An edge then weighs `precision` times its
    # cost plus both penalties, which ranks edges better and all tours as before.
    cdef vector[cost_t] pi
    cdef cost_t precision
    cdef vector[Neighbour] weighted  # `items` with weights for costs, lightest first; or empty.

    cdef inline int start(self, int city, int side) noexcept nogil:
        return self.bounds[city if side > 0 else city + self.incoming]

    cdef inline int stop(self, int city, int side) noexcept nogil:
        return self.bounds[(city if side > 0 else city + self.incoming) + 1]

    # Whether `other` is among the first `width` on the outgoing list of `city`.
    cdef inline bint lists(self, int city, int other, int width) noexcept nogil:
        cdef int i, start = self.start(city, 1)
        for i in range(start, start + min(width, self.stop(city, 1) - start)):
            if self.items[i].city == other:
                return True
        return False

    # `weighted`, or `items` if there are no penalties.
    cdef inline const Neighbour* ranked(self) noexcept nogil:
        return self.items.data() if self.pi.empty() else self.weighted.data()

    cdef inline cost_t weight(self, cost_t cost, int a, int b) noexcept nogil:
        return cost if self.pi.empty() else cost * self.precision + self.pi[a] + self.pi[b]

    # Raises unless the lists were made for these costs.
    cdef int check_costs(self, Costs costs) except -1
    # Return the same lists with these penalties. The costs must be symmetric.
    cdef Candidates penalised(self, const vector[cost_t]& pi, cost_t precision)
    cdef int add_lists(self, rows, int side) except -1
    cdef void insert(self, int city, int other, int side) noexcept nogil
