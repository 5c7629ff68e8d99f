"""The best tour of a few cities, by dynamic programming over subsets."""
from libc.stdint cimport INT64_MAX
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t, int_array
from metaheur_kernels.costs cimport Costs

MOST_CITIES = 16


def best_order(Costs costs not None):
    """Return an optimal order, for up to `MOST_CITIES` cities."""
    check_range("the number of cities", costs.n, 1, MOST_CITIES)
    # A path starts at the last city. `least[seen * m + city]` is the cheapest through the set
    # `seen` that ends at `city`.
    cdef int m = costs.n - 1, seen, city, i
    cdef vector[cost_t] least = vector[cost_t](m << m)
    cdef vector[int] order = vector[int](costs.n, m)
    with nogil:
        for seen in range(1, 1 << m):
            for city in range(m):
                if seen >> city & 1:
                    best_step(costs, least, seen ^ (1 << city), city, &least[seen * m + city])
        seen = (1 << m) - 1
        for i in range(m - 1, -1, -1):
            order[i] = best_step(costs, least, seen, order[i + 1], NULL)
            seen ^= 1 << order[i]
    return int_array(order)


cdef int best_step(
    Costs costs, vector[cost_t]& least, int seen, int city, cost_t* total
) noexcept nogil:
    """The city of `seen` from which `city` is cheapest to reach. Sets `total` if it is given."""
    cdef int m = costs.n - 1, previous, best = m
    cdef cost_t cost, lowest = INT64_MAX if seen else costs.arc(m, city)
    for previous in range(m):
        if seen >> previous & 1:
            cost = least[seen * m + previous] + costs.arc(previous, city)
            if cost < lowest:
                best, lowest = previous, cost
    if total != NULL:
        total[0] = lowest
    return best
