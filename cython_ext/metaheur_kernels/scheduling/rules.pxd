cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels.costs cimport Costs

# Times are whole ticks from the departure, so that a sum is the same in any order.
ctypedef int64_t tick_t

# The summary of a stretch of stops (Vidal et al., 2013). Whoever comes late is set back to the
# close of the window, and that "time warp" is charged instead, so one delay is counted once.
# Reached at time t, the stretch is left at clamp(t, earliest, latest) + duration, and its warp
# is warp + max(0, t - latest).
cdef struct Summary:
    int first, last
    tick_t earliest, latest, duration, warp


# The summary of `a`, a leg that takes `travel`, and `b`, in constant time.
cdef inline Summary concatenate(Summary a, tick_t travel, Summary b) noexcept nogil:
    cdef tick_t reach = a.duration + travel
    cdef tick_t wait = max(b.earliest - reach - a.latest, <tick_t>0)
    cdef tick_t warp = max(a.earliest + reach - b.latest, <tick_t>0)
    a.last = b.last
    a.earliest = max(b.earliest - reach, a.earliest) - wait
    a.latest = min(b.latest - reach, a.latest) + warp
    a.duration = reach + b.duration + wait - warp
    a.warp += b.warp + warp
    return a


# What a route must keep, beside the constraints that `costs` has priced into the arcs.
# A route leaves the `depot` and returns to it. That of an open route is the extra city.
@cython.final
cdef class Rules:
    cdef readonly Costs costs
    cdef readonly int n
    cdef readonly int depot
    cdef readonly bint timed             # Some window closes.
    cdef vector[Summary] alone           # Each city's own summary.
    cdef vector[tick_t] table            # Travel times, where the costs have a table too.
    cdef double ticks_per_distance
    cdef tick_t longest                  # Longer legs are cut to this, as they are late anyway.
    cdef double units_per_tick           # The cost of travelling for one tick.
    cdef vector[int] rank                # A route visits the ranks in rising order.
    cdef vector[vector[int]] successors  # For each city, those that must come after it.
    cdef vector[vector[int]] predecessors
    cdef tuple arguments

    cdef inline tick_t travel(self, int a, int b) noexcept nogil:
        if self.table.empty():
            return self.compute(a, b)
        return self.table[<size_t>a * self.n + b]

    # The cities that must lie towards `side` of this one.
    cdef inline vector[int]* beyond(self, int city, int side) noexcept nogil:
        return &self.successors[city] if side > 0 else &self.predecessors[city]

    # The summary of `a` followed by `b`.
    cdef inline Summary join(self, Summary a, Summary b) noexcept nogil:
        return concatenate(a, self.travel(a.last, b.first), b)

    # The same, with `far` lying towards `side` of `near`.
    cdef inline Summary extend(self, Summary near, Summary far, int side) noexcept nogil:
        return self.join(near, far) if side > 0 else self.join(far, near)

    cdef tick_t compute(self, int a, int b) noexcept nogil
    # Whether an order, the depot at both ends, keeps the ranks and the precedences.
    cdef bint in_order(self, const vector[int]& order) noexcept nogil
    # Make it do so, by putting off each city until all that must precede it have come.
    cdef void put_in_order(self, vector[int]& order) noexcept nogil
    cdef int take_windows(self, earliest, latest, service) except -1
    cdef int take_pairs(self, pairs) except -1


# The least warp between two stretches, on any route that has `far` towards `side` of `near`.
# If there is any, the windows rule that order out.
cdef inline tick_t clash(Summary near, Summary far, int side) noexcept nogil:
    if side > 0:
        return max(near.earliest + near.duration - far.latest, <tick_t>0)
    return max(far.earliest + far.duration - near.latest, <tick_t>0)
