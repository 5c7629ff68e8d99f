# Tell the ordinary costs of a matrix from huge ones. Each function reads the matrix in O(n^2),
# and is about magnitudes, so it leaves out signs.
from libc.math cimport INFINITY, fabs, log2
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from metaheur_kernels.geometry.metric cimport Metric

cdef enum:
    PROPORTIONAL_RANGE = 1000
    MOST_MARKERS = 12


cdef inline double huge_weight(double cost, double ceiling) noexcept nogil:
    """How many times the ceiling a cost counts: in proportion at first, then by its logarithm."""
    if cost / <double>PROPORTIONAL_RANGE <= ceiling:
        return cost / ceiling
    return <double>PROPORTIONAL_RANGE + log2(cost / <double>PROPORTIONAL_RANGE) - log2(ceiling)


cdef inline double magnitude(Metric metric, size_t a, size_t b) noexcept nogil:
    return fabs(metric.matrix[a * metric.n + b])


cdef inline double greatest_below(Metric metric, double limit) noexcept nogil:
    cdef double found = 0
    cdef size_t i
    for i in range(<size_t>metric.n * metric.n):
        if found < fabs(metric.matrix[i]) < limit:
            found = fabs(metric.matrix[i])
    return found


cdef inline double least_above(Metric metric, double limit) noexcept nogil:
    cdef double found = metric.span
    cdef size_t i
    for i in range(<size_t>metric.n * metric.n):
        if limit < fabs(metric.matrix[i]) < found:
            found = fabs(metric.matrix[i])
    return found


cdef inline double typical_arc(Metric metric) noexcept nogil:
    """The median, over the cities, of the smallest cost other than 0 of leaving one."""
    cdef vector[double] least = vector[double](metric.n, metric.span)
    cdef int a, b, middle = metric.n // 2
    for a in range(metric.n):
        for b in range(metric.n):
            if 0 < magnitude(metric, a, b) < least[a]:
                least[a] = magnitude(metric, a, b)
    nth_element(least.begin(), least.begin() + middle, least.end())
    return least[middle]


cdef inline double below_markers(Metric metric, double typical) noexcept nogil:
    """The greatest cost below the markers: a few numbers that exceed any route without them."""
    cdef double lower, upper = metric.span, found = metric.span
    for _ in range(<int>MOST_MARKERS):
        lower = greatest_below(metric, upper)
        if lower < typical:
            break
        if upper > 2.0 * metric.n * lower:
            found = lower
        upper = lower
    return found


cdef inline double greatest_needed(Metric metric, double typical) noexcept nogil:
    """The greatest cost that a good route is known to need, however many larger ones there are.

    It needs the bottleneck of a spanning tree, and a way into and out of each city. It wants
    any negative cost.
    """
    cdef vector[double] way_in = vector[double](metric.n, INFINITY)
    cdef double way_out, needed = max(typical, bottleneck(metric))
    cdef int a, b
    for a in range(metric.n):
        way_out = INFINITY
        for b in range(metric.n):
            if a != b:
                way_out = min(way_out, magnitude(metric, a, b))
                way_in[b] = min(way_in[b], magnitude(metric, a, b))
                needed = max(needed, -metric.matrix[<size_t>a * metric.n + b])
        needed = max(needed, way_out)
    for a in range(metric.n):
        needed = max(needed, way_in[a])
    return needed


cdef inline double bottleneck(Metric metric) noexcept nogil:
    """The longest edge of a minimum spanning tree, by Prim's algorithm, whatever the direction."""
    cdef vector[double] reach = vector[double](metric.n, INFINITY)
    cdef vector[char] inside = vector[char](metric.n)
    cdef double longest = 0, edge
    cdef int city, nearest, newest = 0
    for _ in range(metric.n - 1):
        inside[newest], nearest = True, -1
        for city in range(metric.n):
            if inside[city]:
                continue
            edge = magnitude(metric, newest, city)
            if not metric.symmetric:
                edge = min(edge, magnitude(metric, city, newest))
            reach[city] = min(reach[city], edge)
            if nearest < 0 or reach[city] < reach[nearest]:
                nearest = city
        longest, newest = max(longest, reach[nearest]), nearest
    return longest
