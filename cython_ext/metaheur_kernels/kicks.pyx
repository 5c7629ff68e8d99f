"""Random perturbations. None cuts a fixed edge, and none reverses a path of asymmetric arcs."""
cimport cython
from libcpp.algorithm cimport find

from metaheur_kernels.arrays cimport check_range, cost_t
from metaheur_kernels.candidates cimport Candidates
from metaheur_kernels.moves cimport (
    Stretch,
    apply_double_bridge,
    apply_reconnection,
    apply_swap,
    entry_of,
    exit_of,
    sort_along,
)

# Draws are repeated when they are unusable, but only so often: there may be no usable one.
cdef int ATTEMPTS = 30


cdef class Kick(Operator):
    """The base of perturbations that cut the tour after some random cities."""

    def __cinit__(self, _costs, _clock, Rng rng not None, *_args, **_options):
        self.rng = rng

    cdef int draw(self, Tour tour) noexcept nogil:
        return self.rng.below(tour.n)

    cdef void choose_cuts(self, Tour tour, int count) noexcept nogil:
        cdef int city, attempt
        self.cuts.clear()
        for attempt in range(2 * ATTEMPTS * count):
            # A small cluster of candidates may hold too few cities; then look anywhere.
            city = self.draw(tour) if attempt < ATTEMPTS * count else self.rng.below(tour.n)
            if self.costs.is_fixed(city, tour.after(city)):
                continue
            if find(self.cuts.begin(), self.cuts.end(), city) == self.cuts.end():
                self.cuts.push_back(city)
                if <int>self.cuts.size() == count:
                    break
        sort_along(tour, self.cuts)

    cdef void reconnect_at_random(self, Tour tour) noexcept nogil:
        cdef int i, j, count = self.cuts.size()
        if count < 2:
            return
        self.stretches.clear()
        for i in range(count):
            self.stretches.push_back(
                Stretch(tour.after(self.cuts[i]), self.cuts[(i + 1) % count], False)
            )
        for _ in range(ATTEMPTS):
            for i in range(count - 1, 0, -1):
                j = 1 + self.rng.below(i)
                self.stretches[i], self.stretches[j] = self.stretches[j], self.stretches[i]
                self.stretches[i].turned = self.costs.symmetric and self.rng.below(2)
            if self.all_joints_new(tour):
                break
        apply_reconnection(tour, self.stretches)

    cdef bint all_joints_new(self, Tour tour) noexcept nogil:
        cdef size_t i, count = self.stretches.size()
        cdef int a, b
        for i in range(count):
            a, b = exit_of(self.stretches[i]), entry_of(self.stretches[(i + 1) % count])
            if tour.joins(a, b):
                return False
        return True


cdef class DoubleBridge(Kick):
    """`DoubleBridge(costs, clock, rng)`: cuts at four uniformly random edges."""

    cdef void apply(self, Tour tour) noexcept nogil:
        self.choose_cuts(tour, min(4, tour.n))
        if self.cuts.size() < 4 or tour.n < 8:
            # On a tiny tour, double bridges alone do not reach every order.
            self.cuts.resize(self.rng.below(self.cuts.size() + 1))
            self.reconnect_at_random(tour)
        else:
            apply_double_bridge(tour, self.cuts[0], self.cuts[1], self.cuts[2], self.cuts[3])


@cython.final
cdef class LocalDoubleBridge(DoubleBridge):
    """`LocalDoubleBridge(costs, clock, rng, candidates, walk)`.

    The first cut is uniformly random. Each other one ends a random walk of `walk` steps from
    the cut before, along candidate and tour edges.
    """

    cdef Candidates near
    cdef int walk

    def __cinit__(self, _costs, _clock, _rng, Candidates candidates not None, int walk):
        candidates.check_costs(self.costs)
        check_range("walk", walk, 1, 10000)
        self.near, self.walk = candidates, walk

    cdef int draw(self, Tour tour) noexcept nogil:
        if self.cuts.empty():
            return self.rng.below(tour.n)
        cdef int city = self.cuts.back(), start, choice
        for _ in range(self.walk):
            start = self.near.start(city, 1)
            choice = self.rng.below(self.near.stop(city, 1) - start + 2) - 2
            if choice < 0:
                city = tour.neighbour(city, 2 * choice + 3)
            else:
                city = self.near.items[start + choice].city
        return city


@cython.final
cdef class LongEdgeDoubleBridge(DoubleBridge):
    """`LongEdgeDoubleBridge(costs, clock, rng, candidates, sample)`.

    Each cut is the one of `sample` random edges that most exceeds its city's cheapest candidate,
    as such an edge is the likeliest to be wrong.
    """

    cdef Candidates near
    cdef int sample

    def __cinit__(self, _costs, _clock, _rng, Candidates candidates not None, int sample):
        candidates.check_costs(self.costs)
        check_range("sample", sample, 1, 10000)
        self.near, self.sample = candidates, sample

    cdef int draw(self, Tour tour) noexcept nogil:
        cdef int city, chosen = self.rng.below(tour.n)
        for _ in range(self.sample - 1):
            city = self.rng.below(tour.n)
            if self.excess(tour, city) > self.excess(tour, chosen):
                chosen = city
        return chosen

    cdef inline cost_t excess(self, Tour tour, int city) noexcept nogil:
        cdef int first = self.near.start(city, 1)
        if first == self.near.stop(city, 1):
            return 0
        return self.costs.arc(city, tour.after(city)) - self.near.items[first].cost


@cython.final
cdef class KChange(Kick):
    """`KChange(costs, clock, rng, k)`: replaces k random edges by random others."""

    cdef int k

    def __cinit__(self, _costs, _clock, _rng, int k):
        check_range("k", k, 2, 10000)
        # Without reversals, two paths can be joined in one way only.
        self.k = k if self.costs.symmetric else max(k, 3)

    cdef void apply(self, Tour tour) noexcept nogil:
        self.choose_cuts(tour, min(self.k, tour.n))
        self.reconnect_at_random(tour)


@cython.final
cdef class Swap(Kick):
    """`Swap(costs, clock, rng)`: exchanges the places of two random cities."""

    cdef void apply(self, Tour tour) noexcept nogil:
        cdef int a, b
        for _ in range(ATTEMPTS):
            a, b = self.rng.below(tour.n), self.rng.below(tour.n)
            if a != b and not is_tied(tour, a) and not is_tied(tour, b):
                apply_swap(tour, a, b)
                return


cdef inline bint is_tied(Tour tour, int city) noexcept nogil:
    return tour.costs.is_fixed(city, tour.after(city)) or tour.costs.is_fixed(
        tour.before(city), city
    )
