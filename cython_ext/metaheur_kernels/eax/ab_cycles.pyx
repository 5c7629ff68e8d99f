"""The AB-cycles of the edge assembly crossover (Nagata and Kobayashi, 2013)."""
cimport cython


@cython.final
cdef class Layout:
    """A tour's arrays, for Cython callers."""

    cdef void read(self, Tour tour) noexcept nogil:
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
    cdef int gap = q - p
    return gap == 1 or gap == 1 - n or (not directed and (gap == -1 or gap == n - 1))


@cython.final
cdef class AbCycles:
    """Cycles for Cython callers; Python reaches them through `eax`."""

    def __cinit__(self, Rng rng not None, int n, bint directed):
        self.rng, self.n, self.directed = rng, n, directed
        self.a, self.b = Layout(), Layout()
        self.is_open.assign(2 * n, False)
        self.b_links.assign(2 * n, -1)
        self.seen.assign(2 * n, -1)

    cdef void split(self, Tour first, Tour second, int wanted) noexcept nogil:
        cdef int i, j, start
        self.a.read(first)
        self.b.read(second)
        self.find_differences()
        self.ports.clear()
        self.bounds.assign(1, 0)
        for i in range(<int>self.starts.size()):
            if self.count() >= wanted:
                break
            j = i + self.rng.below(self.starts.size() - i)
            start = self.starts[j]
            self.starts[j] = self.starts[i]
            self.starts[i] = start
            self.walk_from(start, wanted)

    cdef void find_differences(self) noexcept nogil:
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
        cdef int here = start, index
        self.trail.assign(1, start)
        self.used.assign(1, -1)
        self.seen[2 * start] = 0
        while self.count() < wanted:
            index = self.trail.size()
            if index == 1 and not (self.is_open[2 * here] or self.is_open[2 * here + 1]):
                break
            here = self.follow_a(here) if index & 1 else self.follow_b(here)
            if self.seen[2 * here + (index & 1)] >= 0:
                self.close_cycle(self.seen[2 * here + (index & 1)])
            else:
                self.seen[2 * here + (index & 1)] = index
                self.trail.push_back(here)
        for index in range(<int>self.trail.size()):
            self.seen[2 * self.trail[index] + (index & 1)] = -1

    cdef int follow_a(self, int position) noexcept nogil:
        cdef int port = 2 * position
        if not self.is_open[port] or (self.is_open[port + 1] and self.rng.below(2)):
            port += 1
        cdef int arrival = across(port, self.n)
        self.is_open[port] = self.is_open[arrival] = False
        self.used[self.used.size() - 1] = port
        self.used.push_back(arrival)
        return arrival >> 1

    cdef int follow_b(self, int position) noexcept nogil:
        cdef int link = 2 * position
        if self.b_links[link] < 0 or (self.b_links[link + 1] >= 0 and self.rng.below(2)):
            link += 1
        cdef int other = self.b_links[link]
        self.b_links[link] = -1
        if not self.directed:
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
