"""Routes that are changed in trials, each of which is kept or undone."""
from libc.math cimport INFINITY
from libcpp.algorithm cimport swap
from libcpp.vector cimport vector

from metaheur_kernels._lock cimport Lockable
from metaheur_kernels.fleets.fleet cimport PICKUP, Fleet, Route, length
from metaheur_kernels.vectors.function cimport Score, rank

# Where the cost says little of distance, this share of it at most ranks plans that tie.
cdef double TIE_BREAK = 1e-10


cdef class Draft(Lockable):
    """The part of a `Plan` that kernels work on."""

    def __cinit__(self, Fleet fleet not None, *_arguments, **_options):
        self.fleet, self.toll = fleet, INFINITY
        self.spots.assign(fleet.n + 1, Spot(-1, 0))
        self.used.resize(fleet.vehicles.size())

    # Changes

    cdef Route* edit(self, int index) noexcept nogil:
        if self.marks[index] == UNTOUCHED:
            if self.originals.size() == self.edited.size():
                self.originals.resize(self.edited.size() + 1)
            self.originals[self.edited.size()] = self.routes[index]
            self.edited.push_back(index)
            self.marks[index] = EDITED
        return &self.routes[index]

    cdef int open(self, int vehicle) noexcept nogil:
        cdef size_t index = 0
        while index < self.routes.size() and self.drivers[index] >= 0:
            index += 1
        if index == self.routes.size():
            self.add_route()
        self.edit(index)[0] = self.fleet.blank[vehicle]
        return index

    cdef void add_route(self) noexcept nogil:
        self.routes.push_back(self.fleet.blank[0])
        self.drivers.push_back(-1)
        self.marks.push_back(UNTOUCHED)

    cdef void settle(self, int index, int vehicle) noexcept nogil:
        self.fleet.assign(&self.routes[index], vehicle)
        self.locate(index, 1)
        self.review(index)

    cdef void put_in(self, int stop, int index, int place) noexcept nogil:
        self.fleet.insert(self.edit(index), place, stop)
        self.locate(index, place + 1)
        self.review(index)

    cdef void take_out(self, vector[int]& stops, size_t first) noexcept nogil:
        cdef int index, partner
        cdef size_t i = first
        while i < stops.size():
            index, partner = self.spots[stops[i]].route, self.fleet.stops[stops[i]].partner
            if index >= 0:
                self.edit(index)
                self.marks[index], self.spots[stops[i]].route = GAPPED, -1
            if partner >= 0 and self.serves(partner):
                stops.push_back(partner)
            i += 1
        for index in self.edited:
            if self.marks[index] == GAPPED:
                self.marks[index] = EDITED
                self.close_gaps(index)

    cdef void close_gaps(self, int index) noexcept nogil:
        cdef Route* route = &self.routes[index]
        cdef int place, stop, last = length(route) + 1, kept = 0, previous = 0
        for place in range(1, last + 1):
            stop = route.stops[place]
            if place == last or self.serves(stop):
                route.legs[kept] = (
                    route.legs[previous] if previous == place - 1
                    else self.fleet.distance(route.stops[kept], stop)
                )
                kept, previous = kept + 1, place
                route.stops[kept], self.spots[stop].place = stop, kept
            else:
                self.fleet.count_stop(route, stop, -1)
        route.stops.resize(kept + 1)
        route.legs.resize(kept)
        if route.excess > 1:  # So great a load has left too few digits of the others.
            self.fleet.assign(route, route.vehicle)
        else:
            self.fleet.catch_up(route, 1, kept - 1)
        self.review(index)

    cdef inline void locate(self, int index, int first) noexcept nogil:
        cdef const int* stops = self.routes[index].stops.data()
        cdef Spot* spots = self.spots.data()
        cdef int place
        for place in range(first, length(&self.routes[index]) + 1):
            spots[stops[place]] = Spot(index, place)

    cdef void vacate(self, int index) noexcept nogil:
        cdef Route* route = &self.routes[index]
        cdef int place
        for place in range(1, length(route) + 1):
            self.spots[route.stops[place]].route = -1

    cdef inline void book(self, int index) noexcept nogil:
        """Count a route's vehicle as used, if it has a stop."""
        cdef Route* route = &self.routes[index]
        if self.drivers[index] >= 0:
            self.used[self.drivers[index]] -= 1
        self.drivers[index] = route.vehicle if length(route) else -1
        self.used[route.vehicle] += length(route) > 0

    cdef inline void review(self, int index) noexcept nogil:
        """Book a route that has changed, and check the rules that it cannot check by itself."""
        cdef Route* route = &self.routes[index]
        cdef int place, partner, other
        self.book(index)
        route.broken |= route.excess > 0 and self.toll == INFINITY
        for place in range(1, length(route) + 1 if self.fleet.paired else 0):
            partner = self.fleet.stops[route.stops[place]].partner
            if partner >= 0:
                other = self.spots[partner].place
                route.broken |= other > length(route) or route.stops[other] != partner
                route.broken |= self.fleet.stops[partner].role == PICKUP and other > place

    # The end of a trial

    cdef void tally(self) noexcept nogil:
        cdef Totals totals = self.kept
        cdef size_t i
        for i in range(self.edited.size()):
            count_route(&totals, &self.originals[i], -1)
            count_route(&totals, &self.routes[self.edited[i]], 1)
        self.totals = totals
        self.find_longest()

    cdef void keep(self) noexcept nogil:
        cdef vector[int] missing
        self.find_missing(missing)
        self.missing.swap(missing)
        self.kept = self.totals
        self.forget()

    cdef void forget(self) noexcept nogil:
        cdef int index
        for index in self.edited:
            self.marks[index] = UNTOUCHED
        self.edited.clear()

    cdef void undo(self) noexcept nogil:
        cdef int index
        cdef size_t i
        for index in self.edited:
            if self.fleet.optional or not self.missing.empty():  # Or else all get a spot below.
                self.vacate(index)
        for i in range(self.edited.size()):
            index = self.edited[i]
            swap[Route](self.routes[index], self.originals[i])
            self.book(index)
            self.locate(index, 1)
        self.totals = self.kept
        self.forget()

    cdef void find_missing(self, vector[int]& missing) noexcept nogil:
        cdef int stop
        cdef size_t i
        missing.clear()
        if self.totals.required == self.fleet.required:
            return
        for stop in self.missing:
            if self.fleet.stops[stop].required and not self.serves(stop):
                missing.push_back(stop)
        for i in range(self.edited.size()):
            for stop in self.originals[i].stops:
                if self.fleet.stops[stop].required and not self.serves(stop):
                    missing.push_back(stop)

    # Costs

    cdef void recount(self) noexcept nogil:
        cdef size_t index
        self.totals = Totals(0, 0, 0, 0, 0, 0, 0, 0)
        for index in range(self.routes.size()):
            count_route(&self.totals, &self.routes[index], 1)
        self.find_longest()
        self.kept = self.totals

    cdef inline void find_longest(self) noexcept nogil:
        cdef size_t index
        self.totals.longest = 0
        for index in range(self.routes.size() if self.fleet.longest else 0):
            self.totals.longest = max(self.totals.longest, self.routes[index].cost)

    cdef double value(self) noexcept nogil:
        cdef double value = self.totals.longest if self.fleet.longest else self.totals.cost
        value += max(0.0, self.fleet.prizes - self.totals.prizes)
        if self.fleet.longest or self.fleet.free_distance:
            value *= 1 + TIE_BREAK * self.totals.distance / self.fleet.forbidden
        return value

    cdef double ranked(self) noexcept nogil:
        cdef double value = self.value(), scale = self.fleet.forbidden + self.fleet.prizes
        if self.faults() == 0:
            return value
        return rank(Score(value, self.faults() + value / (value + scale)))  # Ties go by the cost.


cdef inline void count_route(Totals* totals, const Route* route, int sign) noexcept nogil:
    if length(route):
        totals.cost += sign * route.cost
        totals.distance += sign * route.distance
        totals.prizes += sign * route.prizes
        totals.excess += sign * route.excess
        totals.required += sign * route.required
        totals.broken += sign * route.broken * (1 + length(route))
        totals.overloaded += sign * (route.excess > 0 and not route.broken)
