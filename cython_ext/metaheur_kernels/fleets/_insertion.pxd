cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.fleets._draft cimport Draft, Spot
from metaheur_kernels.fleets.fleet cimport Fleet, Route
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.scheduling.rules cimport Summary

# A way to serve a stop: after `place` in a route, or in a new one if `route` is -1.
# A pair's delivery goes after `second`, which also counts the places as they are now.
cdef struct Offer:
    double price
    int route, vehicle, place, second


# Finds the cheapest place for one stop, or one pair, that keeps every rule or pays the toll.
@cython.final
cdef class Insertion:
    cdef Fleet fleet
    cdef Rng rng
    cdef double blink            # The chance that a place is overlooked.
    cdef double bar              # Where the longest route counts: the cost that is free of charge.
    cdef bint bears_fixed_cost   # Whether a new route's first stop is charged that.
    cdef double weight           # Of the routes' total cost, beside the longest's.
    cdef double surcharge        # On each unit of distance, so that it is never free.
    cdef int stop
    cdef Offer best
    cdef double due              # The toll for the stop in the route that is being tried.
    cdef vector[int] listed      # The routes to try,
    cdef int count               # and how many they are.
    cdef long long turn
    cdef vector[long long] seen  # For each route from -1 on, the last turn to list it.
    cdef int rank                # The next neighbour to look at.
    cdef vector[Spot] spots      # Where the last neighbours are served,
    cdef vector[float] ways      # and how far away.
    cdef vector[int] trial

    # Serve a stop, or a pickup and its delivery, if it is out and costs less than `most`.
    cdef bint insert(self, Draft plan, int stop, double most) noexcept nogil

    cdef inline double rate(self, int vehicle) noexcept nogil:
        return self.weight * (self.fleet.vehicles[vehicle].unit_cost + self.surcharge)

    cdef inline bint blinks(self) noexcept nogil:
        return self.rng.unit() < self.blink

    cdef inline void find_offer(self, Draft plan) noexcept nogil
    cdef inline void clear_list(self, Draft plan) noexcept nogil
    cdef inline void list_route(self, int index) noexcept nogil
    cdef inline int list_nearby(self, Draft plan, int wanted) noexcept nogil
    cdef inline void try_listed(self, Draft plan, int most) noexcept nogil
    cdef inline void try_beside(self, Draft plan, int index, int served) noexcept nogil
    cdef inline void narrow(self, Route* route, int* low, int* high) noexcept nogil
    cdef inline void try_route(self, Route* route, int index, int low, int high) noexcept nogil
    cdef inline void try_places(self, Route* route, int index, int low, int high) noexcept nogil
    cdef void try_pair(self, Route* route, int index, int low, int high) noexcept nogil
    cdef inline bint admits(self, Draft plan, Route* route) noexcept nogil
    cdef inline bint has_room(self, Route* route, int leg) noexcept nogil
    cdef bint has_time(self, Route* route, int place, double inward, double onward) noexcept nogil
    cdef inline double longest_detour(self, Route* route) noexcept nogil
    cdef inline bint is_on_time(
        self, Route* route, Summary whole, int place, int second
    ) noexcept nogil
    cdef inline void offer(
        self, Route* route, int index, int place, int second, double detour
    ) noexcept nogil
