"""Evaluate and apply moves on a tour. Each function returns the change in cost."""
from metaheur_kernels.arrays cimport check_city


cdef inline cost_t edge_after(Tour tour, int city) noexcept nogil:
    return tour.costs.arc(city, tour.after(city))


cdef cost_t turning_change(Tour tour, int first, int last) noexcept nogil:
    """What the arcs inside a path gain in cost when it is travelled backwards."""
    cdef cost_t change = 0
    cdef int following
    while not tour.costs.symmetric and first != last:
        following = tour.after(first)
        change += tour.costs.arc(following, first) - tour.costs.arc(first, following)
        first = following
    return change


cdef cost_t two_opt_change(Tour tour, int a, int b) noexcept nogil:
    cdef int a2 = tour.after(a), b2 = tour.after(b)
    if a == b:
        return 0
    return (
        tour.costs.arc(a, b) + tour.costs.arc(a2, b2)
        - tour.costs.arc(a, a2) - tour.costs.arc(b, b2) + turning_change(tour, a2, b)
    )


cdef void apply_two_opt(Tour tour, int a, int b) noexcept nogil:
    if a != b:
        tour.units += two_opt_change(tour, a, b)
        tour.flip(tour.after(a), b, 1)


cdef cost_t or_opt_change(Tour tour, Stretch stretch, int target) noexcept nogil:
    cdef int left = tour.before(stretch.first), right = tour.after(stretch.last)
    cdef int beyond = tour.after(target)
    return (
        tour.costs.arc(left, right)
        + tour.costs.arc(target, entry_of(stretch)) + tour.costs.arc(exit_of(stretch), beyond)
        - tour.costs.arc(left, stretch.first) - tour.costs.arc(stretch.last, right)
        - tour.costs.arc(target, beyond)
        + (turning_change(tour, stretch.first, stretch.last) if stretch.turned else 0)
    )


cdef void apply_or_opt(Tour tour, Stretch stretch, int target) noexcept nogil:
    cdef int right = tour.after(stretch.last)
    tour.units += or_opt_change(tour, stretch, target)
    tour.flip(stretch.first, target, 1)
    tour.flip(target, right, 1)
    if not stretch.turned:
        tour.flip(stretch.last, stretch.first, 1)


cdef cost_t swap_change(Tour tour, int a, int b) noexcept nogil:
    if a == b or tour.n < 3:
        return 0
    if tour.after(b) == a:
        a, b = b, a
    if tour.after(a) == b:
        return two_opt_change(tour, tour.before(a), b)
    cdef int a0 = tour.before(a), a2 = tour.after(a), b0 = tour.before(b), b2 = tour.after(b)
    return (
        tour.costs.arc(a0, b) + tour.costs.arc(b, a2) - tour.costs.arc(a0, a)
        + tour.costs.arc(b0, a) + tour.costs.arc(a, b2) - tour.costs.arc(b0, b)
        - tour.costs.arc(a, a2) - tour.costs.arc(b, b2)
    )


cdef void apply_swap(Tour tour, int a, int b) noexcept nogil:
    if a == b or tour.n < 3:
        return
    if tour.after(b) == a:
        a, b = b, a
    tour.units += swap_change(tour, a, b)
    tour.flip(a, b, 1)
    if tour.after(b) != a:
        tour.flip(tour.after(b), tour.before(a), 1)


cdef cost_t double_bridge_change(Tour tour, int a, int b, int c, int d) noexcept nogil:
    return (
        tour.costs.arc(a, tour.after(c)) + tour.costs.arc(c, tour.after(a))
        + tour.costs.arc(b, tour.after(d)) + tour.costs.arc(d, tour.after(b))
        - edge_after(tour, a) - edge_after(tour, b) - edge_after(tour, c) - edge_after(tour, d)
    )


cdef void apply_double_bridge(Tour tour, int a, int b, int c, int d) noexcept nogil:
    cdef int a2 = tour.after(a), b2 = tour.after(b), c2 = tour.after(c)
    tour.units += double_bridge_change(tour, a, b, c, d)
    tour.flip(a2, d, 1)
    tour.flip(d, c2, 1)
    tour.flip(c, b2, 1)
    tour.flip(b, a2, 1)


cdef cost_t reconnection_change(Tour tour, const vector[Stretch]& stretches) noexcept nogil:
    cdef cost_t change = 0
    cdef size_t i, count = stretches.size()
    for i in range(count):
        change += tour.costs.arc(exit_of(stretches[i]), entry_of(stretches[(i + 1) % count]))
        change -= edge_after(tour, stretches[i].last)
        if stretches[i].turned:
            change += turning_change(tour, stretches[i].first, stretches[i].last)
    return change


cdef void apply_reconnection(Tour tour, const vector[Stretch]& stretches) noexcept nogil:
    cdef int entry, leave, done = stretches[0].last
    cdef size_t i
    tour.units += reconnection_change(tour, stretches)
    for i in range(1, stretches.size()):
        # Bring each stretch up behind those in place: turn it backwards, then reverse up to it.
        entry, leave = entry_of(stretches[i]), exit_of(stretches[i])
        if tour.after(done) != entry:
            if tour.steps(done, entry, 1) < tour.steps(done, leave, 1):
                tour.flip(entry, leave, 1)
            tour.flip(tour.after(done), entry, 1)
        done = leave


cdef void sort_along(Tour tour, vector[int]& cities) noexcept nogil:
    """Put a few cities in tour order, from the first of them."""
    cdef int city, distance
    cdef size_t i, j
    for i in range(2, cities.size()):
        city, j = cities[i], i
        distance = tour.steps(cities[0], city, 1)
        while tour.steps(cities[0], cities[j - 1], 1) > distance:
            cities[j] = cities[j - 1]
            j -= 1
        cities[j] = city


cdef int check_pair(Tour tour, long long a, long long b) except -1:
    check_city(a, tour.n)
    check_city(b, tour.n)
    return tour.check_idle()


cdef Stretch checked_stretch(
    Tour tour, long long first, long long last, long long target, bint turned
) except *:
    check_pair(tour, first, last)
    check_city(target, tour.n)
    if not tour.steps(first, last, 1) < tour.steps(first, target, 1) < tour.n - 1:
        raise ValueError(f"city {target} is in the path from {first} to {last}, or just before")
    return Stretch(first, last, turned)


cdef vector[int] checked_cuts(
    Tour tour, long long a, long long b, long long c, long long d
) except *:
    check_pair(tour, a, b)
    check_pair(tour, c, d)
    if a == b or a == c or a == d or b == c or b == d or c == d:
        raise ValueError("a double bridge needs four different cities")
    cdef vector[int] cuts = [a, b, c, d]
    sort_along(tour, cuts)
    return cuts


def two_opt_delta(Tour tour not None, long long a, long long b):
    """Return the change that `two_opt` would make."""
    check_pair(tour, a, b)
    return tour.costs.to_distance(two_opt_change(tour, a, b))


def two_opt(Tour tour not None, long long a, long long b):
    """Join `a` to `b`, by reversing the path from the city after `a` up to `b`."""
    cdef cost_t before = tour.units
    check_pair(tour, a, b)
    apply_two_opt(tour, a, b)
    return tour.costs.to_distance(tour.units - before)


def or_opt_delta(
    Tour tour not None, long long first, long long last, long long target, bint reverse=False
):
    """Return the change that `or_opt` would make."""
    cdef Stretch stretch = checked_stretch(tour, first, last, target, reverse)
    return tour.costs.to_distance(or_opt_change(tour, stretch, target))


def or_opt(
    Tour tour not None, long long first, long long last, long long target, bint reverse=False
):
    """Move the path from `first` to `last` to just after `target`, reversed if asked."""
    cdef cost_t before = tour.units
    apply_or_opt(tour, checked_stretch(tour, first, last, target, reverse), target)
    return tour.costs.to_distance(tour.units - before)


def swap_delta(Tour tour not None, long long a, long long b):
    """Return the change that `swap` would make."""
    check_pair(tour, a, b)
    return tour.costs.to_distance(swap_change(tour, a, b))


def swap(Tour tour not None, long long a, long long b):
    """Exchange the places of cities `a` and `b`."""
    cdef cost_t before = tour.units
    check_pair(tour, a, b)
    apply_swap(tour, a, b)
    return tour.costs.to_distance(tour.units - before)


def double_bridge_delta(Tour tour not None, long long a, long long b, long long c, long long d):
    """Return the change that `double_bridge` would make."""
    cdef vector[int] cuts = checked_cuts(tour, a, b, c, d)
    return tour.costs.to_distance(double_bridge_change(tour, cuts[0], cuts[1], cuts[2], cuts[3]))


def double_bridge(Tour tour not None, long long a, long long b, long long c, long long d):
    """Cut after four cities, given in any order, and join the paths A B C D as A D C B."""
    cdef cost_t before = tour.units
    cdef vector[int] cuts = checked_cuts(tour, a, b, c, d)
    apply_double_bridge(tour, cuts[0], cuts[1], cuts[2], cuts[3])
    return tour.costs.to_distance(tour.units - before)
