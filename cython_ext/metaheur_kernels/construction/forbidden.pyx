"""Take forbidden arcs out of a tour, without regard to its length."""
from libc.math cimport isinf

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.moves cimport Stretch, apply_or_opt
from metaheur_kernels.tour cimport Tour

# No tour may exist, so the work is bounded: this many arc lookups for each city.
cdef long long EFFORT = 2000


def avoid_forbidden(Tour tour not None):
    """Exchange pairs of paths for as long as that leaves fewer forbidden arcs."""
    cdef long long effort = EFFORT * tour.n
    cdef int city
    cdef cost_t before = tour.units + 1
    tour.check_idle()
    # An exchange that takes out two may add one, at a city that has been passed.
    while tour.units < before:
        before = tour.units
        for city in range(tour.n):
            if effort > 0 and is_forbidden(tour, city, tour.after(city)):
                effort -= take_out(tour, city)
    tour.commit()


cdef inline bint is_forbidden(Tour tour, int a, int b) noexcept nogil:
    return max(a, b) < tour.costs.metric.n and isinf(tour.costs.metric.between(a, b))


cdef inline cost_t exchange(Tour tour, int a, int b) noexcept nogil:
    """The change when `a` goes on to the city after `b` instead of its own."""
    return tour.costs.arc(a, tour.after(b)) - tour.costs.arc(b, tour.after(b))


cdef long long take_out(Tour tour, int a) noexcept nogil:
    """Turn a [a+ .. x] [x+ .. y] y+ into a [x+ .. y] [a+ .. x] y+. Returns the effort spent."""
    cdef cost_t half = tour.costs.penalty // 2
    cdef long long effort = tour.n
    cdef int x = tour.after(a), y
    while x != a:
        y = tour.after(x) if exchange(tour, a, x) < half else a
        while y != a:
            effort += 1
            if exchange(tour, a, x) + exchange(tour, x, y) + exchange(tour, y, a) < -half:
                apply_or_opt(tour, Stretch(tour.after(a), x, False), y)
                return effort
            y = tour.after(y)
        x = tour.after(x)
    return effort
