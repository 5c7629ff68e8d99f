"""The mutable tour that TSP searches work on."""
cimport cython
from libc.stdint cimport int64_t

from metaheur_kernels.arrays cimport check_city, int_array, read_ints, read_permutation

from zlib import crc32

cdef int COMMITTED = 0  # The first mark is the one that `commit` and `rollback` use.
# Passed in place of an order by callers that fill the tour themselves.
cdef object NO_ORDER = object()


def reader_key(str name not None):
    """Return the number under which the local search `name` reads a tour's touched cities."""
    return crc32(name.encode())


cdef void fill_tour(Tour tour, const vector[int]& order) noexcept nogil:
    tour.ring.load(order)
    tour.units = tour.costs.cycle(order)
    tour.mark()


@cython.final
@cython.no_gc
cdef class Tour(Lockable):
    """A cycle through the cities that keeps its cost current and can undo its changes.

    It reads as a sequence that starts at city 0. Make one with `problem.solution(route)`.
    """

    def __cinit__(self, Costs costs not None, order):
        cdef vector[int] cities
        self.costs = costs
        self.n = costs.n
        self.ring = Ring()
        self.journal = Journal(self.ring)
        self.touched = TouchLog(self.n)
        if order is not NO_ORDER:
            read_permutation(order, cities, self.n)
            fill_tour(self, cities)

    @staticmethod
    cdef Tour from_order(Costs costs, const vector[int]& order):
        cdef Tour tour = Tour(costs, NO_ORDER)
        fill_tour(tour, order)
        return tour

    cdef void flip(self, int a, int b, int side) noexcept nogil:
        if side < 0:
            a, b = b, a
        self.touched.add(self.before(a))
        self.touched.add(a)
        self.touched.add(b)
        self.touched.add(self.after(b))
        self.ring.reverse(a, b)
        self.journal.record(a, b)

    cdef void replace(self, const vector[int]& order) noexcept nogil:
        cdef int city, previous = order[self.n - 1]
        cdef size_t i
        for i in range(order.size()):
            city = order[i]
            if not self.joins(previous, city):
                self.touched.add(previous)
                self.touched.add(city)
            previous = city
        self.journal.detach()
        self.ring.load(order)
        self.units = self.costs.cycle(order)

    cdef int mark(self) noexcept nogil:
        cdef int mark = self.journal.new_mark()
        self.move_mark(mark)
        return mark

    cdef void move_mark(self, int mark) noexcept nogil:
        self.journal.place(mark)
        self.journal.marks[mark].units = self.units
        self.touched.save(self.journal.marks[mark].cursors)

    cdef void go_back(self, int mark) noexcept nogil:
        self.journal.go_back(mark)
        self.units = self.journal.marks[mark].units
        self.touched.restore(self.journal.marks[mark].cursors)

    cdef void release(self, int mark) noexcept nogil:
        self.journal.marks[mark].alive = False

    @property
    def cost(self):
        """The tour's length, plus a large penalty for each constraint that it breaks."""
        return self.costs.to_distance(self.units - self.costs.offset)

    @property
    def violation(self):
        """How many penalties its cost holds: 0 if the tour keeps every constraint."""
        return self.costs.broken(self.units)

    @property
    def feasible(self):
        """Whether `violation` is 0."""
        return self.violation == 0

    def next(self, long long city):
        """Return the city after `city`."""
        self.check_idle()
        check_city(city, self.n)
        return self.after(city)

    def previous(self, long long city):
        """Return the city before `city`."""
        self.check_idle()
        check_city(city, self.n)
        return self.before(city)

    def index(self, long long city):
        """Return how many steps lead from city 0 to `city`."""
        self.check_idle()
        check_city(city, self.n)
        return self.steps(0, city, 1)

    def distance(self, Tour other not None):
        """Return how many edges of this tour the other lacks."""
        cdef int city, count = 0
        if other.costs is not self.costs:
            raise ValueError("the tours belong to different problems")
        self.check_idle()
        other.check_idle()
        for city in range(self.n):
            count += not other.joins(city, self.after(city))
        return count

    def to_array(self):
        """Return the cities in order, from city 0, as a new array."""
        cdef vector[int] cities
        self.check_idle()
        self.ring.store(cities)
        return int_array(cities)

    def __array__(self, dtype=None, copy=None):
        return self.to_array() if dtype is None else self.to_array().astype(dtype)

    def __len__(self):
        return self.n

    def __iter__(self):
        return iter(self.to_array().tolist())

    def __getitem__(self, index):
        if isinstance(index, slice):
            return self.to_array()[index].tolist()
        cdef int steps = range(self.n)[index]
        self.check_idle()
        return self.ring.advance(0, steps)

    def __repr__(self):
        return f"<Tour of {self.n} cities, cost {self.cost}>"

    def __reduce__(self):
        return Tour, (self.costs, self.to_array())

    def __copy__(self):
        return self.copy()

    def __deepcopy__(self, memo):
        return self.copy()  # The costs never change, so copies share them.

    cpdef Tour copy(self):
        """Return an independent tour in the same state, committed."""
        cdef Tour twin = Tour(self.costs, NO_ORDER)
        self.check_idle()
        twin.ring.copy_from(self.ring)
        twin.touched.copy_from(self.touched)
        twin.units = self.units
        twin.mark()
        return twin

    def assign(self, order):
        """Take on another order of the cities. Only those whose edges differ are touched."""
        cdef vector[int] cities
        read_permutation(order, cities, self.n)
        self.check_idle()
        self.replace(cities)

    def commit(self):
        """Make the present state the one that `rollback` returns to."""
        self.check_idle()
        self.move_mark(COMMITTED)

    def rollback(self):
        """Undo every change since the last `commit`, or since the tour was made."""
        self.check_idle()
        self.go_back(COMMITTED)

    def snapshot(self):
        """Remember the present state, in O(1), for `restore` or for a later `copy`."""
        return Snapshot(self)

    def restore(self, state not None):
        """Take on the state of a snapshot, or of another tour."""
        self.check_idle()
        if not isinstance(state, Snapshot):
            self.assign(state)
        elif (<Snapshot>state).tour is self:
            self.go_back((<Snapshot>state).mark)
        else:
            self.assign(state.copy())

    def touch(self, cities):
        """Make local searches look at `cities` again."""
        cdef vector[int] checked
        cdef int city
        read_ints(cities, checked, 0, self.n, "cities")
        self.check_idle()
        for city in checked:
            self.touched.add(city)

    def take_touched(self, str reader not None):
        """Return the cities touched since `reader` last asked: at first, all of them."""
        cdef vector[int] cities
        cdef int64_t key = reader_key(reader)
        self.check_idle()
        return list(dict.fromkeys(cities)) if self.touched.read(key, cities) else list(self)


@cython.final
@cython.no_gc
cdef class Snapshot:
    """A past state of a tour. It is written out only if the tour moves far from it."""

    cdef Tour tour
    cdef int mark
    cdef readonly object cost, violation

    def __cinit__(self, Tour tour not None):
        tour.check_idle()
        self.cost, self.violation = tour.cost, tour.violation
        self.mark = tour.mark()
        self.tour = tour

    def __dealloc__(self):
        # A kernel in another thread may be growing the marks; then this one stays unused.
        if self.tour is not None and not self.tour.busy:
            self.tour.release(self.mark)

    def copy(self):
        """Return a new tour in the remembered state."""
        cdef Journal journal = self.tour.journal
        cdef Ring ring = Ring()
        cdef vector[int] order
        cdef int i, at = journal.marks[self.mark].at
        self.tour.check_idle()
        if at < 0:
            return tour_from(self.tour.costs, journal.marks[self.mark].order)
        # The reversals are undone on a ring apart. Listeners ask at times that the clock decides,
        # and a trace of that in the tour would keep a seed from repeating a run.
        journal.ring.store(order)
        if at < <int>journal.reversals.size():
            ring.load(order)
            for i in range(<int>journal.reversals.size() - 1, at - 1, -1):
                ring.reverse(journal.reversals[i].b, journal.reversals[i].a)
            ring.store(order)
        return tour_from(self.tour.costs, order)
