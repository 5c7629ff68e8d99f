"""The repairs of tours: each puts the removed cities back, one at a time."""
cimport cython
from libc.stdint cimport INT64_MAX
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.candidates cimport Candidates
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.lns.partial cimport PartialTour
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport Tour

# A city is tried on both sides of this many of its candidates, the nearest that are in the tour.
cdef int NEIGHBOURS = 4
# If it has fewer, it is tried in this many of the gaps and at this many of the cities put back.
cdef int FALLBACKS = 32

# The edge after `tail`, and what it costs to put a city there.
cdef struct Place:
    cost_t detour
    int tail

cdef struct Options:
    Place best, second


cdef class Insertion:
    """The base of repairs. Constructors take (clock, rng, candidates).

    Call one with a tour and the cities to take out and put back.
    """

    cdef Clock clock
    cdef Rng rng
    cdef Candidates near
    cdef PartialTour partial
    cdef vector[int] waiting  # The cities that are out.
    cdef vector[int] gaps     # The tails of the edges that closed the gaps, and cities put back.
    cdef bint busy

    def __cinit__(self, Clock clock not None, Rng rng not None, Candidates candidates not None):
        self.clock, self.rng, self.near = clock, rng, candidates

    def __call__(self, Tour tour not None, removed):
        if tour.costs is not self.near.costs:
            raise ValueError("the tour belongs to another problem than the operator")
        cities = removed if type(removed) is list else list(removed)
        if self.busy:
            raise RuntimeError("the operator is in use by another thread; bind one for each")
        if self.partial is None:
            self.partial = PartialTour(tour)
        self.partial.open(tour, cities)
        self.busy = tour.busy = True
        with nogil:
            self.find_gaps()
            self.waiting = self.partial.missing
            self.rng.mix(self.waiting)
            self.refill()
            self.partial.write_back()
        self.busy = tour.busy = False
        self.clock.check()

    cdef void refill(self) noexcept nogil:
        """Put every city back, unless time runs out; the tour then stays as it was."""

    cdef void find_gaps(self) noexcept nogil:
        cdef int city
        self.gaps.clear()
        for city in self.partial.missing:
            if self.partial.has(self.partial.tour.before(city)):
                self.gaps.push_back(self.partial.tour.before(city))

    cdef Options options(self, int city) noexcept nogil:
        """The two cheapest places for a city: beside its candidates, or where cities were."""
        cdef Options found = Options(Place(INT64_MAX, -1), Place(INT64_MAX, -1))
        cdef int i, side, other, present = 0
        for side in range(-1, 2, 2):
            present = 0
            for i in range(self.near.start(city, side), self.near.stop(city, side)):
                other = self.near.items[i].city
                if self.partial.has(other):
                    self.offer(&found, city, self.partial.before(other) if side > 0 else other)
                    present += 1
                    if present == NEIGHBOURS:
                        break
        # The gap that the city left may be a long edge, whose ends are no candidates.
        self.offer(&found, city, self.home(city))
        if present < NEIGHBOURS:
            for i in range(max(0, <int>self.gaps.size() - FALLBACKS), <int>self.gaps.size()):
                self.offer(&found, city, self.gaps[i])
        return found

    cdef inline int home(self, int city) noexcept nogil:
        """The last city before this one in the old order that is in the tour."""
        while not self.partial.has(city):
            city = self.partial.tour.before(city)
        return city

    cdef inline void offer(self, Options* found, int city, int tail) noexcept nogil:
        if tail == found.best.tail or tail == found.second.tail:
            return
        cdef Place place = Place(self.partial.detour(city, tail), tail)
        if place.detour < found.best.detour:
            found.best, found.second = place, found.best
        elif place.detour < found.second.detour:
            found.second = place

    cdef inline void insert(self, int city, int tail) noexcept nogil:
        self.partial.put(city, tail)
        self.gaps.push_back(city)


@cython.final
cdef class GreedyInsertion(Insertion):
    """Takes the cities in random order, and puts each in its cheapest place."""

    cdef void refill(self) noexcept nogil:
        cdef size_t i
        for i in range(self.waiting.size()):
            if i % 64 == 63 and self.clock.expired():
                return
            self.insert(self.waiting[i], self.options(self.waiting[i]).best.tail)


@cython.final
cdef class RegretInsertion(Insertion):
    """Always inserts the city that would lose most by taking its second cheapest place."""

    cdef vector[Options] known  # For each waiting city.

    cdef void refill(self) noexcept nogil:
        cdef int city, tail, chosen
        self.known.clear()
        for city in self.waiting:
            self.known.push_back(self.options(city))
        while not self.waiting.empty():
            if self.waiting.size() > 64 and self.clock.expired():
                return
            chosen = self.most_urgent()
            city, tail = self.waiting[chosen], self.known[chosen].best.tail
            self.waiting[chosen], self.known[chosen] = self.waiting.back(), self.known.back()
            self.waiting.pop_back()
            self.known.pop_back()
            self.insert(city, tail)
            self.update(city, tail)

    cdef int most_urgent(self) noexcept nogil:
        cdef int i, chosen = 0
        cdef double regret, most = -1
        for i in range(<int>self.known.size()):
            regret = <double>self.known[i].second.detour - <double>self.known[i].best.detour
            if regret > most:
                chosen, most = i, regret
        return chosen

    cdef void update(self, int inserted, int tail) noexcept nogil:
        """The edge after `tail` has become two. Only cities that wanted it must look afresh."""
        cdef size_t i
        for i in range(self.waiting.size()):
            if tail == self.known[i].best.tail or tail == self.known[i].second.tail:
                self.known[i] = self.options(self.waiting[i])
            else:
                self.offer(&self.known[i], self.waiting[i], tail)
                self.offer(&self.known[i], self.waiting[i], inserted)
