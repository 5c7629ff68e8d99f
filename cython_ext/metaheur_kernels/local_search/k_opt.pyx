"""2-opt, Or-opt and 3-opt on candidate lists. Each takes the best move at an edge."""
cimport cython

from metaheur_kernels.arrays cimport check_range, cost_t
from metaheur_kernels.descent cimport Descent
from metaheur_kernels.moves cimport Stretch, apply_or_opt
from metaheur_kernels.local_search.steps cimport FLIP, SWAP, TWIST, Step, make_step
from metaheur_kernels.tour cimport Tour


@cython.final
cdef class TwoOpt(Descent):
    """`TwoOpt(costs, clock, candidates)`, for symmetric costs."""

    def __cinit__(self, _costs, _clock, _candidates):
        if not self.costs.symmetric:
            raise ValueError("2-opt needs symmetric costs")

    cdef bint improve(self, Tour tour, int t2, int side) noexcept nogil:
        cdef int t1 = tour.neighbour(t2, -side), t3, t4, i, best_t4 = -1
        cdef cost_t removed = self.costs.arc(t1, t2), gain, best = 0
        for i in range(self.near.start(t2, 1), self.near.stop(t2, 1)):
            t3, gain = self.near.items[i].city, removed - self.near.items[i].cost
            if gain <= 0:
                break
            t4 = tour.neighbour(t3, -side)
            gain += self.costs.arc(t3, t4) - self.costs.arc(t4, t1)
            if gain > best:
                best, best_t4 = gain, t4
        if best:
            tour.flip(t2, best_t4, side)
            tour.units -= best
        return best > 0


@cython.final
cdef class OrOpt(Descent):
    """`OrOpt(costs, clock, candidates, length)`: moves paths of up to `length` cities.

    With asymmetric costs a path keeps its direction.
    """

    cdef int length
    cdef cost_t best
    cdef Stretch best_stretch
    cdef int best_target

    def __cinit__(self, _costs, _clock, _candidates, int length):
        check_range("length", length, 1, 1000)
        self.length = length

    cdef bint improve(self, Tour tour, int head, int side) noexcept nogil:
        cdef int left = tour.neighbour(head, -side), tail = head, right, extra
        cdef cost_t cut = self.costs.along(left, head, side), saved
        self.best = 0
        for extra in range(min(self.length, tour.n - 2)):
            right = tour.neighbour(tail, side)
            saved = cut + self.costs.along(tail, right, side) - self.costs.along(left, right, side)
            self.find_place(tour, head, tail, extra, side, saved, max(saved, cut))
            tail = right
        if self.best:
            apply_or_opt(tour, self.best_stretch, self.best_target)
        return self.best > 0

    cdef void find_place(
        self, Tour tour, int head, int tail, int extra, int side, cost_t saved, cost_t radius
    ) noexcept nogil:
        """Try the path between each candidate of `head` and a tour neighbour of that."""
        cdef int i, near, far, way
        cdef cost_t gain
        for i in range(self.near.start(head, -side), self.near.stop(head, -side)):
            if self.near.items[i].cost >= radius:
                break
            near = self.near.items[i].city
            if tour.steps(head, near, side) <= extra:
                continue
            for way in range(-1, 2, 2):
                far = tour.neighbour(near, way)
                if far == head or far == tail or (way != side and not self.costs.symmetric):
                    continue
                gain = saved - self.near.items[i].cost
                gain += self.costs.along(near, far, way) - self.costs.along(tail, far, way)
                if gain > self.best:
                    self.best = gain
                    self.best_target = near if way > 0 else far
                    self.best_stretch = Stretch(
                        head if side > 0 else tail, tail if side > 0 else head, way != side
                    )


@cython.final
cdef class ThreeOpt(Descent):
    """`ThreeOpt(costs, clock, candidates)`: every 2-opt and 3-opt move.

    With asymmetric costs it uses the one 3-opt move that reverses nothing.
    """

    cdef int t1, t2, side
    cdef cost_t best
    cdef Step first, second
    cdef bint two_steps

    cdef bint improve(self, Tour tour, int t2, int side) noexcept nogil:
        self.t1, self.t2, self.side, self.best = tour.neighbour(t2, -side), t2, side, 0
        cdef cost_t removed = self.costs.along(self.t1, t2, side), gain
        cdef int i, t3
        for i in range(self.near.start(t2, -side), self.near.stop(t2, -side)):
            t3, gain = self.near.items[i].city, removed - self.near.items[i].cost
            if gain <= 0:
                break
            if self.costs.symmetric and tour.neighbour(t2, side) != t3:
                self.try_flips(tour, t3, gain)
            self.try_exchanges(tour, t3, gain)
        if self.best:
            make_step(tour, t2, self.first, side)
            if self.two_steps:
                make_step(tour, self.first.end, self.second, side)
            tour.units -= self.best
        return self.best > 0

    cdef inline bint is_best(self, Step step) noexcept nogil:
        cdef cost_t gain = step.gain - self.costs.along(self.t1, step.end, self.side)
        if gain <= self.best:
            return False
        self.best = gain
        return True

    cdef void try_flips(self, Tour tour, int t3, cost_t gain) noexcept nogil:
        """One 2-opt move, or two in a row."""
        cdef int side = self.side, t4 = tour.neighbour(t3, -side), t5, t6, i
        cdef int turned = tour.steps(self.t2, t4, side)
        cdef Step first = Step(gain + self.costs.arc(t3, t4), FLIP, t3, -1, t4), second
        if self.is_best(first):
            self.first, self.two_steps = first, False
        for i in range(self.near.start(t4, 1), self.near.stop(t4, 1)):
            t5, gain = self.near.items[i].city, first.gain - self.near.items[i].cost
            if gain <= 0:
                break
            if t5 == t3 or t5 == self.t1:
                continue
            t6 = tour.neighbour(t5, side if tour.steps(self.t2, t5, side) < turned else -side)
            second = Step(gain + self.costs.arc(t5, t6), FLIP, t5, -1, t6)
            if self.is_best(second):
                self.first, self.second, self.two_steps = first, second, True

    cdef void try_exchanges(self, Tour tour, int t3, cost_t gain) noexcept nogil:
        """The two moves that no pair of 2-opt moves with positive gain reaches."""
        cdef int side = self.side, t4 = tour.neighbour(t3, side), t5, t6, i, place
        cdef int cycle = tour.steps(self.t2, t3, side)
        cdef cost_t opened = gain + self.costs.along(t3, t4, side)
        cdef Step step
        for i in range(self.near.start(t4, -side), self.near.stop(t4, -side)):
            t5, gain = self.near.items[i].city, opened - self.near.items[i].cost
            if gain <= 0:
                break
            place = tour.steps(self.t2, t5, side)
            if place >= cycle:
                continue
            t6 = tour.neighbour(t5, side)
            step = Step(gain + self.costs.along(t5, t6, side), SWAP, t3, t5, t6)
            if self.is_best(step):
                self.first, self.two_steps = step, False
            if place > 0 and self.costs.symmetric:
                t6 = tour.neighbour(t5, -side)
                step = Step(gain + self.costs.arc(t5, t6), TWIST, t3, t5, t6)
                if self.is_best(step):
                    self.first, self.two_steps = step, False
