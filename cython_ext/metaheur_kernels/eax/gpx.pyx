"""The partition crossover, GPX (Whitley, Hains and Howe, 2009)."""
cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.crossover cimport Crossover
from metaheur_kernels.construction.fragments cimport Fragments
from metaheur_kernels.structures.sets cimport find_set
from metaheur_kernels.tour cimport Tour


@cython.final
cdef class Partition(Crossover):
    """`Partition(costs, rng)`: the child is never worse than either parent.

    The edges in which the parents differ fall into connected parts. A part can be taken from
    either parent if both enter and leave it at the same pairs of cities. The other parts come
    together from one.
    """

    cdef vector[int] part  # For each city, a set; it is alone where the parents agree.
    cdef vector[char] differs, entangled
    cdef vector[int] first_exits, second_exits, visits
    cdef vector[cost_t] saving  # For each part, what the first parent's edges save.
    cdef Fragments paths

    def __cinit__(self, *_args):
        self.paths = Fragments(self.costs)

    cdef void cross(self, Tour first, Tour second) noexcept nogil:
        cdef int city
        self.find_parts(first, second)
        self.pair_ends(first, self.first_exits)
        self.pair_ends(second, self.second_exits)
        self.entangled.assign(first.n, False)
        for city in range(first.n):
            if self.first_exits[city] != self.second_exits[city]:
                self.entangled[self.part[city]] = True
        self.saving.assign(first.n + 1, 0)
        self.weigh(first, second, -1)
        self.weigh(second, first, 1)
        self.paths.clear()
        for city in range(first.n):
            if self.saving[self.group(city)] > 0 or second.joins(city, first.after(city)):
                self.paths.link(city, first.after(city))
            if self.saving[self.group(city)] <= 0 and not first.joins(city, second.after(city)):
                self.paths.link(city, second.after(city))
        self.paths.join(0, self.order)

    cdef inline int group(self, int city) noexcept nogil:
        return self.costs.n if self.entangled[self.part[city]] else self.part[city]

    cdef void find_parts(self, Tour first, Tour second) noexcept nogil:
        cdef int city
        self.part.resize(first.n)
        self.differs.assign(first.n, False)
        for city in range(first.n):
            self.part[city] = city
        self.unite(first, second)
        self.unite(second, first)
        for city in range(first.n):
            self.part[city] = find_set(self.part, city)

    cdef void unite(self, Tour tour, Tour other) noexcept nogil:
        cdef int city, after, root
        for city in range(tour.n):
            after = tour.after(city)
            if not other.joins(city, after):
                self.differs[city] = self.differs[after] = True
                root = find_set(self.part, after)
                self.part[find_set(self.part, city)] = root

    cdef void pair_ends(self, Tour tour, vector[int]& exits) noexcept nogil:
        """For each city where the tour enters a part, note where it leaves for another."""
        cdef int i, city = 0, entry = -1, first = 0
        exits.assign(tour.n, -1)
        self.visits.clear()
        for _ in range(tour.n):
            if self.differs[city]:
                self.visits.push_back(city)
            city = tour.after(city)
        cdef int count = self.visits.size()
        while first < count and self.part[self.visits[first]] == self.part[self.visits.back()]:
            first += 1
        for i in range(first, first + count if first < count else 0):
            city = self.visits[i % count]
            entry = city if entry < 0 else entry
            if self.part[self.visits[(i + 1) % count]] != self.part[city]:
                exits[entry] = city
                if self.costs.symmetric:
                    exits[city] = entry
                entry = -1

    cdef void weigh(self, Tour tour, Tour other, int sign) noexcept nogil:
        cdef int city
        for city in range(tour.n):
            if not other.joins(city, tour.after(city)):
                self.saving[self.group(city)] += sign * self.costs.arc(city, tour.after(city))
