"""Time windows, service times and precedence, in the form that the moves test."""
cimport cython
from libc.math cimport isinf, ldexp
from libcpp.queue cimport priority_queue

from metaheur_kernels.arrays cimport check_city, read_ints
from metaheur_kernels.costs cimport TABLE

import numpy as np

# No route's times add up to more than this, so sums of a few of them fit in 64 bits.
LARGEST_TOTAL = 2**58
# The close of a window that has none.
NEVER = 2**60


@cython.final
cdef class Rules:
    """The windows and the order that a route must keep.

    `earliest`, `latest`, `service` and `longest` are in ticks from the departure. `pairs` lists
    (a, b) where a comes before b, and `ranks` gives each city the number of its group.
    """

    def __cinit__(
        self, Costs costs not None, int depot, earliest, latest, service,
        double ticks_per_distance, tick_t longest, pairs, ranks,
    ):
        cdef int a, b
        self.arguments = (
            costs, depot, earliest, latest, service, ticks_per_distance, longest, pairs, ranks
        )
        self.costs, self.n, self.depot = costs, costs.n, depot
        check_city(depot, self.n)
        if not (0 < ticks_per_distance < ldexp(1, 1023) and longest >= 0):
            raise ValueError("the scale of time must be positive")
        self.ticks_per_distance, self.longest = ticks_per_distance, longest
        self.units_per_tick = costs.scale / ticks_per_distance
        self.take_windows(earliest, latest, service)
        read_ints(ranks, self.rank, 0, 2**31 - 1, "the ranks")
        if self.rank.size() != <size_t>self.n:
            raise ValueError("every city needs a rank")
        self.take_pairs(pairs)
        if self.timed and costs.lookup == TABLE:
            self.table.resize(<size_t>self.n * self.n)
            for a in range(self.n):
                for b in range(self.n):
                    self.table[<size_t>a * self.n + b] = self.compute(a, b)

    def __reduce__(self):
        return Rules, self.arguments

    cdef int take_windows(self, earliest, latest, service) except -1:
        times = np.array([earliest, latest, service], dtype=np.int64)
        if times.shape != (3, self.n) or times.min() < 0 or (times[0] > times[1]).any():
            raise ValueError("every city needs a window and a service time")
        step = int(times[0].max()) + int(times[2].max()) + int(self.longest)
        if step * int(self.n) > LARGEST_TOTAL or times[1].max() > NEVER:
            raise ValueError("the times are too large")
        self.timed = times[1].min() < NEVER
        for city, (opens, closes, lasts) in enumerate(times.T.tolist()):
            self.alone.push_back(Summary(city, city, opens, closes, lasts, 0))
        return 0

    cdef int take_pairs(self, pairs) except -1:
        cdef vector[int] ends, order
        cdef int a, b
        cdef size_t i
        read_ints(pairs, ends, 0, self.n, "the precedences")
        self.successors.resize(self.n)
        self.predecessors.resize(self.n)
        for i in range(1, ends.size(), 2):
            a, b = ends[i - 1], ends[i]
            if a == self.depot or b == self.depot or self.rank[a] > self.rank[b]:
                raise ValueError(f"no route can visit {a} before {b}")
            self.successors[a].push_back(b)
            self.predecessors[b].push_back(a)
        order = [self.depot, *[a for a in range(self.n) if a != self.depot], self.depot]
        self.put_in_order(order)
        if order.size() <= <size_t>self.n:
            raise ValueError("the precedences form a cycle")
        return 0

    cdef tick_t compute(self, int a, int b) noexcept nogil:
        if max(a, b) >= self.costs.metric.n:
            return 0
        cdef double distance = self.costs.metric.between(a, b)
        if isinf(distance):  # Its cost keeps the search off a forbidden arc.
            return 0
        return <tick_t>min(max(distance, 0.0) * self.ticks_per_distance, <double>self.longest)

    cdef bint in_order(self, const vector[int]& order) noexcept nogil:
        cdef vector[char] seen = vector[char](self.n)
        cdef int place, city, other
        for place in range(1, self.n):
            city = order[place]
            if place > 1 and self.rank[order[place - 1]] > self.rank[city]:
                return False
            for other in self.predecessors[city]:
                if not seen[other]:
                    return False
            seen[city] = True
        return True

    cdef void put_in_order(self, vector[int]& order) noexcept nogil:
        cdef vector[int] given = order, waiting = vector[int](self.n)
        cdef vector[int64_t] priority = vector[int64_t](self.n)
        cdef priority_queue[int64_t] ready
        cdef int place, city, other
        for place in range(1, self.n):
            city = given[place]
            priority[city] = -(<int64_t>self.rank[city] * self.n + place)
            waiting[city] = self.predecessors[city].size()
            if waiting[city] == 0:
                ready.push(priority[city])
        order.resize(1)
        while not ready.empty():
            city = given[-ready.top() % self.n]
            ready.pop()
            order.push_back(city)
            for other in self.successors[city]:
                waiting[other] -= 1
                if waiting[other] == 0:
                    ready.push(priority[other])
        order.push_back(self.depot)
