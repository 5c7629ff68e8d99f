"""The AB-cycles of the edge assembly crossover (Nagata and Kobayashi, 2013).

The idea. Leave out the edges that parents A and B share. Every city then has as many edges of A
left as of B, so a walk that takes an edge of A and one of B in turn can always go on. When it
comes back to a city with the same parent's turn, the part in between is an AB-cycle. That is cut
off, and the walk goes on from there. Exchanging a cycle's A-edges for its B-edges leaves every
city with two edges, which is what offspring.pyx builds on.

Cities go by their position in A, so A's edges need no storage: ab_cycles.pxd explains the ports.
With asymmetric costs, a walk takes A's arcs forwards and B's backwards, so it has no choices.

Invariants:
  * An edge of one parent alone is in just one of three states: unused (`is_open` for A, `b_links`
    for B), on the trail, or in a stored cycle.
  * The trail leaves its even indices by an edge of A, and its odd ones by an edge of B.
  * A position is on the trail at most once with each parity, and `seen` says where. Between
    walks, `seen` is all -1.
  * Only positions in `starts` have unused edges, so only those need clearing for the next pair.
"""
cimport cython
from libcpp.algorithm cimport iter_swap

from metaheur_kernels.arrays cimport check_range

# Parents that differ in no more edges than this keep their children's data in the cache.
cdef int CACHED_EDGES = 1500


@cython.final
cdef class Layout:
    """A tour's arrays, for Cython callers."""

    cdef void read(self, Tour tour) noexcept nogil:
        """Point at the tour's own arrays if they are in order, and otherwise at copies."""
        cdef int i
        if tour.ring.plain and (tour.ring.heading > 0 or tour.costs.symmetric):
            self.order, self.place = tour.ring.order.data(), tour.ring.slot.data()
            return
        tour.ring.store(self.own_order)
        self.own_place.resize(tour.n)
        for i in range(tour.n):
            self.own_place[self.own_order[i]] = i
        self.order, self.place = self.own_order.data(), self.own_place.data()


cdef inline bint adjacent(int p, int q, int n, bint directed) noexcept nogil:
    """Whether A has the edge, or the arc, from position p to position q."""
    cdef int gap = q - p
    return gap == 1 or gap == 1 - n or (not directed and (gap == -1 or gap == n - 1))


@cython.final
cdef class AbCycles:
    """Cycles for Cython callers; Python reaches them through `eax`."""

    def __cinit__(self, Rng rng not None, int n, bint directed):
        check_range("n", n, 1, 2**30 - 1)
        self.rng, self.n, self.directed = rng, n, directed
        self.a, self.b = Layout(), Layout()
        self.is_open.assign(2 * n, False)
        self.b_links.assign(2 * n, -1)
        self.seen.assign(2 * n, -1)

    cdef void split(self, Tour first, Tour second, int wanted) noexcept nogil:
        cdef int i, j
        self.a.read(first)
        self.b.read(second)
        self.find_differences()
        self.ports.clear()
        self.bounds.assign(1, 0)
        # If there are many and all are wanted, they are taken along the tour. Each child then
        # works near the one before, on data that is still in the cache.
        cdef bint at_random = not CACHED_EDGES < self.distance <= wanted
        for i in range(<int>self.starts.size()):
            if self.count() >= wanted:
                break
            if at_random:
                j = i + self.rng.below(self.starts.size() - i)
                iter_swap(self.starts.begin() + i, self.starts.begin() + j)
            self.walk_from(self.starts[i], wanted)

    cdef void find_differences(self) noexcept nogil:
        """Pass along B, and mark as unused every edge that only one parent has."""
        cdef const int* place = self.a.place
        cdef const int* order = self.b.order
        cdef int i, n = self.n, after, here
        for here in self.starts:
            self.is_open[2 * here] = self.is_open[2 * here + 1] = False
            self.b_links[2 * here] = self.b_links[2 * here + 1] = -1
        self.starts.clear()
        self.distance = 0
        if n < 3:
            return
        cdef int before = place[order[n - 2]]
        cdef bint directed = self.directed
        here = place[order[n - 1]]
        for i in range(n):
            after = place[order[i]]
            # One test passes most cities: those inside a path that both parents have.
            if (here - before) * <long long>(after - here) != 1 or (directed and after < here):
                self.note_difference(before, here, after)
            before, here = here, after

    cdef void note_difference(self, int before, int here, int after) noexcept nogil:
        """Compare the edges at position `here`, which B reaches from `before` on to `after`."""
        cdef int n = self.n, left = across(2 * here, n) >> 1, right = across(2 * here + 1, n) >> 1
        if not adjacent(before, here, n, self.directed):
            self.b_links[2 * here] = before
        # With directions, a walk follows A's arcs forwards and B's backwards.
        if not self.directed and not adjacent(here, after, n, False):
            self.b_links[2 * here + 1] = after
        self.is_open[2 * here] = not self.directed and left != before and left != after
        self.is_open[2 * here + 1] = right != after and (self.directed or right != before)
        self.distance += self.is_open[2 * here + 1]
        self.starts.push_back(here)

    cdef void walk_from(self, int start, int wanted) noexcept nogil:
        """Take edges of A and of B in turn, and cut a cycle off whenever the trail closes."""
        cdef int here = start, index, earlier
        self.trail.assign(1, start)
        self.used.assign(1, -1)
        self.seen[2 * start] = 0
        while self.count() < wanted:
            index = self.trail.size()  # Where the next position will stand on the trail.
            if index == 1 and not (self.is_open[2 * here] or self.is_open[2 * here + 1]):
                break  # Back at the start, with no edge left there.
            here = self.follow_a(here) if index & 1 else self.follow_b(here)
            earlier = self.seen[2 * here + (index & 1)]
            if earlier >= 0:
                self.close_cycle(earlier)
            else:
                self.seen[2 * here + (index & 1)] = index
                self.trail.push_back(here)
        for index in range(<int>self.trail.size()):
            self.seen[2 * self.trail[index] + (index & 1)] = -1

    cdef int follow_a(self, int position) noexcept nogil:
        """Use up one of A's edges at a position, at random, and return its other end."""
        cdef int port = 2 * position
        if not self.is_open[port] or (self.is_open[port + 1] and self.rng.below(2)):
            port += 1
        cdef int arrival = across(port, self.n)
        self.is_open[port] = self.is_open[arrival] = False
        self.used[self.used.size() - 1] = port
        self.used.push_back(arrival)
        return arrival >> 1

    cdef int follow_b(self, int position) noexcept nogil:
        """The same for B."""
        cdef int link = 2 * position
        if self.b_links[link] < 0 or (self.b_links[link + 1] >= 0 and self.rng.below(2)):
            link += 1
        cdef int other = self.b_links[link]
        self.b_links[link] = -1
        if not self.directed:  # The edge is listed at its other end too.
            self.b_links[2 * other + (self.b_links[2 * other] != position)] = -1
        self.used.push_back(-1)  # The next edge of A names this port.
        return other

    cdef void close_cycle(self, int first) noexcept nogil:
        """Store the trail from index `first` on as a cycle, and walk on from there."""
        cdef int index, length = self.trail.size() - first
        for index in range(length):  # Beginning with an edge of A.
            self.ports.push_back(self.used[first + (first & 1) + index])
        self.bounds.push_back(self.ports.size())
        for index in range(first + 1, first + length):
            self.seen[2 * self.trail[index] + (index & 1)] = -1
        self.trail.resize(first + 1)
        self.used.resize(first + 1)
