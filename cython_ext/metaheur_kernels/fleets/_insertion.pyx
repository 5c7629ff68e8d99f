"""Greedy insertion with blinks (Christiaens and Vanden Berghe, 2020), under every rule."""
cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from metaheur_kernels.fleets._draft cimport Draft, Spot
from metaheur_kernels.fleets.fleet cimport BACKHAUL, Fleet, Route, Stop, length
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.scheduling.rules cimport Summary, tick_t

# A stop is tried in the routes of a few neighbours, and of more unless it finds a detour within
# some share of the way to the last of those few.
cdef int FEW = 14, MORE = 26
cdef double GOOD_DETOUR = 0.5
# In a route with more places than this, it is at first tried only beside the few, and at the ends.
cdef int LONG = 30


@cython.final
cdef class Insertion:
    def __cinit__(self, Fleet fleet not None, Rng rng not None):
        self.fleet, self.rng, self.weight = fleet, rng, 1
        self.spots.resize(max(FEW, MORE))
        self.ways.resize(max(FEW, MORE))

    cdef bint insert(self, Draft plan, int stop, double most) noexcept nogil:
        cdef int index, partner = self.fleet.stops[stop].partner
        if plan.serves(stop) or (partner >= 0 and plan.serves(partner)):
            return False
        self.stop, self.best = stop, Offer(most, -1, -1, 0, 0)
        self.find_offer(plan)
        if self.best.vehicle < 0:
            return False
        index = self.best.route if self.best.route >= 0 else plan.open(self.best.vehicle)
        if partner >= 0:
            plan.put_in(partner, index, self.best.second)
        plan.put_in(stop, index, self.best.place)
        self.bar = max(self.bar, plan.routes[index].cost)
        return True

    cdef inline void find_offer(self, Draft plan) noexcept nogil:
        """Look ever farther afield, for as long as there is no good offer."""
        cdef int index, vehicle
        self.clear_list(plan)
        cdef int served = self.list_nearby(plan, FEW)
        for index in plan.edited:
            self.list_route(index)
        self.try_listed(plan, LONG)
        for index in range(self.count):
            self.try_beside(plan, self.listed[index], served)
        vehicle = max(0, self.best.vehicle)
        if not served or self.best.price > GOOD_DETOUR * self.ways[served - 1] * self.rate(vehicle):
            self.list_nearby(plan, MORE)
            self.try_listed(plan, INT_MAX if self.fleet.stops[self.stop].required else LONG)
        for vehicle in range(<int>self.fleet.vehicles.size()):
            if plan.has_spare(vehicle) and self.admits(plan, &self.fleet.blank[vehicle]):
                self.try_route(&self.fleet.blank[vehicle], -1, 0, 0)
        if self.best.price == INFINITY or (self.best.vehicle < 0 and not served):
            for index in range(<int>plan.routes.size()):
                self.list_route(index)
            self.try_listed(plan, INT_MAX)

    # Which routes to try

    cdef inline void clear_list(self, Draft plan) noexcept nogil:
        self.turn += 1
        self.seen.resize(plan.routes.size() + 1)
        self.listed.resize(plan.routes.size() + 1)
        self.seen[0], self.rank, self.count = self.turn, 0, 0

    cdef inline void list_route(self, int index) noexcept nogil:
        """List a route, unless it has been, or is -1. A branch would often be guessed wrong."""
        self.listed[self.count] = index
        self.count += self.seen[index + 1] < self.turn
        self.seen[index + 1] = self.turn

    cdef inline int list_nearby(self, Draft plan, int wanted) noexcept nogil:
        """List the routes of the stop's next neighbours that are served, and return how many."""
        cdef const int* near = self.fleet.near(self.stop)
        cdef const float* ways = self.fleet.ways.data() + <size_t>self.stop * self.fleet.width
        cdef int served = 0, rank = self.rank
        cdef Spot spot
        while served < wanted and rank < self.fleet.width:
            spot = plan.spots[near[rank]]
            self.spots[served], self.ways[served] = spot, ways[rank]
            self.list_route(spot.route)
            served += spot.route >= 0
            rank += 1
        self.rank = rank
        return served

    cdef inline void try_listed(self, Draft plan, int most) noexcept nogil:
        """Try the routes. One with over `most` places is tried at its ends, and stays listed."""
        cdef int i, index, low, high, count = self.count
        cdef Route* route
        self.count = 0
        for i in range(count):
            index = self.listed[i]
            route = &plan.routes[index]
            low, high = 0, length(route)
            if high == 0 or not self.admits(plan, route):
                continue
            if self.fleet.timed and not self.fleet.paired:
                self.narrow(route, &low, &high)
            if high - low > most and not self.fleet.paired:
                self.listed[self.count] = index
                self.count += 1
                self.try_route(route, index, low, low)
                low = high
            self.try_route(route, index, low, high)

    cdef inline void try_beside(self, Draft plan, int index, int served) noexcept nogil:
        """Try a route beside those of the neighbours that it serves."""
        cdef Route* route = &plan.routes[index]
        cdef int i, place
        if not self.admits(plan, route):
            return
        cdef double bound = self.longest_detour(route)
        for i in range(served):
            place = self.spots[i].place
            # A leg has been tried, or else both its ends are at least as far as this neighbour.
            if self.spots[i].route == index and (
                2 * self.ways[i] - max(route.legs[place - 1], route.legs[place]) < bound
            ):
                self.try_route(route, index, place - 1, place)
                bound = self.longest_detour(route)

    # Places in one route

    cdef inline void narrow(self, Route* route, int* low, int* high) noexcept nogil:
        """Leave out the places where the stop's windows are over, or open too late for the rest."""
        cdef const Stop* stop = &self.fleet.stops[self.stop]
        cdef const Summary* first = &self.fleet.windows[stop.first_window]
        cdef tick_t done = first.earliest + first.duration
        cdef tick_t closes = self.fleet.windows[stop.last_window].latest
        cdef int half, size = high[0] + 1, early = 0, late = 0
        cdef const Summary* head
        while size > 1:  # Two binary searches.
            half = size >> 1
            head = &route.before[late + half]
            early += half if route.after[early + half].latest < done else 0
            late += half if head.earliest + head.duration <= closes else 0
            size -= half
        low[0], high[0] = early, late

    cdef inline bint admits(self, Draft plan, Route* route) noexcept nogil:
        """Set the toll that is `due`, and return whether the vehicle is still worth trying."""
        cdef const Stop* stop = &self.fleet.stops[self.stop]
        cdef int part, parts = self.fleet.parts, leg = parts if stop.role == BACKHAUL else 0
        cdef double demand, excess = 0
        if stop.partner >= 0 and not self.fleet.is_able(route.vehicle, stop.partner):
            return False
        for part in range(parts if stop.partner < 0 else 0):
            demand = self.fleet.demand[self.stop * parts + part]
            excess += min(max(demand - route.room[leg + part], 0.0), demand) * self.fleet.bulk[part]
        self.due = plan.toll_on(excess)
        return self.due < self.best.price and self.fleet.is_able(route.vehicle, self.stop)

    cdef inline bint has_room(self, Route* route, int leg) noexcept nogil:
        cdef int part, parts = self.fleet.parts
        for part in range(parts):
            if route.spare[leg * parts + part] < self.fleet.demand[self.stop * parts + part]:
                return False
        return True

    cdef inline void try_route(self, Route* route, int index, int low, int high) noexcept nogil:
        """Try the places from `low` to `high`, as far as backhauls and loads allow."""
        cdef int leg = 0, turn = length(route) - route.backhauls
        if self.fleet.stops[self.stop].partner >= 0:
            self.try_pair(route, index, low, min(high, turn))
        elif self.fleet.stops[self.stop].role == BACKHAUL:
            self.try_places(route, index, max(low, turn, 1), high)
        else:
            high = min(high, turn)
            if self.fleet.paired:
                while leg <= high and self.has_room(route, leg):
                    leg += 1
                high = leg - 1
            self.try_places(route, index, low, high)

    cdef inline void try_places(self, Route* route, int index, int low, int high) noexcept nogil:
        if low > high:
            return
        cdef int place, found = -1, stop = self.stop
        cdef const int* stops = route.stops.data()
        cdef const double* legs = route.legs.data()
        cdef bint symmetric = self.fleet.metric.symmetric
        cdef double inward, detour, least = self.longest_detour(route)
        cdef double onward = self.fleet.distance_to(stop, stops[low])
        for place in range(low, high + 1):
            inward = onward if symmetric else self.fleet.distance(stops[place], stop)
            onward = self.fleet.distance(stop, stops[place + 1])
            detour = inward + onward - legs[place]
            if detour < least and (
                not self.fleet.timed or self.has_time(route, place, inward, onward)
            ) and not self.blinks():
                found, least = place, detour
        if found >= 0:
            self.offer(route, index, found, found, least)

    cdef bint has_time(self, Route* route, int place, double inward, double onward) noexcept nogil:
        cdef Summary head = self.fleet.visit(route.before[place], self.stop, inward)
        head = self.fleet.join(head, route.after[place + 1], onward)
        return self.is_on_time(route, head, place, place)

    cdef void try_pair(self, Route* route, int index, int low, int high) noexcept nogil:
        cdef int place, second, last, pickup = self.stop
        cdef int delivery = self.fleet.stops[pickup].partner
        cdef double inward, onward, leg, first, detour, bound = self.longest_detour(route)
        cdef const int* stops = route.stops.data()
        cdef Summary head, whole
        for place in range(low, high + 1):
            inward = self.fleet.distance_to(pickup, stops[place])
            leg = self.fleet.distance(pickup, stops[place + 1])
            first = inward + leg - route.legs[place]
            if first >= bound and self.fleet.metric.matrix == NULL:  # No detour is negative.
                continue
            if self.fleet.timed:
                head = self.fleet.visit(route.before[place], pickup, inward)
            last = pickup
            for second in range(place, high + 1):
                if second > place:  # The load rides past one more stop.
                    last = stops[second]
                    if self.fleet.timed:
                        head = self.fleet.visit(head, last, leg)
                    leg = route.legs[second]
                if (self.fleet.timed and head.warp > 0) or not self.has_room(route, second):
                    break
                inward = self.fleet.distance_to(delivery, last)
                onward = self.fleet.distance(delivery, stops[second + 1])
                detour = first + inward + onward - leg
                if detour >= bound or self.blinks():
                    continue
                if self.fleet.timed:
                    whole = self.fleet.visit(head, delivery, inward)
                    whole = self.fleet.join(whole, route.after[second + 1], onward)
                    if not self.is_on_time(route, whole, place, second):
                        continue
                self.offer(route, index, place, second, detour)
                bound = self.longest_detour(route)

    cdef inline bint is_on_time(
        self, Route* route, Summary whole, int place, int second
    ) noexcept nogil:
        cdef int partner = self.fleet.stops[self.stop].partner
        if whole.warp > 0:
            return False
        if whole.duration <= self.fleet.vehicles[route.vehicle].max_duration:
            return True
        if not self.fleet.several_windows:
            return False
        self.trial = route.stops  # Other windows than the summaries took may spare some waiting.
        if partner >= 0:
            self.trial.insert(self.trial.begin() + second + 1, partner)
        self.trial.insert(self.trial.begin() + place + 1, self.stop)
        return self.fleet.is_short_enough(route.vehicle, self.trial)

    cdef inline double longest_detour(self, Route* route) noexcept nogil:
        """Return a detour from which on the route is too long, or cannot beat the best offer."""
        cdef double bound = (self.best.price - self.due) / self.rate(route.vehicle)
        if length(route) == 0:
            bound -= route.distance
        return min(bound, self.fleet.vehicles[route.vehicle].max_distance - route.distance)

    cdef inline void offer(
        self, Route* route, int index, int place, int second, double detour
    ) noexcept nogil:
        cdef double fixed = 0, cost, price
        if index < 0:
            detour, fixed = detour + route.distance, self.fleet.vehicles[route.vehicle].fixed_cost
        price = self.rate(route.vehicle) * detour + self.weight * fixed * self.bears_fixed_cost
        price += self.due
        if self.fleet.longest:
            cost = route.cost + fixed + self.fleet.vehicles[route.vehicle].unit_cost * detour
            price += max(0.0, cost - self.bar)
        if price < self.best.price:
            self.best = Offer(price, index, route.vehicle, place, second)
