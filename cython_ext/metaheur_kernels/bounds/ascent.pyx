"""A quick subgradient ascent, whose penalties guide a search (Held and Karp, 1971).

A city's penalty rises while it has more than two edges in the lightest spanning tree, and falls
while it has one. That makes the tree more like a tour, and its light edges likelier to be right.

one_tree.pyx wants a true bound, and takes hundreds of steps. Here twenty must do. So the graph is
small and never checked, and each city steps by its own scale, which suits clusters and gaps alike.
"""
cimport cython
from libc.math cimport pow
from libc.stdint cimport INT64_MIN
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t
from metaheur_kernels.bounds.spanning cimport Edge, Spanner, precision_for
from metaheur_kernels.candidates cimport Candidates
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.costs cimport Costs

# The first and the last step, as shares of a city's scale, and how much of a step carries over.
cdef double QUICK_FIRST_STEP = 0.2
cdef double QUICK_LAST_STEP = 0.01
cdef double QUICK_MOMENTUM = 0.5
# The graph has this many of each city's candidates, and what else connects it.
cdef int GRAPH_CANDIDATES = 5
# A city's scale is the mean cost of this many.
cdef int SCALE_CANDIDATES = 4


def penalised(Candidates near not None, Clock clock not None, int steps):
    """Return these lists with penalties, after `steps` steps or when the clock expires."""
    if not near.costs.symmetric:
        raise ValueError("penalties need symmetric costs")
    check_range("steps", steps, 0, 10**9)
    cdef _Ascent ascent = _Ascent(near)
    with nogil:
        ascent.climb(clock, steps)
    clock.check()
    return near.penalised(ascent.best_pi, ascent.spanner.precision)


@cython.final
cdef class _Ascent:
    cdef Costs costs
    cdef Candidates near
    cdef Spanner spanner
    cdef vector[Edge] graph
    cdef vector[double] scale, velocity
    cdef vector[int] excess  # Each city's degree in the tree, less 2.
    cdef vector[cost_t] best_pi

    def __cinit__(self, Candidates near not None):
        self.costs, self.near = near.costs, near
        # A path's extra city would draw every edge to itself, so it stays out as the hub.
        self.spanner = Spanner(self.costs, self.costs.metric.n, precision_for(self.costs))
        self.best_pi = self.spanner.pi
        self.velocity.assign(self.costs.n, 0)

    cdef void climb(self, Clock clock, int steps) noexcept nogil:
        cdef cost_t weight, best = INT64_MIN
        cdef int step
        cdef double done
        self.choose_graph()
        self.choose_scales()
        for step in range(steps + 1):
            if clock.expired():
                break
            weight = self.weigh()
            if weight > best:
                best, self.best_pi = weight, self.spanner.pi
            done = step / <double>max(steps, 1)
            self.move(QUICK_FIRST_STEP * pow(QUICK_LAST_STEP / QUICK_FIRST_STEP, done))

    cdef void choose_graph(self) noexcept nogil:
        cdef Edge edge
        self.list_edges(self.costs.n)
        self.spanner.span(self.graph)
        self.list_edges(GRAPH_CANDIDATES)
        for edge in self.spanner.tree:
            if not self.near.lists(edge.a, edge.b, GRAPH_CANDIDATES):
                self.graph.push_back(edge)

    cdef void list_edges(self, int width) noexcept nogil:
        """Make the graph of each city's first `width` candidates, with every edge once."""
        cdef int city, other, i, start, hub = self.spanner.hub
        self.graph.clear()
        for city in range(hub):
            start = self.near.start(city, 1)
            for i in range(start, start + min(width, self.near.stop(city, 1) - start)):
                other = self.near.items[i].city
                if other != hub and (city < other or not self.near.lists(other, city, width)):
                    self.graph.push_back(
                        Edge(self.near.items[i].cost * self.spanner.precision, city, other)
                    )

    cdef void choose_scales(self) noexcept nogil:
        cdef int city, i, count
        cdef cost_t cost
        cdef double total
        self.scale.assign(self.costs.n, 0)
        for city in range(self.spanner.hub):
            total, count = 0, 0
            for i in range(self.near.start(city, 1), self.near.stop(city, 1)):
                cost = self.near.items[i].cost
                # Fixed and forbidden edges say nothing of the distances here.
                if count < SCALE_CANDIDATES and 0 < cost < self.costs.penalty // 2:
                    total, count = total + cost, count + 1
            self.scale[city] = total / max(count, 1) * self.spanner.precision

    cdef cost_t weigh(self) noexcept nogil:
        """Set `excess` by the lightest tree. Return its weight, less twice the penalties."""
        cdef cost_t total = 0
        cdef Edge edge
        cdef int city
        self.spanner.span(self.graph)
        self.excess.assign(self.costs.n, -2)
        for edge in self.spanner.tree:
            total += edge.cost
            self.excess[edge.a] += 1
            self.excess[edge.b] += 1
        for city in range(self.costs.n):
            total += self.excess[city] * self.spanner.pi[city]
        return total

    cdef void move(self, double step) noexcept nogil:
        cdef int city
        cdef cost_t change
        for city in range(self.costs.n):
            self.velocity[city] = QUICK_MOMENTUM * self.velocity[city] + self.excess[city]
            change = <cost_t>(step * self.scale[city] * self.velocity[city])
            self.spanner.set_pi(city, self.spanner.pi[city] + change)
