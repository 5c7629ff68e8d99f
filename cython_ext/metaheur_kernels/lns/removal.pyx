"""The destroy operators: each chooses the parts of a solution to take out."""
cimport cython
from libcpp.algorithm cimport pop_heap, push_heap
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t
from metaheur_kernels.candidates cimport Candidates
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport Tour


cdef class Removal:
    """The base of removals of `fewest` to `most` of a solution's `size` parts.

    Call one with a solution, and it returns a list of parts. It keeps the GIL, as the work
    takes microseconds.
    """

    cdef Rng rng
    cdef int size, fewest, most
    cdef vector[int] chosen
    cdef vector[char] taken

    def __cinit__(self, Rng rng not None, int size, int fewest, int most, *_args):
        check_range("size", size, 1, 2**31 - 1)
        check_range("most", most, 1, size)
        check_range("fewest", fewest, 1, most)
        self.rng, self.size, self.fewest, self.most = rng, size, fewest, most
        self.taken.resize(size)

    def __call__(self, solution):
        cdef int part
        self.chosen.clear()
        self.choose(solution, self.fewest + self.rng.below(self.most - self.fewest + 1))
        for part in self.chosen:
            self.taken[part] = False
        return self.chosen

    cdef int choose(self, solution, size_t count) except -1:
        return 0

    cdef inline void take(self, int part) noexcept:
        if not self.taken[part]:
            self.taken[part] = True
            self.chosen.push_back(part)


@cython.final
cdef class RandomRemoval(Removal):
    """`RandomRemoval(rng, size, fewest, most)`: any parts, each as likely as another."""

    cdef int choose(self, solution, size_t count) except -1:
        while self.chosen.size() < count:
            self.take(self.rng.below(self.size))
        return 0


@cython.final
cdef class BlockRemoval(Removal):
    """`BlockRemoval(rng, size, fewest, most)`: consecutive positions."""

    cdef int choose(self, solution, size_t count) except -1:
        cdef int part, first = self.rng.below(self.size - count + 1)
        for part in range(first, first + <int>count):
            self.take(part)
        return 0


cdef class NearbyRemoval(Removal):
    """The base of removals that spread from a random city along its candidates."""

    cdef Candidates near
    cdef int centre
    cdef vector[pair[cost_t, int]] frontier  # A heap of minus the cost from the centre, and city.
    cdef vector[int] reached
    cdef vector[char] seen

    def __cinit__(self, _rng, int size, _fewest, _most, Candidates candidates not None, *_args):
        if candidates.costs.n != size:
            raise ValueError("the candidates belong to another problem")
        self.near = candidates
        self.seen.resize(size)

    cdef int choose(self, solution, size_t count) except -1:
        if not isinstance(solution, Tour) or (<Tour>solution).costs is not self.near.costs:
            raise ValueError("the solution is not a tour of the operator's problem")
        cdef Tour tour = solution
        cdef int city
        tour.check_idle()
        self.centre = self.rng.below(self.size)
        self.reach(self.centre)
        while self.chosen.size() < count and not self.frontier.empty():
            city = self.nearest()
            if not self.taken[city]:
                self.take_at(tour, city, count - self.chosen.size())
        for city in self.reached:
            self.seen[city] = False
        self.reached.clear()
        self.frontier.clear()
        return 0

    cdef void take_at(self, Tour tour, int city, int most) noexcept:
        self.take(city)

    cdef inline void reach(self, int city) noexcept:
        cdef cost_t cost = 0 if city == self.centre else self.near.costs.arc(self.centre, city)
        self.seen[city] = True
        self.reached.push_back(city)
        self.frontier.push_back(pair[cost_t, int](-cost, city))
        push_heap(self.frontier.begin(), self.frontier.end())

    cdef int nearest(self) noexcept:
        """Take the city nearest to the centre off the frontier, and put its candidates on."""
        pop_heap(self.frontier.begin(), self.frontier.end())
        cdef int i, city = self.frontier.back().second
        self.frontier.pop_back()
        for i in range(self.near.start(city, 1), self.near.stop(city, 1)):
            if not self.seen[self.near.items[i].city]:
                self.reach(self.near.items[i].city)
        return city


@cython.final
cdef class RadialRemoval(NearbyRemoval):
    """`RadialRemoval(rng, size, fewest, most, candidates)`: a city and those nearest to it."""


@cython.final
cdef class StringRemoval(NearbyRemoval):
    """`StringRemoval(rng, size, fewest, most, candidates, length)`.

    Takes stretches of up to `length` cities: one through a random city, and then one through
    the nearest city that is left, and so on.
    """

    cdef int length

    def __cinit__(self, _rng, _size, _fewest, _most, _candidates, int length):
        check_range("length", length, 1, 2**31 - 1)
        self.length = length

    cdef void take_at(self, Tour tour, int city, int most) noexcept:
        cdef int count = 1 + self.rng.below(min(self.length, most))
        for _ in range(self.rng.below(count)):
            city = tour.before(city)
        for _ in range(count):
            self.take(city)
            city = tour.after(city)
