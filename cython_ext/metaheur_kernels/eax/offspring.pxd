cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.eax.ab_cycles cimport AbCycles, Layout
from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.candidates cimport Candidates
from metaheur_kernels.costs cimport Costs

# A port, and the port that a child joins it to.
cdef struct Join:
    int port, other

# The positions from `first` up to, but without, `stop`.
cdef struct Span:
    int first, stop

# A 2-opt move between two subtours. The ports that lose their partners are joined too.
cdef struct Merge:
    cost_t change
    int inner, outer  # The ports to join, in the subtour and outside it.


# A child, held as its difference from parent A, so that its cost is that of the difference.
# Positions and ports are as in ab_cycles.pxd. The edges taken from A cut it into segments.
@cython.final
cdef class Offspring:
    cdef Costs costs
    cdef Candidates near
    cdef Layout parent
    cdef int n
    cdef cost_t change         # The child's cost less the parent's.
    cdef vector[int] link      # For each port, the port that it is joined to.
    cdef vector[cost_t] length  # For each port, the cost of that edge.
    cdef vector[cost_t] parent_length
    cdef vector[int] moved     # The ports whose links were set.
    cdef vector[char] is_moved

    cdef vector[int] cuts      # The last port of each segment, rising.
    cdef vector[int] segment   # For a port at the end of a segment, its index in `cuts`.
    cdef vector[int] subtour   # For each segment.
    cdef vector[int] sizes     # For each subtour, its cities, or 0 once it is merged away.
    cdef vector[Span] spans    # The positions of the subtour that is being merged.
    cdef vector[char] is_member  # By position.

    # The candidates that a merge may add. Their costs lie apart, as a scan needs few of those.
    cdef vector[int] partners, partner_bounds
    cdef vector[cost_t] partner_costs

    cdef vector[int] focused   # The ports that `add` is about to move.
    cdef vector[int] shortcut  # For each of those, the next one along the tour; for others -1.

    cdef inline int city(self, int port) noexcept nogil:
        return self.parent.order[port >> 1]

    # The cost of the edge that would join two ports. An arc leaves by an odd port.
    cdef inline cost_t edge(self, int port, int other) noexcept nogil:
        return self.costs.along(self.city(port), self.city(other), 2 * (port & 1) - 1)

    # Call when `parent` has been read anew, and before `take`.
    cdef void measure(self) noexcept nogil
    # Make the child the parent again.
    cdef void clear(self) noexcept nogil
    # Give all but the first `kept` of `moved` their links in the parent.
    cdef void undo(self, size_t kept) noexcept nogil
    # To combine children of one parent: after `clear`, `expect` the joins of all of them, call
    # `index_segments`, and then `add` each. That fails if it does not fit with those before.
    cdef void expect(self, Join join) noexcept nogil
    cdef void index_segments(self) noexcept nogil
    cdef bint add(self, const Join* joins, int count) noexcept nogil
    # Announce the joins of the next few calls of `add`, which then look at those alone.
    cdef void focus(self, const Join* joins, int count) noexcept nogil
    # Exchange A's edges in a cycle for B's. This may leave subtours.
    cdef void take(self, AbCycles cycles, int cycle) noexcept nogil
    # Join the subtours into one. Gives up, with False, once `change` cannot stay below `limit`.
    cdef bint merge_subtours(self, cost_t limit) noexcept nogil
    cdef void join(self, int port, int other) noexcept nogil
    cdef void write(self, vector[int]& order) noexcept nogil

    cdef void list_partners(self) noexcept nogil
    cdef int first_port(self, int segment) noexcept nogil
    cdef int far_end(self, int port) noexcept nogil
    cdef bint is_one_tour(self) noexcept nogil
    cdef int smallest_subtour(self) noexcept nogil
    cdef void find_subtours(self) noexcept nogil
    cdef void list_spans(self, int subtour) noexcept nogil
    cdef void mark_spans(self, bint value) noexcept nogil
    cdef void scan(self, Merge* best, int first, int stop, int side) noexcept nogil
    cdef Merge best_merge(self, cost_t limit) noexcept nogil
    cdef void offer_arcs(self, Merge* best, int a, int c, cost_t joined, int side) noexcept nogil
    cdef void offer(self, Merge* best, int a, int c, cost_t joined, int side) noexcept nogil
    cdef void merge(self, int subtour, Merge move) noexcept nogil

    # A released name.
    cdef inline bint mend(self, cost_t limit) noexcept nogil:
        return self.merge_subtours(limit)
