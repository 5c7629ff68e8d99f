"""String removal (Christiaens and Vanden Berghe, 2020), and the changes that it cannot make."""
cimport cython
from libcpp.algorithm cimport find, reverse, rotate
from libcpp.vector cimport vector

from metaheur_kernels.fleets._draft cimport Draft, Spot
from metaheur_kernels.fleets.fleet cimport PICKUP, Fleet, Route, length
from metaheur_kernels.rng cimport Rng

# The share of strings in which a stretch stays, and the chance that it grows by one more stop.
cdef double SPLIT = 0.5, GROW = 0.95
# A stop is joined to one of this many neighbours.
cdef int NEAR = 10


@cython.final
cdef class Ruin:
    def __cinit__(self, Fleet fleet not None, Rng rng not None):
        self.fleet, self.rng = fleet, rng

    cdef void choose_strings(self, Draft plan, int seed, vector[int]& pool) noexcept nogil:
        cdef int i, used, routes = 0
        cdef Spot spot
        for used in plan.used:
            routes += used
        cdef double most = min(
            <double>self.longest_string, <double>self.fleet.customers.size() / max(routes, 1)
        )
        cdef size_t strings = <size_t>(
            1 + self.rng.unit() * max(0.0, 4 * self.removed / (1 + most) - 1)
        )
        self.ruined.clear()
        if not plan.serves(seed):
            pool.push_back(seed)
        for i in range(-1, self.fleet.width):
            spot = plan.spots[seed if i < 0 else self.fleet.near(seed)[i]]
            if spot.route >= 0 and (
                find(self.ruined.begin(), self.ruined.end(), spot.route) == self.ruined.end()
            ):
                self.choose_string(&plan.routes[spot.route], spot.place, most, pool)
                self.ruined.push_back(spot.route)
                if self.ruined.size() == strings:
                    break

    cdef void choose_string(
        self, Route* route, int place, double most, vector[int]& pool
    ) noexcept nogil:
        """Append a string through `place`. Often a stretch within it stays."""
        cdef int i, stays = 0, size = length(route)
        cdef int taken = 1 + <int>(self.rng.unit() * min(most, <double>size))
        if 1 < taken < size and self.rng.unit() < SPLIT:
            stays = 1
            while taken + stays < size and self.rng.unit() < GROW:
                stays += 1
        cdef int low = max(1, place - taken - stays + 1)
        cdef int high = min(place, size - taken - stays + 1)
        cdef int first = low + self.rng.below(high - low + 1)
        cdef int ahead = 1 + self.rng.below(taken - 1) if stays else taken
        for i in range(taken):
            pool.push_back(route.stops[first + i + (stays if i >= ahead else 0)])

    cdef int served_near(self, Draft plan, int seed) noexcept nogil:
        """Return one of the nearest stops that are served, or -1."""
        cdef int i, stop = -1, skipped = self.rng.below(min(NEAR, self.fleet.width + 1))
        for i in range(self.fleet.width):
            if plan.serves(self.fleet.near(seed)[i]):
                stop, skipped = self.fleet.near(seed)[i], skipped - 1
                if skipped < 0:
                    break
        return stop

    cdef void reconnect(self, Draft plan, int seed) noexcept nogil:
        cdef int other = self.served_near(plan, seed)
        if other < 0 or not plan.serves(seed):
            return
        if plan.spots[seed].route == plan.spots[other].route:
            self.rearrange(plan, seed, other)
        else:
            self.exchange_tails(plan, seed, other)

    cdef void exchange_tails(self, Draft plan, int first, int second) noexcept nogil:
        """Let `second` follow `first`: the move 2-opt*."""
        cdef Spot a = plan.spots[first], b = plan.spots[second]
        cdef vector[int]* one = &plan.edit(a.route).stops
        cdef vector[int]* two = &plan.edit(b.route).stops
        cdef bint one_way = self.fleet.timed or plan.routes[b.route].backhauls > 0
        if self.fleet.metric.symmetric and not one_way and self.rng.below(2):
            reverse(two.begin(), two.end())
            b.place = two.size() - 1 - b.place
        self.spare.assign(one.begin() + a.place + 1, one.end())
        one.resize(a.place + 1)
        one.insert(one.end(), two.begin() + b.place, two.end())
        two.resize(b.place)
        two.insert(two.end(), self.spare.begin(), self.spare.end())
        plan.settle(a.route, plan.routes[a.route].vehicle)
        plan.settle(b.route, plan.routes[b.route].vehicle)

    cdef void rearrange(self, Draft plan, int first, int second) noexcept nogil:
        """Join two stops of one route: reverse what is between them, or move it elsewhere."""
        cdef int index = plan.spots[first].route, side = self.rng.below(2)
        cdef int low = min(plan.spots[first].place, plan.spots[second].place)
        cdef int high = max(plan.spots[first].place, plan.spots[second].place)
        cdef Route* route = plan.edit(index)
        cdef vector[int].iterator start = route.stops.begin()
        cdef int third = -1
        if self.rng.below(2):
            third = self.served_near(plan, route.stops[low + 1])
        if third >= 0 and plan.spots[third].route == index and plan.spots[third].place >= high:
            rotate(start + low + 1, start + high, start + plan.spots[third].place + 1)
        else:
            reverse(start + low + side, start + high + side)
        plan.settle(index, route.vehicle)

    cdef void change_vehicle(self, Draft plan, int seed) noexcept nogil:
        cdef int index = plan.spots[seed].route
        cdef int vehicle = self.rng.below(self.fleet.vehicles.size())
        if index < 0 or vehicle == plan.routes[index].vehicle:
            return
        cdef int other, former = plan.routes[index].vehicle
        cdef int skipped = self.rng.below(max(1, plan.used[vehicle]))
        if not plan.has_spare(vehicle):  # One of its routes takes this one's vehicle.
            for other in range(<int>plan.routes.size()):
                if plan.routes[other].vehicle == vehicle and length(&plan.routes[other]):
                    skipped -= 1
                    if skipped < 0:
                        break
            else:
                return
            plan.edit(other)
            plan.settle(other, former)
        plan.edit(index)
        plan.settle(index, vehicle)

    cdef void force(self, Draft plan, int seed) noexcept nogil:
        cdef int index, place = 0, partner = self.fleet.stops[seed].partner
        cdef int vehicle = self.rng.below(self.fleet.vehicles.size())
        cdef int other = self.served_near(plan, seed)
        if plan.has_spare(vehicle) and (other < 0 or self.rng.below(2)):
            index = plan.open(vehicle)
        elif other >= 0:
            index, place = plan.spots[other].route, plan.spots[other].place - self.rng.below(2)
        else:
            return
        plan.put_in(seed, index, place)
        if partner >= 0:
            plan.put_in(partner, index, place + (self.fleet.stops[seed].role == PICKUP))

    cdef void mend(self, Draft plan, vector[int]& pool) noexcept nogil:
        cdef size_t i = 0, first
        cdef int size
        cdef Route* route
        while i < plan.edited.size():
            route, first = &plan.routes[plan.edited[i]], pool.size()
            if route.broken:
                size = length(route)
                self.choose_string(route, 1 + self.rng.below(size), 2 + size // 8, pool)
                plan.take_out(pool, first)
                i = 0  # A pair that was split may have had a stop in an earlier route.
            else:
                i += 1
