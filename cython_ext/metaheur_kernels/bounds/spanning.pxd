cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.costs cimport Costs
from metaheur_kernels.geometry.kdtree cimport KdTree

cdef struct Edge:
    cost_t cost
    int a, b


# Minimum spanning trees of all cities but `hub`. An edge weighs `precision` times its cost,
# plus `pi` at both ends; `Edge.cost` leaves out the latter.
@cython.final
cdef class Spanner:
    cdef Costs costs
    cdef Clock clock
    cdef int hub
    cdef cost_t precision
    cdef vector[cost_t] pi
    cdef cost_t pi_limit
    cdef vector[Edge] tree

    cdef vector[int] part      # Disjoint sets: the trees so far.
    cdef vector[Edge] lightest  # For each of those, the best edge out of it, with its weight.
    cdef vector[Edge] crossing
    cdef vector[int] origin
    cdef KdTree boxes
    cdef vector[cost_t] box_pi  # The least in each box.
    cdef vector[int] box_part   # The tree that holds the whole box, or -1.

    cdef inline Edge edge(self, int a, int b) noexcept nogil:
        return Edge(self.costs.arc(a, b) * self.precision, a, b)

    cdef inline cost_t weight(self, Edge edge) noexcept nogil:
        return edge.cost + self.pi[edge.a] + self.pi[edge.b]

    # It is kept within limits, so that sums of penalties stay far from overflow.
    cdef inline void set_pi(self, int city, cost_t pi) noexcept nogil:
        self.pi[city] = max(-self.pi_limit, min(pi, self.pi_limit))

    cdef inline bint complete(self) noexcept nogil:
        return <int>self.tree.size() == self.costs.n - 2

    # The tree within a connected graph.
    cdef void span(self, const vector[Edge]& graph) noexcept nogil
    # The tree of the complete graph. It is not `complete` if the clock has expired meanwhile.
    cdef void span_all(self) noexcept nogil

    cdef void start(self) noexcept nogil
    cdef bint take(self, Edge edge) noexcept nogil
    cdef void span_densely(self) noexcept nogil
    cdef void span_in_space(self) noexcept nogil
    cdef void summarise(self, int box) noexcept nogil
    cdef cost_t least_weight(self, int city, int box) noexcept nogil
    cdef void search(self, int city, int box) noexcept nogil


# Penalties need finer units than whole-number costs have. This is the factor that has room.
cdef inline cost_t precision_for(Costs costs) noexcept nogil:
    cdef cost_t room = (<cost_t>1 << 58) // costs.penalty // (costs.n if costs.constrained else 4)
    return min(max(room, 1), 1024)
