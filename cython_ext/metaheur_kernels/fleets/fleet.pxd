cimport cython
from libc.math cimport sqrt
from libcpp.vector cimport vector

from metaheur_kernels.geometry.metric cimport EUCLIDEAN, NEAREST, TENTHS, UPWARD, Metric, Point
from metaheur_kernels.scheduling.rules cimport Summary, concatenate, tick_t

# What a stop does to the load: it was on board from the depot, it stays on board to the end,
# or it travels from a pickup to its delivery.
cdef enum Role:
    LINEHAUL
    BACKHAUL
    PICKUP
    DELIVERY
    DEPOT

cdef struct Stop:
    Role role
    int partner     # The other stop of its pair, or -1.
    bint required
    double prize
    double bulk     # Its load, in usual demands.
    int first_window, last_window

cdef struct Vehicle:
    int count, start, end
    double fixed_cost, unit_cost, max_distance
    tick_t max_duration
    Summary leaving, ending

# One vehicle's stops, with what is needed to try an insertion in constant time.
cdef struct Route:
    int vehicle
    vector[int] stops        # With the vehicle's start and end.
    vector[double] legs      # The distance from each of those to the next.
    vector[double] room      # The spare capacity in each part as it leaves, and then as it ends.
    vector[double] spare     # With pairs: the spare capacity in each part, on each leg.
    vector[Summary] before   # With times: the route up to each stop, and from it.
    vector[Summary] after
    double distance, cost, prizes
    double excess            # The load for which it has no room, in usual demands.
    int required, backhauls  # How many of its stops are such,
    int unskilled            # and need a skill that the vehicle lacks.
    bint broken              # It breaks some other rule.


cdef inline int length(const Route* route) noexcept nogil:
    return <int>route.stops.size() - 2


# Whether it keeps every rule.
cdef inline bint is_sound(const Route* route) noexcept nogil:
    return not route.broken and route.excess == 0


# Its stops, without the depots.
cdef inline vector[int] stops_of(const Route* route) noexcept nogil:
    cdef vector[int] stops = route.stops
    stops.pop_back()
    stops.erase(stops.begin())
    return stops


# The places, the vehicles and the rules. It never changes, so threads share it.
@cython.final
cdef class Fleet:
    cdef readonly int n             # The places. One more, 0 away from any, ends open routes.
    cdef int parts                  # Of a load.
    cdef int width                  # Of a row of `neighbours`.
    cdef bint timed, paired, several_windows, optional
    cdef bint free_distance         # Some vehicle has no unit cost.
    cdef readonly bint longest      # The longest route counts, and not their sum.
    cdef Metric metric
    cdef double forbidden           # The distance that stands for a forbidden arc.
    cdef double ticks_per_distance
    cdef tick_t longest_leg         # Longer legs are cut to this, as they are late anyway.
    cdef vector[double] table       # The distances, if a matrix gave them or they are slow.
    cdef vector[tick_t] durations   # Empty if they are in proportion to the distances.
    cdef vector[Stop] stops
    cdef vector[int] customers      # The stops that are no depots.
    cdef vector[Summary] windows
    cdef vector[double] demand, capacity
    cdef vector[double] bulk        # For each part, 1 over its usual demand.
    cdef vector[Vehicle] vehicles
    cdef vector[unsigned char] able  # For each stop, whether each vehicle has its skills.
    cdef vector[int] neighbours     # For each place, the nearest stops.
    cdef vector[float] ways         # How far each of those is.
    cdef vector[Route] blank        # Each vehicle's route without a stop.
    cdef vector[double] remoteness  # Each stop's distance from the nearest start.
    cdef double prizes
    cdef int required
    cdef tuple arguments

    cdef inline double distance(self, int a, int b) noexcept nogil:
        if not self.table.empty():
            return self.table[<size_t>a * (self.n + 1) + b]
        if a == self.n or b == self.n:
            return 0
        # The usual formula is written out, as a call would cost more than it does.
        if self.metric.formula != EUCLIDEAN or self.metric.rounding == UPWARD:
            return self.metric.between(a, b)
        cdef Point p = self.metric.points[a], q = self.metric.points[b]
        cdef double d = sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2 + (p.z - q.z) ** 2)
        if self.metric.rounding == NEAREST:
            return <long long>(d + 0.5)
        return <long long>(10 * d) * 0.1 if self.metric.rounding == TENTHS else d

    # The distance from `a` to `stop`. Where it can, it reads the stop's row, which is in the cache.
    cdef inline double distance_to(self, int stop, int a) noexcept nogil:
        return self.distance(stop, a) if self.metric.symmetric else self.distance(a, stop)

    # The time from `a` to `b`, which are `distance` apart.
    cdef inline tick_t travel(self, int a, int b, double distance) noexcept nogil:
        if not self.durations.empty():
            return self.durations[<size_t>a * (self.n + 1) + b]
        return <tick_t>min(distance * self.ticks_per_distance, <double>self.longest_leg)

    # The summary of `head` and then `stop`, `distance` away, in the first window that it can make.
    cdef inline Summary visit(self, Summary head, int stop, double distance) noexcept nogil:
        cdef tick_t travel = self.travel(head.last, stop, distance)
        cdef int window = self.stops[stop].first_window
        while window < self.stops[stop].last_window and (
            head.earliest + head.duration + travel > self.windows[window].latest
        ):
            window += 1
        return concatenate(head, travel, self.windows[window])

    # The summary of `head` and then `tail`, `distance` away.
    cdef inline Summary join(self, Summary head, Summary tail, double distance) noexcept nogil:
        return concatenate(head, self.travel(head.last, tail.first, distance), tail)

    cdef inline bint is_able(self, int vehicle, int stop) noexcept nogil:
        return self.able.empty() or self.able[stop * self.vehicles.size() + vehicle]

    cdef inline const int* near(self, int stop) noexcept nogil:
        return self.neighbours.data() + <size_t>stop * self.width

    # Add a stop to a route's counts and loads, or with the sign -1, take it from them.
    cdef inline void count_stop(self, Route* route, int stop, int sign) noexcept nogil:
        cdef const Stop* about = &self.stops[stop]
        cdef int part, leg = self.parts if about.role == BACKHAUL else 0
        route.prizes += sign * about.prize
        route.required += sign * about.required
        route.backhauls += sign * (about.role == BACKHAUL)
        route.unskilled += sign * (not self.is_able(route.vehicle, stop))
        for part in range(self.parts if about.partner < 0 else 0):
            route.room[leg + part] -= sign * self.demand[stop * self.parts + part]

    # Give a route to a vehicle, and work out all else from its `stops`, whatever their two ends.
    cdef void assign(self, Route* route, int vehicle) noexcept nogil
    # Put in a stop after the one at `place`.
    cdef void insert(self, Route* route, int place, int stop) noexcept nogil
    # Work out the rest from a route's `legs` and counts. Its summaries are good before `low`,
    # and after `high`.
    cdef void catch_up(self, Route* route, int low, int high) noexcept nogil
    # Whether some choice of windows lets a vehicle do these stops within its `max_duration`.
    cdef bint is_short_enough(self, int vehicle, const vector[int]& stops) noexcept nogil

    cdef inline bint is_in_order(self, const Route* route) noexcept nogil
    cdef bint follow_loads(self, Route* route) noexcept nogil
    cdef void follow_times(self, Route* route, int low, int high) noexcept nogil
    cdef bint is_on_time(self, Route* route) noexcept nogil
    cdef bint fits_alone(self, int stop) noexcept
    cdef int take_stops(self, stops) except -1
    cdef int weigh_demands(self, list demand) except -1
    cdef int take_neighbours(self, neighbours) except -1
    cdef int take_times(self, times) except -1
    cdef int take_vehicles(self, vehicles) except -1
    cdef int take_distances(self) except -1
