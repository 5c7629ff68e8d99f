"""A child of the edge assembly crossover: apply an E-set, then merge the subtours.

The idea (Nagata and Kobayashi, 2013). Parent A gives up its edges in some AB-cycles, the E-set,
and takes B's. Every city keeps two edges, but the result may be several subtours. The smallest is
merged into another by the cheapest 2-opt move, until one is left.

Most children are thrown away, so a child is never written out to be judged. It is A with a few
links changed. The edges taken from A cut it into segments, which are ranges of positions, and a
subtour is found by hopping from segment to segment. So a child costs what its changes cost.

    A:      0 1 2 | 3 4 5 | 6 7      `cuts` has the last port of each segment
    links:  2-6, 7-0 and 5-3         two subtours: 0 1 2 6 7, and 3 4 5

Invariants:
  * `link` pairs the ports off, and `length` has the cost of each pair at both its ports.
  * A port that is not in `moved` has its link and length of A, so `undo` restores A.
  * `change` is the cost of the links less the cost of A. (`add` leaves that sum to its caller.)
  * A merge may cut an edge inside a segment without adding to `cuts`. That is sound, as both parts
    end up in one subtour, and a segment is asked only which subtour it is in.
"""
cimport cython
from libc.string cimport memset
from libcpp.algorithm cimport lower_bound, sort, unique

from metaheur_kernels.eax.ab_cycles cimport across
from metaheur_kernels.candidates cimport Neighbour
from metaheur_kernels.costs cimport PLANE_NEAREST, Planar, nearest_units

# A merge is sought among this many cities at each end of a segment. Further in, it would seldom
# be better, and a child would cost time in proportion to the tour.
cdef int REACH = 100
# Penalties rank the candidates so well that a merge needs only the first few, and can look further.
cdef int PENALISED_PARTNERS = 5
cdef int PENALISED_REACH = 200


@cython.final
cdef class Offspring:
    """A child for Cython callers; Python reaches it through `eax`."""

    def __cinit__(self, Candidates near not None, Layout parent not None):
        cdef int port
        self.near, self.costs, self.parent, self.n = near, near.costs, parent, near.costs.n
        self.link.resize(2 * self.n)
        for port in range(2 * self.n):
            self.link[port] = across(port, self.n)
        self.length.resize(2 * self.n)
        self.parent_length.resize(2 * self.n)
        self.is_moved.assign(2 * self.n, False)
        self.segment.resize(2 * self.n)
        self.is_member.assign(self.n, False)
        self.shortcut.assign(2 * self.n, -1)
        self.list_partners()

    cdef void list_partners(self) noexcept nogil:
        cdef const Neighbour* lists = self.near.ranked()
        cdef int row, i, stop
        self.partner_bounds.push_back(0)
        for row in range(<int>self.near.bounds.size() - 1):
            stop = self.near.bounds[row + 1]
            if not self.near.pi.empty():
                stop = min(stop, self.near.bounds[row] + PENALISED_PARTNERS)
            for i in range(self.near.bounds[row], stop):
                self.partners.push_back(lists[i].city)
                self.partner_costs.push_back(
                    lists[i].cost if self.near.pi.empty() else self.costs.arc(row, lists[i].city)
                )
            self.partner_bounds.push_back(self.partners.size())

    # The links

    cdef void measure(self) noexcept nogil:
        cdef const int* order = self.parent.order
        cdef const Planar* plane = self.costs.plane.data()
        cdef cost_t* length = self.length.data()
        cdef double scale = self.costs.scale
        cdef int i, last = self.n - 1
        length[0] = length[2 * last + 1] = self.costs.arc(order[last], order[0])
        if self.costs.lookup != PLANE_NEAREST or self.costs.constrained:
            for i in range(last):
                length[2 * i + 1] = length[2 * i + 2] = self.costs.arc(order[i], order[i + 1])
            return
        for i in range(last):  # The commonest case, without the tests that `arc` makes each time.
            length[2 * i + 1] = length[2 * i + 2] = nearest_units(
                plane[order[i]], plane[order[i + 1]], scale
            )

    cdef void clear(self) noexcept nogil:
        self.undo(0)
        self.focus(NULL, 0)
        self.cuts.clear()
        self.change = 0

    cdef void undo(self, size_t kept) noexcept nogil:
        cdef int port
        while self.moved.size() > kept:
            port = self.moved.back()
            self.link[port], self.is_moved[port] = across(port, self.n), False
            self.length[port] = self.parent_length[port]
            self.moved.pop_back()

    cdef void join(self, int port, int other) noexcept nogil:
        cdef int end, i
        cdef cost_t length = self.edge(port, other)
        for i in range(2):
            end = other if i else port
            if not self.is_moved[end]:
                self.is_moved[end], self.parent_length[end] = True, self.length[end]
                self.moved.push_back(end)
            self.link[end], self.length[end] = port if i else other, length

    cdef void write(self, vector[int]& order) noexcept nogil:
        cdef int i, port = 1
        order.resize(self.n)
        for i in range(self.n):
            order[i] = self.city(port)
            port = self.link[port] ^ 1  # Arrive at one port of a city, and leave by the other.

    # The E-set, and its subtours

    cdef void take(self, AbCycles cycles, int cycle) noexcept nogil:
        cdef int i, first = cycles.bounds[cycle], stop = cycles.bounds[cycle + 1]
        cdef int leaving, arriving, previous = cycles.ports[stop - 1]
        for i in range(first, stop, 2):
            leaving, arriving = cycles.ports[i], cycles.ports[i + 1]
            self.cuts.push_back(leaving if leaving & 1 else arriving)
            self.join(leaving, previous)
            self.change += self.length[leaving] - self.parent_length[leaving]
            previous = arriving

    cdef bint merge_subtours(self, cost_t limit) noexcept nogil:
        cdef int smallest
        cdef Merge move
        if self.change >= limit:
            return False
        self.index_segments()
        self.find_subtours()
        for _ in range(<int>self.sizes.size() - 1):
            if self.change >= limit:  # A merge seldom saves anything.
                return False
            smallest = self.smallest_subtour()
            self.list_spans(smallest)
            self.mark_spans(True)
            move = self.best_merge(limit - self.change)
            self.mark_spans(False)
            if move.inner < 0:
                return False
            self.merge(smallest, move)
        return self.change < limit

    cdef void index_segments(self) noexcept nogil:
        sort(self.cuts.begin(), self.cuts.end())
        self.cuts.erase(unique(self.cuts.begin(), self.cuts.end()), self.cuts.end())
        cdef int i, count = self.cuts.size()
        for i in range(count):
            self.segment[self.cuts[i]] = i
            self.segment[across(self.cuts[i], self.n)] = i + 1 if i + 1 < count else 0

    cdef int first_port(self, int segment) noexcept nogil:
        """A segment begins just after the cut before it. Segment 0 wraps round."""
        return across(self.cuts[(segment or <int>self.cuts.size()) - 1], self.n)

    cdef int far_end(self, int port) noexcept nogil:
        """The port at the other end of the segment that ends at `port`."""
        return self.first_port(self.segment[port]) if port & 1 else self.cuts[self.segment[port]]

    cdef void find_subtours(self) noexcept nogil:
        """Give each segment its subtour, and each subtour its size."""
        cdef int i, here, port, size, first, last
        self.subtour.assign(self.cuts.size(), -1)
        self.sizes.clear()
        for i in range(<int>self.cuts.size()):
            size, port, here = 0, self.cuts[i], i
            while self.subtour[here] < 0:
                self.subtour[here] = self.sizes.size()
                first, last = self.first_port(here), self.cuts[here]
                size += (last + 1 - first) // 2 + (self.n if last < first else 0)
                port = self.link[first if port == last else last]
                here = self.segment[port]
            if size:
                self.sizes.push_back(size)

    cdef int smallest_subtour(self) noexcept nogil:
        cdef int i, smallest = -1
        for i in range(<int>self.sizes.size()):
            if self.sizes[i] and (smallest < 0 or self.sizes[i] < self.sizes[smallest]):
                smallest = i
        return smallest

    # Merging one subtour, whose cities are the members, into another

    cdef void list_spans(self, int subtour) noexcept nogil:
        cdef int i, first, stop
        self.spans.clear()
        for i in range(<int>self.cuts.size()):
            if self.subtour[i] == subtour:
                first, stop = self.first_port(i) >> 1, (self.cuts[i] >> 1) + 1
                if stop <= first:  # The segment wraps round.
                    self.spans.push_back(Span(first, self.n))
                    first = 0
                self.spans.push_back(Span(first, stop))

    cdef void mark_spans(self, bint value) noexcept nogil:
        cdef Span span
        for span in self.spans:
            memset(&self.is_member[span.first], value, span.stop - span.first)

    cdef Merge best_merge(self, cost_t limit) noexcept nogil:
        """The cheapest exchange of two edges that joins the members to another subtour."""
        cdef Merge best = Merge(limit, -1, -1)
        cdef int side, port, other, head, reach = REACH if self.near.pi.empty() else PENALISED_REACH
        cdef Span span
        for side in range(1, -1 if self.costs.symmetric else -2, -2):
            for span in self.spans:
                head = min(span.stop, span.first + reach)
                self.scan(&best, span.first, head, side)
                self.scan(&best, max(head, span.stop - reach), span.stop, side)
        for port in self.cuts:  # In a cluster, every candidate may be a member.
            other = across(port, self.n)
            if best.inner < 0 and self.is_member[port >> 1] != self.is_member[other >> 1]:
                if self.is_member[port >> 1]:
                    self.offer(&best, port >> 1, other >> 1, self.edge(port, other), 1)
                else:
                    self.offer(&best, other >> 1, port >> 1, self.edge(port, other), -1)
        return best

    cdef void scan(self, Merge* best, int first, int stop, int side) noexcept nogil:
        """Offer each candidate edge that leads from these positions to another subtour."""
        cdef const char* is_member = self.is_member.data()
        cdef const int* place = self.parent.place
        cdef const int* order = self.parent.order
        cdef const int* partners = self.partners.data()
        cdef const int* bounds = &self.partner_bounds[0 if side > 0 else self.near.incoming]
        cdef int a, c, i
        for a in range(first, stop):
            for i in range(bounds[order[a]], bounds[order[a] + 1]):
                c = place[partners[i]]
                if not is_member[c]:
                    self.offer(best, a, c, self.partner_costs[i], side)

    cdef void offer(self, Merge* best, int a, int c, cost_t joined, int side) noexcept nogil:
        """Try the four moves that join member `a` to outsider `c`, at the cost `joined`."""
        cdef int inner = 2 * a, outer = 2 * c, x, y
        cdef const cost_t* length = self.length.data()
        cdef cost_t change
        # If the other new edge is the shorter one, the move is found from its end.
        cdef cost_t hope = 2 * joined - max(length[inner], length[inner + 1])
        if hope - max(length[outer], length[outer + 1]) >= best.change:
            return
        if not self.costs.symmetric:
            self.offer_arcs(best, a, c, joined, side)
            return
        for x in range(inner, inner + 2):
            for y in range(outer, outer + 2):
                change = joined - length[x] - length[y]
                if change + joined < best.change:
                    change += self.costs.arc(self.city(self.link[x]), self.city(self.link[y]))
                    if change < best.change:
                        best[0] = Merge(change, x, y)

    cdef void offer_arcs(self, Merge* best, int a, int c, cost_t joined, int side) noexcept nogil:
        """With directions there is one such move: it must reverse nothing."""
        cdef int inner = 2 * a + (side > 0)
        cdef int outer = 2 * c + (side < 0)
        cdef cost_t change = joined - self.length[inner] - self.length[outer]
        change += self.edge(self.link[outer], self.link[inner])
        if change < best.change:
            best[0] = Merge(change, inner, outer)

    cdef void merge(self, int subtour, Merge move) noexcept nogil:
        """Make the move, and give the subtour's segments to the one that it joins."""
        cdef int i = lower_bound(self.cuts.begin(), self.cuts.end(), move.outer) - self.cuts.begin()
        cdef int target = self.subtour[i % self.cuts.size()]
        cdef int inner_mate = self.link[move.inner], outer_mate = self.link[move.outer]
        self.join(move.inner, move.outer)
        self.join(inner_mate, outer_mate)
        self.change += move.change
        self.sizes[target] += self.sizes[subtour]
        self.sizes[subtour] = 0
        for i in range(<int>self.subtour.size()):
            if self.subtour[i] == subtour:
                self.subtour[i] = target

    # Combining children. Each is one tour by itself, but two together may not be.

    cdef void expect(self, Join join) noexcept nogil:
        if join.port & 1:
            self.cuts.push_back(join.port)

    cdef void focus(self, const Join* joins, int count) noexcept nogil:
        cdef int i, port, entry, exit
        for port in self.focused:
            self.shortcut[port] = -1
        self.focused.clear()
        for i in range(count):
            port = joins[i].port
            if not self.is_moved[port] and self.shortcut[port] < 0:
                self.shortcut[port] = port  # A mark, until the walk below comes by.
                self.focused.push_back(port)
        entry = self.focused[0] if self.focused.size() else -1
        for _ in range(self.focused.size() // 2):
            exit = self.far_end(entry)
            while self.shortcut[exit] < 0:
                exit = self.far_end(self.link[exit])
            self.shortcut[entry], self.shortcut[exit] = exit, entry
            entry = self.link[exit]

    cdef bint add(self, const Join* joins, int count) noexcept nogil:
        cdef size_t kept = self.moved.size()
        cdef int i
        for i in range(count):
            if self.is_moved[joins[i].port]:
                return False
            if self.shortcut[joins[i].port] < 0:
                self.focus(joins, count)
        for i in range(count):
            if joins[i].port < joins[i].other:  # Each is listed from both its ends.
                self.join(joins[i].port, joins[i].other)
        if self.is_one_tour():
            return True
        self.undo(kept)
        return False

    cdef bint is_one_tour(self) noexcept nogil:
        """Whether a walk along the shortcuts passes every focused port before it comes back."""
        cdef int start = self.focused[0], port = self.link[self.shortcut[start]]
        cdef size_t passed = 2
        while port != start:
            port, passed = self.link[self.shortcut[port]], passed + 2
        return passed == self.focused.size()
