"""The operators of the dual simple GA, and its whole local GA made of them."""
cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport partial_sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t, read_ints, read_permutation
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.costs cimport Costs
from metaheur_kernels.crossover cimport Crossover
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport Tour

ctypedef vector[int] Order

cdef int LONGEST_PATH = 2000  # Its distances are put in a table.


cdef void one_point(
    Order& head, Order& tail, int cut, Order& child, vector[char]& used
) noexcept nogil:
    """Keep `head` up to `cut`, and add the others in the order of `tail`."""
    cdef int i, length = head.size(), done = cut
    used.assign(length, False)
    child.resize(length + 1)  # One spare, so that the second loop needs no branch.
    for i in range(cut):
        child[i] = head[i]
        used[head[i]] = True
    for i in range(length):
        child[done] = tail[i]
        done += not used[tail[i]]
    child.pop_back()


cdef inline int draw_cut(Rng rng, int length) noexcept nogil:
    return 1 + rng.below(length - 1) if length > 1 else length


cdef void choose_survivors(vector[double]& costs, vector[int]& sources) noexcept nogil:
    """For each place, name the member that fills it: the 2 shortest replace the 4 longest."""
    cdef int i, count = costs.size(), longest = min(4, count // 2), shortest = min(2, longest)
    cdef vector[pair[double, int]] ranked = vector[pair[double, int]](count)
    cdef int best[2]
    sources.resize(count)
    for i in range(count):
        sources[i], ranked[i] = i, pair[double, int](costs[i], i)
    partial_sort(ranked.begin(), ranked.begin() + shortest, ranked.end())
    for i in range(shortest):
        best[i] = ranked[i].second
    for i in range(count):
        ranked[i].first = -ranked[i].first
    partial_sort(ranked.begin() + shortest, ranked.begin() + shortest + longest, ranked.end())
    for i in range(longest):
        sources[ranked[shortest + i].second] = best[i % shortest]


def survivors(vector[double] costs):
    """Return the indices that are left when the 2 shortest have replaced the 4 longest."""
    cdef vector[int] sources
    if any([cost != cost for cost in costs]):
        raise ValueError("a cost is NaN")
    choose_survivors(costs, sources)
    return sources


@cython.final
cdef class OnePoint(Crossover):
    """`OnePoint(costs, rng)`: the head of the first tour, then the order of the second."""

    cdef Order head, tail
    cdef vector[char] used

    cdef void cross(self, Tour first, Tour second) noexcept nogil:
        first.ring.store(self.head)
        second.ring.store(self.tail)
        one_point(self.head, self.tail, draw_cut(self.rng, first.n), self.order, self.used)


@cython.final
cdef class PathGA:
    """`PathGA(costs, clock, rng)`: a simple GA on a path with both ends fixed.

    An individual orders the path's inner cities, which are numbered from 0.
    """

    cdef Costs costs
    cdef Clock clock
    cdef Rng rng
    cdef bint busy
    cdef readonly int inner
    cdef vector[cost_t] table  # The inner cities, then one for both ends.
    cdef vector[char] used
    cdef Order first_child, second_child, best
    cdef vector[Order] members, chosen
    cdef vector[double] lengths, former_lengths  # Infinite until measured.
    cdef vector[int] sources

    def __cinit__(self, Costs costs not None, Clock clock not None, Rng rng not None):
        self.costs, self.clock, self.rng = costs, clock, rng
        self.table.resize(1)

    def load(self, path):
        """Work on this path of cities from now on."""
        cdef vector[int] cities
        cdef int a, b, inner
        read_ints(path, cities, 0, self.costs.n, "the path")
        check_range("the path's length", cities.size(), 2, LONGEST_PATH)
        self.check_idle()
        self.inner = inner = cities.size() - 2
        self.table.resize((inner + 1) * (inner + 1))
        for a in range(inner + 1):
            for b in range(inner + 1):
                self.table[a * (inner + 1) + b] = self.costs.arc(
                    cities[(a + 1) % (inner + 1)], cities[b + 1]
                )

    cdef double length(self, Order& order) noexcept nogil:
        cdef int city, width = self.inner + 1, previous = self.inner
        cdef cost_t units = 0
        for city in order:
            units += self.table[previous * width + city]
            previous = city
        return (units + self.table[previous * width + self.inner]) / self.costs.scale

    cdef bint cross(self, Order& a, Order& b) noexcept nogil:
        """Cross two members in place, and return whether that may have changed them."""
        cdef int cut = draw_cut(self.rng, self.inner)
        if a == b:
            return False
        one_point(a, b, cut, self.first_child, self.used)
        one_point(b, a, cut, self.second_child, self.used)
        a.swap(self.first_child)
        b.swap(self.second_child)
        return True

    cdef void exchange(self, Order& a) noexcept nogil:
        cdef int i, j
        if self.inner > 1:
            i = self.rng.below(self.inner)
            j = (i + 1 + self.rng.below(self.inner - 1)) % self.inner
            a[i], a[j] = a[j], a[i]

    cdef void generation(self, double crossover_rate, double mutation_rate) noexcept nogil:
        cdef int i, count = self.members.size()
        choose_survivors(self.lengths, self.sources)
        self.rng.mix(self.sources)
        self.former_lengths = self.lengths
        for i in range(count):
            self.chosen[i] = self.members[self.sources[i]]
            self.lengths[i] = self.former_lengths[self.sources[i]]
        self.members.swap(self.chosen)
        for i in range(1, count, 2):
            if self.rng.unit() < crossover_rate:
                if self.cross(self.members[i - 1], self.members[i]):
                    self.lengths[i - 1] = self.lengths[i] = INFINITY
        for i in range(count):
            if self.rng.unit() < mutation_rate:
                self.exchange(self.members[i])
                self.lengths[i] = INFINITY

    cdef double measure(self, double least) noexcept nogil:
        """Renew the lengths. Keep the best member if it beats `least`, and return the least."""
        cdef size_t i
        for i in range(self.members.size()):
            if self.lengths[i] == INFINITY:
                self.lengths[i] = self.length(self.members[i])
            if self.lengths[i] < least:
                least, self.best = self.lengths[i], self.members[i]
        return least

    def evolve(self, int size, bint shuffled, int generations, double crossing, double mutating):
        """Run the GA from the loaded path, and return the best order that it met."""
        cdef int i
        cdef double least
        check_range("population", size, 1, 100000)
        self.check_idle()
        self.best = range(self.inner)
        self.members.assign(size, self.best)
        self.chosen.resize(size)
        self.lengths.assign(size, INFINITY)
        self.busy = True
        with nogil:
            for i in range(1, size if shuffled else 0):
                self.rng.mix(self.members[i])
            least = self.measure(self.length(self.best))
            for _ in range(generations):
                if self.clock.expired():
                    break
                self.generation(crossing, mutating)
                least = self.measure(least)
        self.busy = False
        self.clock.check()
        return self.best

    # The same operators, one call at a time. As in DEAP, variation works in place.

    def evaluate(self, individual):
        """Return `(length,)` of the path in that order."""
        cdef Order order = self.read(individual)
        return (self.length(order),)

    def mate(self, first, second):
        """Cross two orders at one point."""
        cdef Order a = self.read(first), b = self.read(second)
        self.cross(a, b)
        first[:], second[:] = a, b
        return first, second

    def mutate(self, individual):
        """Exchange two cities."""
        cdef Order order = self.read(individual)
        self.exchange(order)
        individual[:] = order
        return (individual,)

    cdef Order read(self, individual) except *:
        cdef Order order
        read_permutation(individual, order, self.inner)
        self.check_idle()
        # Reading ran the caller's code, which may have loaded another path.
        check_range("the order's length", order.size(), self.inner, self.inner)
        return order

    cdef int check_idle(self) except -1:
        if self.busy:
            raise RuntimeError("the GA is in use; bind one for each thread")
        return 0
