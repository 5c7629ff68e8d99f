from libcpp.vector cimport vector

from metaheur_kernels._lock cimport Lockable
from metaheur_kernels.fleets.fleet cimport Fleet, Route

# Sums over the routes of a plan.
cdef struct Totals:
    double cost, distance, prizes, excess
    double longest  # The cost of the dearest route; kept only where that is minimised.
    int required    # The required stops that are served,
    int broken      # the routes that break a rule, with their stops,
    int overloaded  # and those that pay a toll.

# Where a stop is: `plan.routes[route].stops[place]`. A stop that is left out has the route -1.
cdef struct Spot:
    int route, place

# How far a trial has got with a route.
cdef enum Mark:
    UNTOUCHED
    EDITED
    GAPPED  # Some of its stops have been taken out, but are still listed.


# Routes that kernels change in trials: they `edit` some routes, `settle` each, and `tally`;
# then they `keep` the trial or `undo` it, in a time that depends on those routes alone.
cdef class Draft(Lockable):
    cdef readonly Fleet fleet
    cdef vector[Route] routes     # Some may be empty.
    cdef vector[Spot] spots
    cdef vector[int] drivers      # The vehicle that each route takes up, or -1.
    cdef vector[int] used         # How many of each vehicle have a route.
    cdef vector[int] missing      # The required stops that were left out as the trial began.
    cdef double toll              # The price of excess load. While infinite, that breaks a route.
    cdef Totals totals, kept
    cdef vector[int] edited       # The routes of this trial,
    cdef vector[Route] originals  # and what they were.
    cdef vector[Mark] marks

    cdef inline bint serves(self, int stop) noexcept nogil:
        return self.spots[stop].route >= 0

    # The place after a stop, or -1 if it is left out.
    cdef inline int successor(self, int stop) noexcept nogil:
        cdef Spot spot = self.spots[stop]
        return self.routes[spot.route].stops[spot.place + 1] if spot.route >= 0 else -1

    cdef inline bint has_spare(self, int vehicle) noexcept nogil:
        return self.used[vehicle] < self.fleet.vehicles[vehicle].count

    cdef inline double toll_on(self, double excess) noexcept nogil:
        return self.toll * excess if excess > 0 else 0

    cdef inline int faults(self) noexcept nogil:
        cdef int missing = self.fleet.required - self.totals.required
        return missing + self.totals.broken + self.totals.overloaded

    # Whether it has fewer faults than these, or as many and a value that is really lower.
    cdef inline bint is_better(self, int faults, double value) noexcept nogil:
        if self.faults() != faults:
            return self.faults() < faults
        return self.value() < value * (1 - 1e-13)

    # Return a route, to be changed. The pointer is good until `open` is called.
    cdef Route* edit(self, int index) noexcept nogil
    # Return the index of an empty route of this vehicle, which is being edited.
    cdef int open(self, int vehicle) noexcept nogil
    # Give a route that is being edited to a vehicle, after any change to its stops.
    cdef void settle(self, int index, int vehicle) noexcept nogil
    # Put a stop in after `place`, whatever rules that breaks.
    cdef void put_in(self, int stop, int index, int place) noexcept nogil
    # Take out those of `stops` from `first` on that are served. Their partners are added.
    cdef void take_out(self, vector[int]& stops, size_t first) noexcept nogil
    cdef void tally(self) noexcept nogil
    cdef void keep(self) noexcept nogil
    # Keep it without a tally, if it has taken no stop out. `recount` and `keep` must follow.
    cdef void forget(self) noexcept nogil
    cdef void undo(self) noexcept nogil
    # The cost by `totals`, were the plan feasible; and the cost by which searches rank it.
    cdef double value(self) noexcept nogil
    cdef double ranked(self) noexcept nogil
    # List the required stops that the trial leaves out.
    cdef void find_missing(self, vector[int]& missing) noexcept nogil
    # Sum the totals afresh, which rids them of rounding errors.
    cdef void recount(self) noexcept nogil

    cdef void add_route(self) noexcept nogil
    cdef void vacate(self, int index) noexcept nogil
    cdef void close_gaps(self, int index) noexcept nogil
    cdef inline void locate(self, int index, int first) noexcept nogil
    cdef inline void book(self, int index) noexcept nogil
    cdef inline void review(self, int index) noexcept nogil
    cdef inline void find_longest(self) noexcept nogil
