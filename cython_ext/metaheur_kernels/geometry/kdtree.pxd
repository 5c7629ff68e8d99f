cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.geometry.metric cimport Point

cdef enum:
    ANYWHERE = -1  # In place of a quadrant, 0 to 3.
    LEAF_SIZE = 10  # A box with no more entries than this has no children.

cdef struct Entry:
    Point place
    int city
    bint removed

cdef struct Box:
    Point low, high
    int first, stop  # Its entries.
    int alive

cdef struct Hit:
    double reach  # Ranks like the distance.
    int entry


# A k-d tree over some of the cities. Cities can be removed, for nearest-neighbour walks.
@cython.final
cdef class KdTree:
    cdef double norm
    cdef vector[Entry] entries  # In tree order, so neighbouring entries are near in space.
    cdef vector[Box] boxes      # A heap: the children of box i are 2i and 2i + 1.
    cdef vector[Hit] hits       # The answer to the last query, nearest first.
    cdef Point centre
    cdef int skipped, quadrant
    cdef size_t wanted

    cdef void build(self, const vector[Point]& places, const vector[int]& cities) noexcept nogil
    # Fill `hits` with up to `wanted` entries near `centre`, leaving out the city `skipped`.
    cdef void query(self, Point centre, int skipped, int wanted, int quadrant) noexcept nogil
    cdef void remove(self, int entry) noexcept nogil
    cdef void put_back(self, int entry) noexcept nogil

    cdef void divide(self, int box, int first, int stop) noexcept nogil
    cdef void recount(self, int entry, int change) noexcept nogil
    cdef void visit(self, int box) noexcept nogil
    cdef void scan(self, int first, int stop) noexcept nogil
    cdef double reach_of_box(self, int box) noexcept nogil


# Quadrants are half-open, so a point lies in exactly one; a coincident point lies in none.
cdef inline int quadrant_of(Point centre, Point other) noexcept nogil:
    if other.x > centre.x and other.y >= centre.y:
        return 0
    if other.y > centre.y:
        return 1
    if other.x < centre.x:
        return 2
    return 3 if other.y < centre.y else ANYWHERE
