"""Steps of ruin and recreate under annealing."""
cimport cython
from libc.math cimport INFINITY, exp, log
from libcpp.vector cimport vector

from metaheur_kernels._lock cimport Locked
from metaheur_kernels.fleets.fleet cimport Fleet, Route, Vehicle, length
from metaheur_kernels.fleets.plan cimport Plan, PlanState
from metaheur_kernels.fleets.rebuilding cimport Rebuilder

# The first toll and the least, in mean costs of a stop. Below 1, doing without a route would pay.
cdef double FIRST_TOLL = 6, LEAST_TOLL = 1
# A large plan is seldom without any overload, unless the toll is too high to be of use. So at first
# this many routes for each stop may have one, and from some progress on, none.
cdef double TOLERATED = 0.004, STRICT_FROM = 0.75
# Among more routes than this, an overload seldom meets room, and ends in a route of its own.
# So such a plan is overloaded only if the fleet is tight.
cdef int MOST_ROUTES = 200
# After each batch the toll's logarithm moves by a step: at least this, and so much in a whole run.
cdef double TOLL_STEP = 0.03, TOLL_RANGE = 20
# After each batch, the forfeit of a stop that is missing rises; if none is, all decay.
cdef double RISE = 1.3, DECAY = 0.999
# Tolls and forfeits stay within this many times their least, or costs would have no digits left.
cdef double MOST_RISE = 1e7
# The share of seeds that are in an overloaded route, and of the others that lie near the last,
# whose data is in the cache.
cdef double OVERLOADED = 0.1, NEARBY = 0.9
# While the plan is overloaded, a copy of it is mended after so many batches.
cdef int MEND_EVERY = 16


@cython.final
cdef class Annealer(Rebuilder):
    """A `Rebuilder` that keeps a step which adds d with probability exp(-d / temperature).

    It may overload a vehicle at a toll, which rises while too many are overloaded. So loads can
    pass through routes that are full. A stop that fits nowhere for another reason stays out, at a
    forfeit that rises for as long as it does. So those that are hard to place push out the others.
    """

    cdef readonly PlanState best  # The best state that it has seen. It changes as the search goes.
    cdef Plan plan
    cdef bint overloads
    cdef double progress, tolerated
    cdef int seed, batches_overloaded
    cdef vector[double] round_trips
    cdef vector[int] missing

    def begin(self, Plan plan not None):
        """Take a copy of a plan to work on."""
        self.check(plan)
        self.plan, self.seed = plan.copy(), -1
        if plan.totals.broken:
            self.reinsert(self.plan, ())
        self.best = self.plan.snapshot()
        self.tolerated = 0 if self.best.violation else TOLERATED  # A tight fleet cannot afford it.
        self.overloads = self.best.violation > 0 or sum(self.plan.used) <= MOST_ROUTES
        self.round_trips = round_trips(self.fleet, self.recreate.insertion.surcharge)
        self.recreate.forfeits = self.round_trips
        self.adapt_toll(0)
        self.adapt_forfeits()

    def follow(self, Annealer leader not None):
        """Go on from where another is."""
        self.check_begun()
        leader.check_begun()
        self.plan.toll, self.recreate.forfeits = leader.plan.toll, leader.recreate.forfeits
        self.plan.restore(leader.plan)

    def energy(self):
        """Return what it minimises: the score of its plan, with the tolls and forfeits."""
        self.check_begun()
        return self.energy_without(self.plan.missing)

    def anneal(self, long long steps, double heat, double progress):
        """Make a batch of steps, or fewer if the clock says so. `heat` is in mean legs."""
        cdef long long done = 0
        self.check_begun()
        if self.fleet.customers.empty() or steps < 1:
            return
        cdef double temperature = heat * self.mean_leg()
        with Locked(self), nogil:
            steps = self.clock.grant(steps)
            while done < steps and (done % 16 or not self.clock.expired()):
                self.try_step(temperature)
                done += 1
            self.clock.refund(steps - done)
            self.plan.recount()
            self.adapt_toll(progress)
            self.adapt_forfeits()
        self.batches_overloaded = self.batches_overloaded + 1 if self.plan.totals.overloaded else 0
        if self.batches_overloaded % MEND_EVERY == 1:
            self.try_mending()
        self.clock.check()

    cdef int check_begun(self) except -1:
        if self.plan is None:
            raise ValueError("the annealer has no plan to begin with")
        return self.check_idle()

    cdef void try_step(self, double temperature) noexcept nogil:
        # The chance is drawn first, so that a step can give up as soon as it is too dear.
        cdef double limit = self.energy_without(self.plan.missing)
        limit -= temperature * log(1 - self.rng.unit())
        if not self.step(self.plan, self.next_seed(), limit) or self.plan.totals.broken:
            self.plan.undo()
            return
        if self.is_worth_recording():
            self.best.record(self.plan)
        self.plan.find_missing(self.missing)
        if self.energy_without(self.missing) <= limit:
            self.plan.keep()
        else:
            self.plan.undo()

    cdef int next_seed(self) noexcept nogil:
        cdef int index, count = self.plan.routes.size()
        cdef Route* route
        if self.plan.totals.overloaded and self.rng.unit() < OVERLOADED:
            index = self.rng.below(count)
            while self.plan.routes[index].excess == 0:
                index = (index + 1) % count
            route = &self.plan.routes[index]
            return route.stops[1 + self.rng.below(length(route))]
        if self.seed < 0 or not self.fleet.width or not self.plan.missing.empty() or (
            self.rng.unit() >= NEARBY
        ):
            self.seed = self.draw_seed(self.plan)
        else:
            self.seed = self.fleet.near(self.seed)[self.rng.below(1 + self.fleet.width // 3)]
        return self.seed

    cdef bint is_worth_recording(self) noexcept nogil:
        """A record takes O(n), so on a large problem most slight gains go without one."""
        cdef int faults = self.best.violation
        if self.plan.totals.overloaded or not self.plan.is_better(faults, self.best.value):
            return False
        return self.plan.faults() < faults or self.rng.below(1 + self.fleet.n // 500) == 0

    cdef int try_mending(self) except -1:
        """Keep `best` up to date, for a run that is cut short or never sheds its overload."""
        cdef Plan mended = self.plan.copy()
        self.reinsert(mended, ())
        if not mended.totals.broken and mended.is_better(self.best.violation, self.best.value):
            self.best.record(mended)
        return 0

    cdef double energy_without(self, const vector[int]& missing) noexcept nogil:
        cdef double energy = self.recreate.score(self.plan)
        cdef size_t i
        for i in range(missing.size()):
            energy += self.recreate.forfeits[missing[i]]
        return energy

    cdef double mean_leg(self) noexcept:
        """Return what the mean leg between two stops adds to the score."""
        cdef double rate, between = 0, whole = 0
        cdef int stops = 0, routes = 0
        cdef size_t index
        cdef Route* route
        for index in range(self.plan.routes.size()):
            route = &self.plan.routes[index]
            if length(route):
                rate = self.recreate.insertion.rate(route.vehicle)
                between += rate * (route.distance - route.legs.front() - route.legs.back())
                whole += rate * route.distance
                stops, routes = stops + length(route), routes + 1
        leg = between / (stops - routes) if between > 0 < stops - routes else whole / max(1, stops)
        if self.fleet.longest:  # One of the routes counts in full.
            leg *= 1 + 1 / (self.recreate.insertion.weight * max(1, routes))
        return leg

    cdef void adapt_toll(self, double progress) noexcept nogil:
        cdef double cost = self.recreate.driving(self.plan) + self.fleet.prizes
        cdef double unit = cost / max(1, <int>self.fleet.customers.size())
        cdef double step = max(TOLL_STEP, TOLL_RANGE * (progress - self.progress))
        cdef double share = self.tolerated * max(0.0, 1 - progress / STRICT_FROM)
        cdef bint too_many = self.plan.totals.overloaded > share * self.fleet.n
        cdef double toll = self.plan.toll * exp(step if too_many else -step)
        self.progress = progress
        if self.overloads and unit > 0:  # Without a cost, it has no scale.
            toll = FIRST_TOLL * unit if self.plan.toll == INFINITY else toll
            self.plan.toll = min(max(toll, LEAST_TOLL * unit), MOST_RISE * unit)

    cdef void adapt_forfeits(self) noexcept nogil:
        cdef double* forfeits = self.recreate.forfeits.data()
        cdef double least, factor = DECAY if self.plan.missing.empty() else 1
        cdef double toll = self.plan.toll if self.plan.toll < INFINITY else 0
        cdef int stop
        for stop in self.plan.missing:
            forfeits[stop] *= RISE
        for stop in self.fleet.customers:  # Leaving a stop out must not be a way around the toll.
            least = self.round_trips[stop] + 3 * toll * self.fleet.stops[stop].bulk
            forfeits[stop] = min(max(forfeits[stop] * factor, least), least * MOST_RISE)


cdef vector[double] round_trips(Fleet fleet, double surcharge):
    """Return for each stop somewhat more than a route to it alone would cost."""
    cdef vector[double] costs = vector[double](fleet.n)
    cdef Vehicle vehicle
    cdef int stop
    cdef double way, cost
    for stop in fleet.customers:
        way = 3 * fleet.remoteness[stop] + 1e-3 * fleet.forbidden / fleet.n
        for vehicle in fleet.vehicles:
            cost = vehicle.fixed_cost + (vehicle.unit_cost + surcharge) * way
            costs[stop] = max(costs[stop], cost)
    return costs
