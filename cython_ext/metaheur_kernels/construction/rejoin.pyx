"""Operators that break a tour into paths, and join those by nearest neighbour."""
cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range
from metaheur_kernels.crossover cimport Crossover
from metaheur_kernels.construction.fragments cimport Fragments
from metaheur_kernels.kicks cimport Kick
from metaheur_kernels.tour cimport Tour

# DPX starts its walk again this often if it had to take a parent's edge.
cdef int WALKS = 8


cdef class Rejoining(Crossover):
    """The base of crossovers that keep the parents' common paths, and join them greedily."""

    cdef Fragments paths
    cdef vector[int] entries

    def __cinit__(self, *_args):
        self.paths = Fragments(self.costs)

    cdef void keep_common(self, Tour first, Tour second, bint same_way) noexcept nogil:
        cdef int city, after
        self.paths.clear()
        self.paths.link_fixed_edges()
        for city in range(first.n):
            after = first.after(city)
            if second.after(city) == after if same_way else second.joins(city, after):
                self.paths.link(city, after)
        self.entries.clear()
        for city in range(first.n):
            if self.paths.is_entry(city):
                self.entries.push_back(city)

    cdef void walk(self, vector[int]& order) noexcept nogil:
        self.paths.join(self.entries[self.rng.below(self.entries.size())], order)

    cdef void touch(self, Tour child) noexcept nogil:
        cdef int city
        for city in self.entries:
            child.touched.add(city)


@cython.final
cdef class CommonPaths(Rejoining):
    """`CommonPaths(costs, rng, insist)`: joins the common paths by nearest neighbour.

    That often rebuilds the second parent. With `insist` it then tries again: first keeping only
    the paths that both parents pass in the same direction, then avoiding that parent's edges.
    """

    cdef bint insist

    def __cinit__(self, _costs, _rng, bint insist):
        self.insist = insist

    cdef void cross(self, Tour first, Tour second) noexcept nogil:
        self.paths.shunned.clear()
        self.keep_common(first, second, False)
        self.walk(self.order)
        if self.insist and self.costs.symmetric and is_same(second, self.order):
            self.keep_common(first, second, True)
            self.walk(self.order)
        if self.insist and is_same(second, self.order):
            self.paths.shunned.assign(4 * first.n, -1)
            make_tabu(self.paths, second, 0)
            self.walk(self.order)


cdef bint is_same(Tour tour, vector[int]& order) noexcept nogil:
    cdef size_t i
    for i in range(1, order.size()):
        if not tour.joins(order[i - 1], order[i]):
            return False
    return True


@cython.final
cdef class DistancePreserving(Rejoining):
    """`DistancePreserving(costs, rng)`: the common paths, joined by edges of neither parent.

    Where every walk that it tries ends with only parental edges left, the one that takes the
    fewest of them is the child.
    """

    cdef vector[int] trial

    cdef void cross(self, Tour first, Tour second) noexcept nogil:
        cdef int taken, fewest = first.n + 1
        self.keep_common(first, second, False)
        self.paths.shunned.assign(4 * first.n, -1)
        make_tabu(self.paths, first, 0)
        make_tabu(self.paths, second, 2)
        for _ in range(WALKS):
            self.walk(self.trial)
            taken = edges_of_one(first, second, self.trial)
            if taken < fewest:
                fewest = taken
                self.order.swap(self.trial)
            if taken == 0:
                return


cdef void make_tabu(Fragments paths, Tour tour, int column) noexcept nogil:
    cdef int city
    for city in range(tour.n):
        paths.shunned[4 * city + column] = tour.after(city)
        if tour.costs.symmetric:
            paths.shunned[4 * city + column + 1] = tour.before(city)


cdef int edges_of_one(Tour first, Tour second, vector[int]& order) noexcept nogil:
    """Count the edges of `order` that one parent has and the other lacks."""
    cdef int city, previous = order.back(), count = 0
    for city in order:
        count += first.joins(previous, city) != second.joins(previous, city)
        previous = city
    return count


@cython.final
cdef class GreedyChange(Kick):
    """`GreedyChange(costs, clock, rng, fewest, most)`.

    Cuts from `fewest` to `most` random edges, and joins the paths greedily by other edges.
    """

    cdef int fewest, most
    cdef Fragments paths
    cdef vector[int] order
    cdef vector[char] is_cut

    def __cinit__(self, _costs, _clock, _rng, int fewest, int most):
        check_range("fewest", fewest, 2, 10000)
        check_range("most", most, fewest, 10000)
        self.fewest, self.most = fewest, most
        self.paths = Fragments(self.costs)

    cdef void apply(self, Tour tour) noexcept nogil:
        cdef int city, count = self.fewest + self.rng.below(self.most - self.fewest + 1)
        self.choose_cuts(tour, min(count, tour.n))
        if self.cuts.empty():
            return
        self.is_cut.assign(tour.n, False)
        for city in self.cuts:
            self.is_cut[city] = True
        self.paths.clear()
        for city in range(tour.n):
            if not self.is_cut[city]:
                self.paths.link(city, tour.after(city))
        self.paths.shunned.assign(4 * tour.n, -1)
        make_tabu(self.paths, tour, 0)
        self.paths.join(tour.after(self.cuts[0]), self.order)
        tour.replace(self.order)
