"""Build orders of the cities from nothing."""
from libc.stdint cimport uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_city, check_range, cost_t, int_array
from metaheur_kernels.candidates cimport Candidates, Neighbour
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.costs cimport Costs
from metaheur_kernels.construction.fragments cimport Fragments
from metaheur_kernels.geometry.metric cimport Point
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport tour_from

ctypedef pair[cost_t, pair[int, int]] Arc

cdef int HILBERT_BITS = 24


def nearest_neighbour(Costs costs not None, long long start):
    """Return the order that always goes on to the nearest unvisited city."""
    cdef Fragments paths = Fragments(costs)
    cdef vector[int] order
    check_city(start, costs.n)
    with nogil:
        paths.link_fixed_edges()
        paths.join(start, order)
    return int_array(order)


def greedy(Candidates candidates not None, Clock clock not None, long long start):
    """Return the order made of the cheapest candidate arcs that fit together.

    The paths that are left are joined by nearest neighbour, from the one through `start`.
    """
    cdef Fragments paths = Fragments(candidates.costs)
    cdef vector[Arc] arcs
    cdef vector[int] order
    cdef Arc arc
    check_city(start, candidates.costs.n)
    with nogil:
        list_arcs(candidates, arcs)
        sort(arcs.begin(), arcs.end())
    clock.check_finished()
    with nogil:
        paths.link_fixed_edges()
        for arc in arcs:
            paths.link(arc.second.first, arc.second.second)
        paths.join(start, order)
    return int_array(order)


def random_greedy(Candidates candidates not None, Rng rng not None, double skip):
    """Return an order in which each city, in random turn, took a cheap candidate arc that fits.

    A city passes over each candidate with the probability `skip`.
    """
    cdef Fragments paths = Fragments(candidates.costs)
    cdef vector[int] order
    with nogil:
        link_at_random(paths, candidates, rng, skip, order)
    return int_array(order)


def random_greedy_tours(Candidates candidates not None, Rng rng not None, double skip, int count):
    """Return `count` tours by `random_greedy`. It gives up the GIL once, and not for each."""
    cdef Fragments paths = Fragments(candidates.costs)
    cdef vector[vector[int]] orders
    cdef int i
    check_range("count", count, 0, 10000)
    orders.resize(count)
    with nogil:
        for i in range(count):
            link_at_random(paths, candidates, rng, skip, orders[i])
    return [tour_from(candidates.costs, orders[i]) for i in range(count)]


cdef void link_at_random(
    Fragments paths, Candidates candidates, Rng rng, double skip, vector[int]& order
) noexcept nogil:
    cdef int i, city, n = candidates.costs.n
    cdef const Neighbour* lists = candidates.ranked()
    paths.clear()
    order.resize(n)
    for city in range(n):
        order[city] = city
    paths.link_fixed_edges()
    for _ in range(2):  # A city has two edges.
        rng.mix(order)
        for city in order:
            if paths.links[2 * city] >= 0 and not paths.is_entry(city):
                continue
            for i in range(candidates.start(city, 1), candidates.stop(city, 1)):
                if rng.unit() >= skip and paths.link(city, lists[i].city):
                    break
    paths.join(order[0], order)


cdef void list_arcs(Candidates near, vector[Arc]& arcs) noexcept nogil:
    cdef const Neighbour* lists = near.ranked()
    cdef int city, other, i, n = near.costs.n
    for city in range(n):
        for i in range(near.start(city, 1), near.stop(city, 1)):
            other = lists[i].city
            if city < other or not near.costs.symmetric or not near.lists(other, city, n):
                arcs.push_back(Arc(lists[i].cost, pair[int, int](city, other)))


def space_filling(Costs costs not None):
    """Return the order of the cities along a Hilbert curve over the two widest axes."""
    if costs.places.empty():
        raise ValueError("a cost matrix has no coordinates")
    cdef vector[pair[uint64_t, int]] keys = vector[pair[uint64_t, int]](costs.n)
    cdef vector[int] order = vector[int](costs.n)
    cdef Point p, low = costs.places[0], high = low
    cdef double width, cells = (1 << HILBERT_BITS) - 1
    cdef int i
    with nogil:
        for p in costs.places:
            low = Point(min(low.x, p.x), min(low.y, p.y), 0)
            high = Point(max(high.x, p.x), max(high.y, p.y), 0)
        width = max(high.x - low.x, high.y - low.y, 1e-300)
        for i in range(costs.n):
            p = costs.places[i]
            keys[i].first = hilbert_key(
                <uint32_t>((p.x - low.x) / width * cells), <uint32_t>((p.y - low.y) / width * cells)
            )
            keys[i].second = i
        sort(keys.begin(), keys.end())
        for i in range(costs.n):
            order[i] = keys[i].second
    return int_array(order)


cdef uint64_t hilbert_key(uint32_t x, uint32_t y) noexcept nogil:
    cdef uint64_t key = 0
    cdef uint32_t right, upper, mirror, exchange
    cdef int bit
    for bit in range(HILBERT_BITS - 1, -1, -1):
        right, upper = (x >> bit) & 1, (y >> bit) & 1
        key = key << 2 | ((3 * right) ^ upper)
        # The curve is transposed in both lower quarters, and mirrored in the right one.
        # Masks do this without branches, which would be mispredicted half the time.
        mirror = 0 - (right & (upper ^ 1))
        exchange = (x ^ y) & (upper - 1)
        x, y = x ^ exchange ^ mirror, y ^ exchange ^ mirror
    return key
