"""GENI, which builds a tour by generalised insertions, and US, which improves one with them."""
cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t, int_array, read_permutation
from metaheur_kernels.candidates cimport Candidates, Neighbour
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.costs cimport Costs
from metaheur_kernels.construction.fragments cimport Fragments
from metaheur_kernels.geometry.kdtree cimport ANYWHERE, Hit, KdTree
from metaheur_kernels.operator cimport Operator
from metaheur_kernels.genius.stringing cimport Stringer
from metaheur_kernels.tour cimport Tour, tour_from

cdef int LARGEST_P = 50
# Scanning sees the constraints, and is the quicker way up to this size.
cdef int SCANNED_CITIES = 5000
# With backhauls, a neighbourhood also holds this many cities of each other group. Without them,
# the edges between groups would stay where the first few cities put them.
cdef int ACROSS_GROUPS = 2


cdef class Builder(Stringer):
    """Inserts cities in turn, and finds p-neighbourhoods by scanning those inserted."""

    cdef vector[int] inserted
    cdef int groups
    cdef vector[vector[Neighbour]] lists  # For each city, one a group.
    cdef vector[size_t] compared  # How many of `inserted` a city's lists have been offered.

    def __cinit__(self, Costs costs not None, int p):
        self.costs, self.p, self.groups = costs, p, max(costs.group_count, 1)
        self.lists.resize(<size_t>costs.n * self.groups)
        self.compared.resize(costs.n)

    cdef void note(self, int city) noexcept nogil:
        self.inserted.push_back(city)

    cdef void nearest(self, int city, vector[int]& out) noexcept nogil:
        cdef size_t i
        cdef int other, group
        cdef Neighbour each
        for i in range(self.compared[city], self.inserted.size()):
            other = self.inserted[i]
            if other != city:
                group = group_of(self.costs, other)
                keep_cheapest(
                    self.lists[city * self.groups + group],
                    Neighbour(self.costs.arc(city, other), other),
                    self.p if group == group_of(self.costs, city) else ACROSS_GROUPS,
                )
        self.compared[city] = self.inserted.size()
        out.clear()
        for group in range(self.groups):
            for each in self.lists[city * self.groups + group]:
                out.push_back(each.city)


cdef inline int group_of(Costs costs, int city) noexcept nogil:
    return costs.group[city] if costs.group_count else 0


cdef inline void keep_cheapest(vector[Neighbour]& kept, Neighbour new, int p) noexcept nogil:
    if <int>kept.size() < p:
        kept.push_back(new)
    elif new.cost >= kept.back().cost:
        return
    cdef size_t i = kept.size() - 1
    while i > 0 and kept[i - 1].cost > new.cost:
        kept[i] = kept[i - 1]
        i -= 1
    kept[i] = new


@cython.final
cdef class TreeBuilder(Builder):
    """Finds p-neighbourhoods in a k-d tree instead."""

    cdef KdTree tree
    cdef vector[int] entry_of

    def __cinit__(self, *_args):
        cdef int i, n = self.costs.n
        if self.costs.places.empty():
            raise ValueError("a cost matrix has no coordinates")
        self.entry_of = range(n)
        self.tree = KdTree(self.costs.metric.norm)
        self.tree.build(self.costs.places, self.entry_of)
        for i in range(n):
            self.entry_of[self.tree.entries[i].city] = i
            self.tree.remove(i)

    cdef void note(self, int city) noexcept nogil:
        self.tree.put_back(self.entry_of[city])

    cdef void nearest(self, int city, vector[int]& out) noexcept nogil:
        cdef Hit hit
        self.tree.query(self.costs.places[city], city, self.p, ANYWHERE)
        out.clear()
        for hit in self.tree.hits:
            out.push_back(self.tree.entries[hit.entry].city)


def geni(Costs costs not None, Clock clock not None, arrivals, int p, double seconds):
    """Return the order that GENI builds when the cities come as in `arrivals`.

    Those that are still waiting after `seconds` are joined on by nearest neighbour.
    """
    cdef vector[int] order
    cdef int done = 0
    cdef double deadline = clock.seconds() + seconds
    check_range("p", p, 1, LARGEST_P)
    read_permutation(arrivals, order, costs.n)
    if costs.n <= 3:
        return int_array(order)
    scanning = costs.n <= SCANNED_CITIES or costs.places.empty()
    cdef Builder builder = Builder(costs, p) if scanning else TreeBuilder(costs, p)
    builder.tour = tour_from(costs, order)
    builder.waiting_first, builder.waiting_last = order[3], order.back()
    with nogil:
        while done < costs.n and (done < 3 or not clock.expired() and clock.seconds() < deadline):
            if done >= 3:
                builder.insert()
            builder.note(order[done])
            done += 1
    clock.check()
    if done == costs.n:
        return builder.tour.to_array()
    return finish_quickly(builder, order[0], done)


cdef object finish_quickly(Builder builder, int start, int count):
    cdef Fragments paths = Fragments(builder.costs)
    cdef vector[int] order
    cdef int city = start
    with nogil:
        for _ in range(count - 1):
            paths.link(city, builder.step(city, 1))
            city = builder.step(city, 1)
        paths.join(start, order)
    return int_array(order)


@cython.final
cdef class Restringer(Stringer):
    """Finds p-neighbourhoods in candidate lists, as at most one city is off the tour."""

    cdef Candidates near

    cdef void nearest(self, int city, vector[int]& out) noexcept nogil:
        cdef int i, other, room = self.p
        cdef bint across
        out.clear()
        for i in range(self.near.start(city, 1), self.near.stop(city, 1)):
            other = self.near.items[i].city
            across = group_of(self.costs, other) != group_of(self.costs, city)
            if other != self.waiting_first and (across or room > 0):
                out.push_back(other)
                room -= not across


@cython.final
cdef class Unstringing(Operator):
    """`Unstringing(costs, clock, candidates, p)`: the US procedure.

    The candidates should be the p + 1 nearest. It takes each city out and puts it back, and
    goes on from the result even if that is longer. Each new best starts the sweep again, and
    a whole sweep without one ends it, at the best tour.
    """

    cdef Restringer moves
    cdef vector[int] last
    cdef readonly long long restrung  # How many times it has taken a city out and put it back.

    def __cinit__(self, _costs, _clock, Candidates candidates not None, int p):
        check_range("p", p, 1, LARGEST_P)
        if candidates.costs is not self.costs or not self.costs.symmetric:
            raise ValueError("US needs symmetric costs, and candidates of the same problem")
        self.moves = Restringer()
        self.moves.costs, self.moves.near, self.moves.p = self.costs, candidates, p

    cdef void apply(self, Tour tour) noexcept nogil:
        if tour.n < 4:
            return
        with gil:
            self.moves.tour = tour
        cdef int city = 0, best = tour.mark()
        cdef cost_t least = tour.units
        while city < tour.n and not self.clock.expired():
            if self.moves.near.stop(city, 1) > self.moves.near.start(city, 1):
                tour.units += self.moves.remove(city)
                tour.units += self.moves.insert()
                self.restrung += 1
            city += 1
            if tour.units < least:
                city, least = 0, tour.units
                tour.move_mark(best)
        tour.ring.store(self.last)
        tour.go_back(best)
        tour.release(best)

    def resume(self, Tour tour not None):
        """Give `tour` the order in which the latest sweep ended, rather than its best."""
        self.check(tour)
        if not self.last.empty():
            tour.replace(self.last)
