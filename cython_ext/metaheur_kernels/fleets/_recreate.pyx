"""Put stops back into a plan, one by one."""
cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.fleets._draft cimport Draft, Spot
from metaheur_kernels.fleets._insertion cimport Insertion
from metaheur_kernels.fleets.fleet cimport (
    DELIVERY, DEPOT, Fleet, Route, Stop, Vehicle, is_sound, length,
)
from metaheur_kernels.rng cimport Rng

# The orders of insertion, with the weights of Christiaens and Vanden Berghe: an order is drawn
# if a number below the last is below its own.
cdef enum:
    AT_RANDOM = 4
    LARGEST_FIRST = 8
    FARTHEST_FIRST = 10
    NEAREST_FIRST = 11
    NARROWEST_FIRST = 13

# The most stops that a step tries beside those that it took out: required ones, and optional ones.
cdef int MOST_MISSING = 3, MOST_OPTIONAL = 20
# The share of steps that never give up, as a detour may be negative, or a cheaper vehicle turn up.
cdef double PATIENT = 0.05
# Where the longest route counts: the weight of the mean route beside it, and the most by which
# a step aims below it.
cdef double MEAN_WEIGHT = 0.3, AIM = 0.1
# Where distance is free: the share of a mean prize that the way to a near stop is taken to cost.
cdef double PRIZE_SHARE = 0.6


@cython.final
cdef class Recreate:
    def __cinit__(self, Fleet fleet not None, Rng rng not None, double blink):
        self.fleet, self.rng, self.insertion = fleet, rng, Insertion(fleet, rng)
        self.insertion.blink, self.insertion.surcharge = blink, surcharge(fleet)
        if fleet.longest:
            self.insertion.weight = MEAN_WEIGHT / most_routes(fleet)
        self.forfeits.assign(fleet.n, INFINITY)
        self.queued.resize(fleet.n)

    cdef bint run(self, Draft plan, vector[int]& pool, double limit) noexcept nogil:
        cdef pair[double, int] entry
        cdef int index, stop
        cdef double most
        if self.fleet.optional:
            self.add_optional(plan, pool)
        cdef size_t urgent = pool.size()
        self.add_missing(plan, pool)
        cdef double hope = self.line_up(pool, urgent if self.rng.below(2) else pool.size())
        # Stops that are far out may pay only together, so some steps take all that fit.
        cdef bint eager = self.fleet.optional and self.rng.below(2)
        plan.tally()
        if eager or plan.totals.broken or self.rng.unit() < PATIENT:
            limit = INFINITY
        self.insertion.bears_fixed_cost = self.rng.below(2)
        self.insertion.bar = max(
            plan.totals.longest, plan.kept.longest * (1 - AIM * self.rng.unit())
        )
        for entry in self.queue:
            stop, most = entry.second, limit + hope - self.score(plan)
            if most < 0:
                return False
            hope -= self.prize_of(stop)
            if not (eager or self.fleet.stops[stop].required):
                most = min(most, self.prize_of(stop))
            if self.insertion.insert(plan, stop, most):
                plan.tally()
            elif self.fleet.stops[stop].required and limit < INFINITY and not plan.serves(stop):
                limit -= self.forfeits[stop]
        if eager:
            self.drop_losses(plan, pool)
        if self.fleet.vehicles.size() > 1:
            for index in plan.edited:
                self.choose_vehicle(plan, index)
        plan.tally()
        return True

    cdef void fill(self, Draft plan, vector[int]& pool) noexcept nogil:
        cdef pair[double, int] entry
        self.line_up(pool, pool.size())
        self.insertion.bears_fixed_cost, self.insertion.bar = True, plan.totals.longest
        for entry in self.queue:
            self.insertion.insert(plan, entry.second, INFINITY)
            plan.forget()
        plan.recount()
        plan.keep()

    cdef inline double prize_of(self, int stop) noexcept nogil:
        cdef const Stop* about = &self.fleet.stops[stop]
        return about.prize + (self.fleet.stops[about.partner].prize if about.partner >= 0 else 0)

    cdef void add_missing(self, Draft plan, vector[int]& pool) noexcept nogil:
        cdef int i, count = plan.missing.size()
        for i in range(min(count, MOST_MISSING)):
            pool.push_back(plan.missing[i if count <= MOST_MISSING else self.rng.below(count)])

    cdef void add_optional(self, Draft plan, vector[int]& pool) noexcept nogil:
        """Add some stops that were left out, from around one of the pool."""
        cdef int i, stop, centre, size = pool.size(), wanted = 1 + self.rng.below(MOST_OPTIONAL)
        if size and self.rng.below(4):
            centre = pool[self.rng.below(size)]
        else:  # What a step spares of a limit on distance or time can be spent anywhere.
            centre = self.fleet.customers[self.rng.below(self.fleet.customers.size())]
        for i in range(size):
            self.queued[pool[i]] = True
        for i in range(-1, self.fleet.width):
            stop = centre if i < 0 else self.fleet.near(centre)[i]
            if wanted and not plan.serves(stop) and not self.queued[stop]:
                pool.push_back(stop)
                wanted -= 1
        for i in range(size):
            self.queued[pool[i]] = False

    cdef double line_up(self, const vector[int]& pool, size_t urgent) noexcept nogil:
        """Queue each stop or pair once, those from `urgent` on first, and return their prizes."""
        cdef int i, stop
        cdef int order = self.rng.below(NARROWEST_FIRST if self.fleet.timed else NEAREST_FIRST)
        cdef double key, prizes = 0
        cdef pair[double, int] entry
        self.queue.clear()
        for i in range(<int>pool.size() - 1, -1, -1):
            stop = pool[i]
            if self.fleet.stops[stop].role == DELIVERY:
                stop = self.fleet.stops[stop].partner
            if not self.queued[stop] and self.fleet.stops[stop].role != DEPOT:
                key = -1e200 * self.rng.unit() if i >= <int>urgent else self.key(stop, order)
                self.queue.push_back(pair[double, int](key, stop))
                self.queued[stop] = True
                prizes += self.prize_of(stop)
        for entry in self.queue:
            self.queued[entry.second] = False
        sort(self.queue.begin(), self.queue.end())
        return prizes

    cdef inline double key(self, int stop, int order) noexcept nogil:
        """Return a number that is lower for a stop that goes in sooner."""
        cdef const Stop* about = &self.fleet.stops[stop]
        cdef int parts = self.fleet.parts
        cdef double noise = self.rng.unit()
        if order < AT_RANDOM:
            return noise
        if order < LARGEST_FIRST and self.fleet.optional:
            return -(1e150 if about.required else self.prize_of(stop)) * (1 + noise)
        if order < LARGEST_FIRST:
            noise += 1e3  # It only breaks ties.
            return -noise * (self.fleet.demand[stop * parts + order % parts] if parts else 1)
        if order < NEAREST_FIRST:
            return self.fleet.remoteness[stop] * (-1 if order < FARTHEST_FIRST else 1)
        return (1e3 + noise) * (
            self.fleet.windows[about.last_window].latest
            - self.fleet.windows[about.first_window].earliest
        )

    cdef void drop_losses(self, Draft plan, vector[int]& pool) noexcept nogil:
        """Take out again the optional stops whose detours cost more than their prizes."""
        cdef pair[double, int] entry
        cdef Spot spot
        cdef Route* route
        cdef double detour
        for entry in self.queue:
            spot = plan.spots[entry.second]
            if spot.route < 0 or self.fleet.stops[entry.second].required or self.fleet.longest:
                continue
            route = &plan.routes[spot.route]
            detour = route.legs[spot.place - 1] + route.legs[spot.place]
            detour -= self.fleet.distance(route.stops[spot.place - 1], route.stops[spot.place + 1])
            if detour * self.fleet.vehicles[route.vehicle].unit_cost > self.prize_of(entry.second):
                pool.assign(1, entry.second)
                plan.take_out(pool, 0)

    cdef void choose_vehicle(self, Draft plan, int index) noexcept nogil:
        """Give a route to a spare vehicle, if one does it for less."""
        cdef Route* route = &plan.routes[index]
        cdef int vehicle, former
        cdef double cost
        for vehicle in range(<int>self.fleet.vehicles.size() if length(route) else 0):
            former = route.vehicle
            cost = route.cost * (1 - 1e-12) + plan.toll_on(route.excess)
            if vehicle != former and plan.has_spare(vehicle) and self.bid(route, vehicle) < cost:
                plan.settle(index, vehicle)
                if not is_sound(route):
                    plan.settle(index, former)

    cdef inline double bid(self, Route* route, int vehicle) noexcept nogil:
        """Return what a vehicle would cost on a route, if it can take what that leaves with."""
        cdef const Vehicle* other = &self.fleet.vehicles[vehicle]
        cdef int part, parts = self.fleet.parts
        cdef double distance = route.distance - route.legs.front() - route.legs.back()
        for part in range(parts):
            if self.fleet.capacity[vehicle * parts + part] < (
                self.fleet.capacity[route.vehicle * parts + part] - route.room[part]
            ):
                return INFINITY
        distance += self.fleet.distance_to(route.stops[1], other.start)
        distance += self.fleet.distance(route.stops[length(route)], other.end)
        return other.fixed_cost + other.unit_cost * distance


cdef int most_routes(Fleet fleet):
    cdef Vehicle vehicle
    cdef long long count = 0
    for vehicle in fleet.vehicles:
        count += vehicle.count
    return max(1, min(count, <long long>fleet.customers.size()))


cdef double surcharge(Fleet fleet):
    """Return a price for distance where a vehicle has none: shorter routes have room for more."""
    cdef Vehicle vehicle
    cdef int stop
    cdef double spacing = 0, least = INFINITY, most = 0
    for vehicle in fleet.vehicles:
        if vehicle.count:
            least, most = min(least, vehicle.unit_cost), max(most, vehicle.unit_cost)
    if most > 0:
        return 0 if least > 0 else 0.01 * most
    for stop in fleet.customers:
        if fleet.width:
            spacing += fleet.distance(stop, fleet.near(stop)[min(fleet.width - 1, 1)])
    return PRIZE_SHARE * (fleet.prizes or 1) / (spacing or fleet.forbidden)
