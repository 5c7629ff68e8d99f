"""A descent, a neighbourhood and a crossover, each made of ruin and recreate."""
cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from metaheur_kernels._lock cimport Locked
from metaheur_kernels.fleets.fleet cimport Route, length
from metaheur_kernels.fleets.plan cimport Plan
from metaheur_kernels.fleets.rebuilding cimport Rebuilder
from metaheur_kernels.neighbourhood cimport Attributes, Move, Moves


@cython.final
cdef class Descent(Rebuilder):
    """A `Rebuilder` that keeps the steps which gain."""

    cdef vector[int] awake
    cdef vector[unsigned char] is_awake

    def descend(self, Plan plan not None, int tries):
        """Make `tries` steps around each stop with a new successor since the last descent."""
        cdef int stop
        self.check(plan)
        with Locked(self, plan), nogil:
            self.awake.clear()
            self.is_awake.assign(self.fleet.n, False)
            plan.searched.resize(self.fleet.n, -2)
            for stop in self.fleet.customers:
                self.wake(plan, stop)
            self.rng.mix(self.awake)
            while not self.awake.empty() and not self.clock.expired():
                stop = self.awake.back()
                self.awake.pop_back()
                self.is_awake[stop], plan.searched[stop] = False, plan.successor(stop)
                for _ in range(self.clock.grant(tries)):
                    self.try_step(plan, stop)
            plan.recount()
        self.clock.check()

    cdef void try_step(self, Plan plan, int seed) noexcept nogil:
        cdef int index, place, faults = plan.faults()
        cdef double value = plan.value()
        cdef double limit = INFINITY if faults else self.recreate.score(plan)
        if not (self.step(plan, seed, limit) and plan.is_better(faults, value)):
            plan.undo()
            return
        for index in plan.edited:
            for place in range(1, length(&plan.routes[index]) + 1):
                self.wake(plan, plan.routes[index].stops[place])
        plan.keep()

    cdef inline void wake(self, Plan plan, int stop) noexcept nogil:
        if not self.is_awake[stop] and plan.searched[stop] != plan.successor(stop):
            self.is_awake[stop] = True
            self.awake.push_back(stop)


@cython.final
cdef class RebuildMoves(Moves):
    """`RebuildMoves(plan, clock, rng, rebuilder)`: a move is a step around the stop `a`.

    It is priced by making and undoing it, and made again from the same random seed, `b`.
    """

    cdef Plan plan
    cdef Rebuilder rebuilder

    def __cinit__(self, Plan plan not None, _clock, _rng, Rebuilder rebuilder not None):
        rebuilder.check(plan)
        self.plan, self.rebuilder, self.parts = plan, rebuilder, plan.fleet.customers.size()

    cdef int sample(self, Move* move) except -1 nogil:
        if self.parts:
            move.a, move.b = self.rebuilder.draw_seed(self.plan), self.rng.below(1 << 30)
        return self.parts > 0

    cdef int scan(self, int part, vector[Move]& moves) except -1 nogil:
        cdef Move move
        move.a, move.b = self.plan.fleet.customers[part], self.rng.below(1 << 30)
        moves.push_back(move)
        return 0

    cdef int evaluate(self, Move* move) except -1 nogil:
        cdef int faults = self.plan.faults()
        cdef double value = self.plan.value()
        self.replay(move)
        move.delta = self.plan.value() - value
        if self.plan.faults() != faults:
            move.delta = INFINITY if self.plan.faults() > faults else min(move.delta, -value)
        self.plan.undo()
        return 0

    cdef int apply(self, const Move* move) except -1 nogil:
        self.replay(move)
        self.plan.keep()
        return 0

    cdef void replay(self, const Move* move) noexcept nogil:
        cdef uint64_t state = self.rebuilder.rng.state
        self.rebuilder.rng.state = move.b
        self.rebuilder.step(self.plan, move.a, INFINITY)
        self.rebuilder.rng.state = state

    cdef int describe(self, const Move* move, Attributes* attributes) except -1 nogil:
        attributes.count = 1
        attributes.added[0] = attributes.dropped[0] = move.a
        return 0

    cdef double cost(self) noexcept nogil:
        return self.plan.ranked()

    cdef int lock(self, bint locked) except -1:
        if locked:
            self.rebuilder.check(self.plan)
        self.rebuilder.set_locked(locked)
        return self.plan.set_locked(locked)


@cython.final
cdef class RouteExchange(Rebuilder):
    """A `Rebuilder` that crosses plans."""

    def cross(self, Plan first not None, Plan second not None):
        """Return the second plan with up to half of the first's routes, from near a random stop."""
        self.check(first)
        self.check(second)
        cdef Plan child = second.copy()
        cdef vector[int] given
        cdef int index
        if self.fleet.customers.empty():
            return child
        with Locked(self, first), nogil:
            self.choose_routes(first, given)
            self.pool.clear()
            for index in given:
                append_stops(&first.routes[index], self.pool)
            child.take_out(self.pool, 0)
            for index in given:
                self.add_route(child, &first.routes[index])
            self.ruin.mend(child, self.pool)
            self.recreate.run(child, self.pool, INFINITY)
            child.keep()
            child.recount()
        child.commit()
        return child

    cdef void choose_routes(self, Plan plan, vector[int]& chosen) noexcept nogil:
        cdef int i, index, seed = self.draw_seed(plan)
        cdef size_t wanted = 1 + self.rng.below(1 + plan.routes.size() // 2)
        cdef vector[int] taken = vector[int](plan.routes.size())
        for i in range(-1, self.fleet.width):
            index = plan.spots[seed if i < 0 else self.fleet.near(seed)[i]].route
            if index >= 0 and not taken[index] and chosen.size() < wanted:
                taken[index] = True
                chosen.push_back(index)

    cdef void add_route(self, Plan plan, const Route* route) noexcept nogil:
        cdef int index
        cdef size_t first = self.pool.size()
        if not plan.has_spare(route.vehicle):
            append_stops(&plan.routes[shortest_route(plan, route.vehicle)], self.pool)
            plan.take_out(self.pool, first)
        index = plan.open(route.vehicle)
        plan.routes[index].stops = route.stops
        plan.settle(index, route.vehicle)


cdef void append_stops(const Route* route, vector[int]& stops) noexcept nogil:
    cdef int place
    for place in range(1, length(route) + 1):
        stops.push_back(route.stops[place])


cdef int shortest_route(Plan plan, int vehicle) noexcept nogil:
    """Return the route with the fewest stops, of a vehicle that has one."""
    cdef int index, size, shortest = -1
    for index in range(<int>plan.routes.size()):
        size = length(&plan.routes[index])
        if size and plan.routes[index].vehicle == vehicle and (
            shortest < 0 or size < length(&plan.routes[shortest])
        ):
            shortest = index
    return shortest
