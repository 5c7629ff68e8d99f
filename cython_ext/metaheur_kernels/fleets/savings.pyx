"""The savings algorithm of Clarke and Wright (1964)."""
from libcpp.algorithm cimport reverse, sort, swap
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.fleets.fleet cimport Fleet, Route, is_sound, length, stops_of

ctypedef pair[double, pair[int, int]] Saving


def merged_routes(Fleet fleet not None):
    """Return routes for the first vehicle, however many that takes, as lists of stops.

    Each stop begins alone, and routes are joined end to end where that saves most. Pairs are left
    out, as are stops that the vehicle cannot serve.
    """
    cdef vector[Route] routes
    cdef vector[int] route_of = vector[int](fleet.n, -1)  # Kept only for the ends of routes.
    cdef Route joined
    cdef Saving saving
    cdef int stop, a, b
    cdef size_t index
    with nogil:
        for stop in fleet.customers:
            if fleet.stops[stop].partner < 0:
                route_of[stop] = routes.size()
                routes.push_back(fleet.blank[0])
                fleet.insert(&routes.back(), 0, stop)
        for saving in savings(fleet):
            a, b = route_of[saving.second.first], route_of[saving.second.second]
            if a < 0 or b < 0 or a == b:
                continue
            if join(fleet, &routes[a], &routes[b], saving.second, &joined):
                route_of[saving.second.first] = route_of[saving.second.second] = -1
                route_of[joined.stops[1]] = route_of[joined.stops[length(&joined)]] = a
                swap[Route](routes[a], joined)
                routes[b] = fleet.blank[0]
    return [
        stops_of(&routes[index])
        for index in range(routes.size())
        if length(&routes[index]) and is_sound(&routes[index])
    ]


cdef vector[Saving] savings(Fleet fleet) noexcept nogil:
    """Return the arcs between near stops that beat the way by the depot, best first."""
    cdef vector[Saving] found
    cdef int a, b, i, start = fleet.vehicles[0].start, end = fleet.vehicles[0].end
    cdef double change
    for a in fleet.customers:
        for i in range(fleet.width):
            b = fleet.near(a)[i]
            change = fleet.distance(a, b) - fleet.distance(a, end) - fleet.distance(start, b)
            if change <= 0:
                found.push_back(Saving(change, pair[int, int](a, b)))
    sort(found.begin(), found.end())
    return found


cdef bint join(
    Fleet fleet, Route* one, Route* two, pair[int, int] arc, Route* joined
) noexcept nogil:
    """Join two routes by an arc between ends of theirs, and return whether that keeps the rules."""
    cdef int size = length(one)
    if not fleet.metric.symmetric and (one.stops[size] != arc.first or two.stops[1] != arc.second):
        return False
    joined.stops.assign(one.stops.begin(), one.stops.end() - 1)
    joined.stops.insert(joined.stops.end(), two.stops.begin() + 1, two.stops.end())
    if one.stops[size] != arc.first:
        reverse(joined.stops.begin() + 1, joined.stops.begin() + size + 1)
    if two.stops[1] != arc.second:
        reverse(joined.stops.begin() + size + 1, joined.stops.end() - 1)
    fleet.assign(joined, 0)
    return is_sound(joined)
