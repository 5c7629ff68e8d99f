"""The queue of cities that drives every candidate-list local search."""
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.costs cimport Costs

from metaheur_kernels.tour import reader_key


cdef class Descent(Operator):
    """A local search that looks only at cities touched since it last ran on the tour."""

    def __cinit__(
        self, Costs costs not None, Clock _clock, Candidates candidates not None, *args, **options
    ):
        candidates.check_costs(costs)
        self.near = candidates
        # Searches that differ in their lists or settings may find different moves: each reads anew.
        self.reader = reader_key(f"{type(self)} {candidates.digest} {args}{options}")
        self.queue.resize(costs.n)
        self.queued.resize(costs.n)

    cdef bint improve(self, Tour tour, int city, int side) noexcept nogil:
        return False

    cdef void apply(self, Tour tour) noexcept nogil:
        cdef int city
        cdef unsigned int looked = 0
        self.enqueue_touched(tour)
        while self.waiting:
            looked += 1
            if looked % 64 == 0 and self.clock.expired():
                break
            city = self.pop()
            if self.improve(tour, city, 1) or self.improve(tour, city, -1):
                self.enqueue_touched(tour)
        while self.waiting:  # Cut short: leave the rest for the next call.
            tour.touched.add(self.pop())

    cdef void enqueue_touched(self, Tour tour) noexcept nogil:
        cdef int city, tail
        if not tour.touched.read(self.reader, self.fresh):
            tour.ring.store(self.fresh)
        for city in self.fresh:
            if not self.queued[city]:
                self.queued[city] = True
                tail = self.head + self.waiting
                self.queue[tail - tour.n if tail >= tour.n else tail] = city
                self.waiting += 1

    cdef int pop(self) noexcept nogil:
        cdef int city = self.queue[self.head]
        self.queued[city] = False
        self.waiting -= 1
        self.head += 1
        if self.head == self.costs.n or self.waiting == 0:
            self.head = 0
        return city
