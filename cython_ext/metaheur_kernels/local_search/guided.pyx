"""Many descents in one call, each of which trusts the edges of an earlier local optimum."""
cimport cython
from cpython.ref cimport PyObject
from libc.limits cimport LLONG_MIN
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.descent cimport Descent
from metaheur_kernels.operator cimport Operator
from metaheur_kernels.tour cimport Tour


@cython.final
cdef class GuidedDescent(Descent):
    """`GuidedDescent(costs, clock, candidates, descent)`: makes the moves of `descent`, sooner.

    Most of a descent's time goes to showing that good edges cannot be improved. So, as in LKH, no
    move begins by removing an edge of the guide, which is the local optimum before. A descent
    also ends when it reaches the guide's cost, as it has most likely come back to the guide.
    """

    cdef Descent moves
    cdef vector[int] guide  # The city after each.
    cdef cost_t guide_units

    def __cinit__(self, _costs, _clock, _candidates, Descent descent not None):
        if descent.costs is not self.costs:
            raise ValueError("the descent belongs to another problem")
        self.moves = descent
        self.forget()

    def __call__(self, Tour tour not None):
        self.descend([tour])

    def descend(self, tours):
        """Improve each of the tours. The first has no guide, and each guides the next."""
        cdef list listed = list(tours), operators = [self, self.moves]
        cdef vector[PyObject*] row
        cdef PyObject* tour
        if not listed:
            return
        lock(listed, operators)
        for each in listed:
            row.push_back(<PyObject*>each)
        with nogil:
            for tour in row:
                if self.clock.expired():
                    break
                self.apply(<Tour>tour)
                self.follow(<Tour>tour)
        self.finish(listed, operators)

    def iterate(self, Tour tour not None, Operator kick not None, long long count):
        """Kick a local optimum and descend, `count` times. Undo each turn that made it dearer."""
        cdef list operators = [self, self.moves, kick]
        lock([tour], operators)
        cdef int kept = tour.mark()
        with nogil:
            self.follow(tour)
            while count > 0 and not self.clock.expired():
                count -= 1
                kick.apply(tour)
                self.apply(tour)
                if tour.units <= self.guide_units:
                    tour.move_mark(kept)
                    self.follow(tour)
                else:
                    tour.go_back(kept)
        tour.release(kept)
        self.finish([tour], operators)

    cdef bint improve(self, Tour tour, int city, int side) noexcept nogil:
        if tour.units == self.guide_units or self.trusts(tour.neighbour(city, -side), city, side):
            return False
        return self.moves.improve(tour, city, side)

    cdef inline bint trusts(self, int a, int b, int side) noexcept nogil:
        """Whether the guide leads from `a` to `b` towards `side`, or has that edge."""
        if self.costs.symmetric:
            return self.guide[a] == b or self.guide[b] == a
        return self.guide[a] == b if side > 0 else self.guide[b] == a

    cdef void follow(self, Tour tour) noexcept nogil:
        cdef int city
        for city in range(tour.n):
            self.guide[city] = tour.after(city)
        self.guide_units = tour.units

    cdef void forget(self) noexcept nogil:
        self.guide.assign(self.costs.n, -1)
        self.guide_units = LLONG_MIN

    cdef int finish(self, list tours, list operators) except -1:
        self.forget()
        set_busy(tours, operators, False)
        return self.clock.check()


cdef int lock(list tours, list operators) except -1:
    cdef Operator operator
    for tour in tours:
        if not isinstance(tour, Tour):
            raise TypeError(f"expected a tour, not {type(tour).__name__}")
        for operator in operators:
            operator.check(tour)
    set_busy(tours, operators, True)
    return 0


cdef void set_busy(list tours, list operators, bint busy) noexcept:
    for tour in tours:
        (<Tour>tour).busy = busy
    for operator in operators:
        (<Operator>operator).busy = busy
