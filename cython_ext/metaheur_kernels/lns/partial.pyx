"""A tour with some cities taken out, for repairs to put them back."""
cimport cython
from libcpp.algorithm cimport rotate, sort

from metaheur_kernels.arrays cimport check_city
from metaheur_kernels.moves cimport apply_reconnection, reconnection_change

from operator import index


@cython.final
cdef class PartialTour:
    """A tour without some of its cities, for a repair that is written in Python.

    Insert each of the `removed` cities, and the tour takes the new order when the block ends.
    If that order would break a constraint that the tour keeps, the tour stays as it was.

        with PartialTour(tour, cities) as partial:
            for city in partial.removed:
                partial.insert(city, min(partial, key=lambda a: partial.insertion_cost(city, a)))
    """

    def __cinit__(self, Tour tour not None, cities=()):
        cdef int city
        self.costs = tour.costs
        self.links.assign(tour.n, Links(UNREAD, UNREAD, 0, 0))
        self.last_of.resize(tour.n)
        self.open(tour, cities)
        # Python code may change the tour meanwhile, so nothing is left to be read later.
        tour.ring.store(self.origin)
        for city in self.origin:
            self.of(city)

    cdef int open(self, Tour tour, cities) except -1:
        cdef vector[int] checked
        cdef int city
        if tour.costs is not self.costs:
            raise ValueError("the tour belongs to another problem than the operator")
        for each in map(index, cities):
            check_city(each, tour.n)
            checked.push_back(each)
        tour.check_idle()
        self.clear()
        self.tour = tour
        for city in checked:
            if self.has(city) and self.absent < tour.n - 1:
                self.links[city].after = ABSENT
                self.missing.push_back(city)
                self.absent += 1
        self.copied = self.missing
        for city in self.missing:
            if self.has(tour.before(city)):
                self.close_gap(tour.before(city))
        return 0

    cdef void close_gap(self, int tail) noexcept nogil:
        cdef int head = self.tour.after(tail)
        while not self.has(head):
            head = self.tour.after(head)
        self.gaps.push_back(tail)
        self.of(tail)
        self.of(head)
        self.join(tail, head)

    cdef void put(self, int city, int tail) noexcept nogil:
        cdef int head = self.of(tail).after
        self.of(head)
        self.join(tail, city)
        self.join(city, head)
        self.absent -= 1

    cdef void join(self, int tail, int head) noexcept nogil:
        self.links[tail].after, self.links[head].before = head, tail
        self.links[tail].cost_after = self.links[head].cost_before = self.costs.arc(tail, head)

    cdef void read(self, int city) noexcept nogil:
        cdef int head = self.tour.after(city), tail = self.tour.before(city)
        self.links[city] = Links(head, tail, self.costs.arc(city, head), self.costs.arc(tail, city))
        self.copied.push_back(city)

    cdef void write_back(self) noexcept nogil:
        if self.absent == 0:
            self.find_stretches()
            if not self.stretches.empty() and not (
                self.costs.penalty > 0
                and reconnection_change(self.tour, self.stretches) > self.costs.penalty // 2
            ):
                apply_reconnection(self.tour, self.stretches)
        self.clear()

    cdef void find_stretches(self) noexcept nogil:
        """Cut the tour where its links differ, and list the stretches in their new order."""
        cdef int i, city, first = 0, longest = 0, most = -1, length
        self.cuts.clear()
        self.stretches.clear()
        for city in self.copied:
            if self.links[city].after != self.tour.after(city):
                self.cuts.push_back(pair[int, int](self.tour.steps(0, city, 1), city))
        sort(self.cuts.begin(), self.cuts.end())
        cdef int count = self.cuts.size()
        for i in range(count):
            first = self.tour.after(self.cuts[i].second)
            self.last_of[first] = self.cuts[(i + 1) % count].second
        for i in range(count):
            self.stretches.push_back(Stretch(first, self.last_of[first], False))
            length = self.tour.steps(first, self.last_of[first], 1)
            if length > most:
                longest, most = i, length
            first = self.links[self.last_of[first]].after
        # The first stretch is the one that does not move.
        rotate(self.stretches.begin(), self.stretches.begin() + longest, self.stretches.end())

    cdef void clear(self) noexcept nogil:
        cdef int city
        for city in self.copied:
            self.links[city].after = UNREAD
        self.copied.clear()
        self.missing.clear()
        self.gaps.clear()
        self.absent = 0

    cdef int check_unchanged(self) except -1:
        cdef vector[int] order
        self.tour.check_idle()
        self.tour.ring.store(order)
        if self.origin.empty():
            raise RuntimeError("a partial tour can be used only once")
        if order != self.origin:
            raise RuntimeError("the tour was changed while some of its cities were out")
        return 0

    cdef int check_present(self, long long city) except -1:
        self.tour.check_idle()
        check_city(city, self.tour.n)
        if not self.has(city):
            raise ValueError(f"city {city} is out of the tour")
        return 0

    cdef int check_place(self, long long city, long long tail) except -1:
        self.check_present(tail)
        check_city(city, self.tour.n)
        if self.has(city):
            raise ValueError(f"city {city} is in the tour already")
        return 0

    @property
    def removed(self):
        """The cities that are out, in the order in which they were given."""
        return [city for city in self.missing if not self.has(city)]

    def __contains__(self, long long city):
        return 0 <= city < self.tour.n and self.has(city)

    def __iter__(self):
        """The cities that are in, by their numbers."""
        return iter([city for city in range(self.tour.n) if self.has(city)])

    def next(self, long long city):
        """Return the city after `city`."""
        self.check_present(city)
        return self.of(city).after

    def previous(self, long long city):
        """Return the city before `city`."""
        self.check_present(city)
        return self.of(city).before

    def insertion_cost(self, long long city, long long after):
        """Return what `insert` would add to the length."""
        self.check_place(city, after)
        return self.costs.to_distance(self.detour(city, after))

    def insert(self, long long city, long long after):
        """Put a city that is out just after one that is in."""
        self.check_place(city, after)
        self.put(city, after)

    def __enter__(self):
        return self

    def __exit__(self, kind, _error, _traceback):
        if kind is not None:
            return
        if self.absent:
            raise ValueError(f"the repair left out the cities {self.removed}")
        self.check_unchanged()
        self.origin.clear()
        self.write_back()
