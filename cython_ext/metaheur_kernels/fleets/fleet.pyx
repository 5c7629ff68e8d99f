"""The data of a vehicle routing problem, and the rules that one route must keep."""
cimport cython
from libc.math cimport INFINITY
from libcpp.numeric cimport reduce
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, read_ints
from metaheur_kernels.geometry.metric cimport EUCLIDEAN, UPWARD, Metric
from metaheur_kernels.scheduling.rules cimport Summary, concatenate, tick_t

# Up to this many points, a table of distances is quicker than any formula but the Euclidean.
cdef int MOST_TABLED = 2000


@cython.final
cdef class Fleet:
    """`Fleet(metric, stops, vehicles, times, neighbours, longest)`; see the .pyi file."""

    def __cinit__(self, Metric metric not None, stops, vehicles, times, neighbours, bint longest):
        self.arguments = (metric, stops, vehicles, times, neighbours, longest)
        self.metric, self.n, self.longest = metric, metric.n, longest
        self.take_stops(stops)
        self.take_vehicles(vehicles)
        self.take_distances()
        if times is not None:
            self.take_times(times)
        self.take_neighbours(neighbours)
        self.blank.resize(self.vehicles.size())
        cdef size_t vehicle
        for vehicle in range(self.blank.size()):
            self.blank[vehicle].stops.resize(2)
            self.assign(&self.blank[vehicle], vehicle)

    def __reduce__(self):
        return Fleet, self.arguments

    def unfit_alone(self):
        """Return the required stops and pickups that no vehicle can serve with no other stop."""
        cdef int stop
        return [
            stop
            for stop in self.customers
            if self.stops[stop].required and self.stops[stop].role != DELIVERY
            and not self.fits_alone(stop)
        ]

    cdef bint fits_alone(self, int stop) noexcept:
        cdef Route route
        for route in self.blank:
            if self.stops[stop].role == PICKUP:
                self.insert(&route, 0, self.stops[stop].partner)
            self.insert(&route, 0, stop)
            route.backhauls = 0  # That these need company is not held against them.
            self.catch_up(&route, 1, length(&route))
            if self.vehicles[route.vehicle].count and is_sound(&route):
                return True
        return False

    cdef int take_stops(self, stops) except -1:
        cdef Stop* stop
        cdef int place
        self.stops.assign(self.n + 1, Stop(DEPOT, -1, False, 0, 0, 0, 0))
        self.demand = stops["demand"]
        self.parts = self.demand.size() // self.n
        for place in range(self.n):
            if place not in stops["depots"]:
                stop, prize = &self.stops[place], stops["prizes"][place]
                stop.role = BACKHAUL if place in stops["backhauls"] else LINEHAUL
                stop.required, stop.prize = prize is None, prize or 0
                self.required += stop.required
                self.prizes += stop.prize
                self.customers.push_back(place)
        self.weigh_demands(stops["demand"])
        self.optional = self.required < <int>self.customers.size()
        for pickup, delivery in stops["pairs"]:
            for place, other, role in ((pickup, delivery, PICKUP), (delivery, pickup, DELIVERY)):
                check_range("a stop of a pair", place, 0, self.n - 1)
                if self.stops[place].role != LINEHAUL:
                    raise ValueError(f"place {place} cannot be in a pair")
                self.stops[place].role, self.stops[place].partner = role, other
            self.paired = True
        return 0

    cdef int weigh_demands(self, list demand) except -1:
        cdef int part, stop
        for part in range(self.parts):
            loads = sorted(filter(None, demand[part::self.parts])) or [1]
            self.bulk.push_back(1 / loads[len(loads) // 2])
            for stop in self.customers:
                self.stops[stop].bulk += self.demand[stop * self.parts + part] * self.bulk[part]
        return 0

    cdef int take_neighbours(self, neighbours) except -1:
        cdef size_t i
        read_ints(neighbours, self.neighbours, 0, self.n, "neighbours")
        self.width = self.neighbours.size() // self.n
        for i in range(<size_t>self.n * self.width):
            if self.stops[self.neighbours[i]].role == DEPOT:
                raise ValueError("a depot cannot be a neighbour")
            self.ways.push_back(self.distance(i // self.width, self.neighbours[i]))
        return 0

    cdef int take_vehicles(self, vehicles) except -1:
        cdef Vehicle vehicle
        # No route without a forbidden arc is half as long as one such arc.
        self.forbidden = 2 * (self.n + 1) * vehicles["span"] + 2
        for each in vehicles["kinds"]:
            vehicle.count, vehicle.start, vehicle.end = each["count"], each["start"], each["end"]
            vehicle.fixed_cost, vehicle.unit_cost = each["fixed_cost"], each["unit_cost"]
            vehicle.max_distance = min(<double>each["max_distance"], self.forbidden / 2)
            for place in (vehicle.start, vehicle.end):
                check_range("a depot", place, 0, self.n)
                if self.stops[place].role != DEPOT:
                    raise ValueError(f"place {place} is no depot")
            self.vehicles.push_back(vehicle)
            self.free_distance |= vehicle.unit_cost == 0
        self.capacity, self.able = vehicles["capacity"], vehicles["able"]
        cdef size_t kinds = self.vehicles.size()
        if not kinds or self.capacity.size() != kinds * self.parts:
            raise ValueError("expected vehicles, with a capacity in each part of the demand")
        if self.able.size() not in (0, kinds * self.n):
            raise ValueError("expected to be told of each stop and each vehicle")
        return 0

    cdef int take_distances(self) except -1:
        cdef size_t a, b, n = self.n
        cdef Vehicle vehicle
        cdef vector[double] table
        cdef bint slow = self.metric.formula != EUCLIDEAN or self.metric.rounding == UPWARD
        if self.metric.name == "matrix" or (slow and self.n <= MOST_TABLED):
            table.resize((n + 1) * (n + 1))
            for a in range(n):
                for b in range(n):
                    table[a * (n + 1) + b] = min(self.metric.between(a, b), self.forbidden)
            self.table.swap(table)
        self.remoteness.assign(n, INFINITY)
        for vehicle in self.vehicles:
            for a in range(n):
                self.remoteness[a] = min(self.remoteness[a], self.distance(vehicle.start, a))
        return 0

    cdef int take_times(self, times) except -1:
        cdef size_t a, b, n = self.n
        cdef Vehicle* vehicle
        cdef Metric durations = times["durations"]
        cdef double ticks = times["ticks_per_unit"]
        self.timed, self.ticks_per_distance, self.longest_leg = True, ticks, times["longest_leg"]
        for a in range(n):
            self.stops[a].first_window = self.windows.size()
            for opens, closes in times["windows"][a]:
                self.windows.push_back(Summary(a, a, opens, closes, times["service"][a], 0))
            self.stops[a].last_window = self.windows.size() - 1
            check_range("a stop's windows", len(times["windows"][a]), 1, 10**6)
        self.several_windows = self.windows.size() > n
        for a in range(self.vehicles.size()):
            vehicle = &self.vehicles[a]
            opens, leaves_by, closes, vehicle.max_duration = times["shifts"][a]
            vehicle.leaving = Summary(vehicle.start, vehicle.start, opens, leaves_by, 0, 0)
            vehicle.ending = Summary(vehicle.end, vehicle.end, opens, closes, 0, 0)
            vehicle.leaving.warp = opens > leaves_by  # Its depot closes before its shift begins.
        if durations is not None:
            check_range("the size of the durations", durations.n, n, n)
            self.durations.resize((n + 1) * (n + 1))
            for a in range(n):
                for b in range(n):
                    self.durations[a * (n + 1) + b] = <tick_t>min(
                        durations.between(a, b) * ticks, <double>self.longest_leg
                    )
        return 0

    cdef void assign(self, Route* route, int vehicle) noexcept nogil:
        cdef int place, part, count = length(route)
        route.vehicle = vehicle
        route.stops[0] = self.vehicles[vehicle].start
        route.stops[count + 1] = self.vehicles[vehicle].end
        route.legs.resize(count + 1)
        for place in range(count + 1):
            route.legs[place] = self.distance(route.stops[place], route.stops[place + 1])
        route.room.resize(2 * self.parts)
        for part in range(self.parts):
            route.room[part] = self.capacity[vehicle * self.parts + part]
            route.room[self.parts + part] = route.room[part]
        route.prizes = route.required = route.backhauls = route.unskilled = 0
        for place in range(1, count + 1):
            self.count_stop(route, route.stops[place], 1)
        self.catch_up(route, 1, count)

    cdef void insert(self, Route* route, int place, int stop) noexcept nogil:
        cdef double onward = self.distance(stop, route.stops[place + 1])
        route.legs[place] = self.distance_to(stop, route.stops[place])
        route.legs.insert(route.legs.begin() + place + 1, onward)
        route.stops.insert(route.stops.begin() + place + 1, stop)
        if self.timed:
            route.after.insert(route.after.begin() + place + 1, self.windows[0])
        self.count_stop(route, stop, 1)
        self.catch_up(route, place + 1, place + 1)

    cdef void catch_up(self, Route* route, int low, int high) noexcept nogil:
        cdef const Vehicle* vehicle = &self.vehicles[route.vehicle]
        cdef int part, count = length(route)
        cdef double lacking
        route.distance = reduce(route.legs.begin(), route.legs.end(), 0.0)
        route.cost = vehicle.fixed_cost + vehicle.unit_cost * route.distance if count else 0
        route.excess = 0
        for part in range(self.parts):
            lacking = min(route.room[part], 0.0) + min(route.room[self.parts + part], 0.0)
            route.excess -= lacking * self.bulk[part]
        cdef bint sound = route.unskilled == 0 and route.distance <= vehicle.max_distance
        if route.backhauls:
            sound &= self.is_in_order(route)
        if self.paired:
            sound &= self.follow_loads(route)
        if self.timed:
            route.before.resize(count + 2)
            route.after.resize(count + 2)
            self.follow_times(route, low, high)
            sound = sound and self.is_on_time(route)
        route.broken = count > 0 and not sound

    cdef inline bint is_in_order(self, const Route* route) noexcept nogil:
        """Return whether the backhauls come last, and after some other stop."""
        cdef int place, turn = length(route) - route.backhauls
        for place in range(turn + 1, length(route) + 1):
            if self.stops[route.stops[place]].role != BACKHAUL:
                return False
        return turn > 0

    cdef bint follow_loads(self, Route* route) noexcept nogil:
        """Work out the spare capacity on every leg, and return whether none is negative."""
        cdef int part, place, stop
        cdef double spare, demand
        cdef bint fits = True
        route.spare.resize(route.legs.size() * self.parts)
        for part in range(self.parts):
            spare = route.spare[part] = route.room[part]
            for place in range(1, length(route) + 1):
                stop = route.stops[place]
                demand = self.demand[stop * self.parts + part]
                spare += -demand if self.stops[stop].role in (PICKUP, BACKHAUL) else demand
                route.spare[place * self.parts + part] = spare
                fits &= spare >= 0
        return fits

    cdef void follow_times(self, Route* route, int low, int high) noexcept nogil:
        """Summarise the route up to each stop from `low` on, and from each stop up to `high`."""
        cdef int place, stop, window, count = length(route)
        cdef tick_t travel
        cdef Summary stretch
        route.before[0] = self.vehicles[route.vehicle].leaving
        route.after[count + 1] = self.vehicles[route.vehicle].ending
        stretch = route.before[low - 1]
        for place in range(low, count + 1):
            stretch = self.visit(stretch, route.stops[place], route.legs[place - 1])
            route.before[place] = stretch
        stretch = route.after[high + 1]
        for place in range(high, 0, -1):
            stop = route.stops[place]
            travel = self.travel(stop, stretch.first, route.legs[place])
            window = self.stops[stop].last_window  # The last that leaves time for the rest.
            while window > self.stops[stop].first_window and (
                self.windows[window].earliest + self.windows[window].duration + travel
                > stretch.latest
            ):
                window -= 1
            stretch = concatenate(self.windows[window], travel, stretch)
            route.after[place] = stretch

    cdef bint is_on_time(self, Route* route) noexcept nogil:
        cdef int last = length(route)
        cdef Summary whole = self.join(route.before[last], route.after[last + 1], route.legs[last])
        return whole.warp == 0 and (
            whole.duration <= self.vehicles[route.vehicle].max_duration
            or (self.several_windows and self.is_short_enough(route.vehicle, route.stops))
        )

    cdef bint is_short_enough(self, int vehicle, const vector[int]& stops) noexcept nogil:
        # Each pass leaves just too late for the windows that the one before it took.
        cdef Summary whole, start = self.vehicles[vehicle].leaving
        cdef Summary end = self.vehicles[vehicle].ending
        cdef size_t place
        while start.earliest <= start.latest:
            whole = start
            for place in range(1, stops.size() - 1):
                whole = self.visit(whole, stops[place], self.distance(whole.last, stops[place]))
            whole = self.join(whole, end, self.distance(whole.last, end.first))
            if whole.warp > 0:
                break
            if whole.duration <= self.vehicles[vehicle].max_duration:
                return True
            start.earliest = whole.latest + 1
        return False
