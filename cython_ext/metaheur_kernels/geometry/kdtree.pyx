"""A k-d tree for nearest-neighbour and quadrant queries."""
cimport cython
from libc.math cimport INFINITY, fabs
from libcpp cimport bool
from libcpp.algorithm cimport nth_element, sort


# Ties go by city. Standard libraries order equal entries differently, and the tree's order
# decides between equally near cities, and so what a seed gives.
cdef bool by_city(const Entry& a, const Entry& b) noexcept nogil:
    return a.city < b.city


cdef bool by_x(const Entry& a, const Entry& b) noexcept nogil:
    return a.place.x < b.place.x if a.place.x != b.place.x else by_city(a, b)


cdef bool by_y(const Entry& a, const Entry& b) noexcept nogil:
    return a.place.y < b.place.y if a.place.y != b.place.y else by_city(a, b)


cdef bool by_z(const Entry& a, const Entry& b) noexcept nogil:
    return a.place.z < b.place.z if a.place.z != b.place.z else by_city(a, b)


cdef inline double reach(double norm, double dx, double dy, double dz) noexcept nogil:
    if norm == 2:
        return dx * dx + dy * dy + dz * dz
    if norm == 1:
        return fabs(dx) + fabs(dy) + fabs(dz)
    return max(fabs(dx), fabs(dy), fabs(dz))


cdef inline double outside(double value, double low, double high) noexcept nogil:
    return max(low - value, value - high, 0.0)


cdef inline bint meets_quadrant(Box* box, Point centre, int quadrant) noexcept nogil:
    cdef Point corner = box.low  # The corner that lies furthest into the quadrant.
    if quadrant == 0 or quadrant == 3:
        corner.x = box.high.x
    if quadrant <= 1:
        corner.y = box.high.y
    return quadrant_of(centre, corner) == quadrant


@cython.final
cdef class KdTree:
    """A tree for Cython callers; Python reaches it through `neighbours`."""

    def __cinit__(self, double norm):
        self.norm = norm

    cdef void build(self, const vector[Point]& places, const vector[int]& cities) noexcept nogil:
        cdef size_t i, leaves = 1
        self.entries.resize(cities.size())
        for i in range(cities.size()):
            self.entries[i] = Entry(places[cities[i]], cities[i], False)
        while leaves * LEAF_SIZE < cities.size():
            leaves *= 2
        self.boxes.resize(2 * leaves)
        self.divide(1, 0, cities.size())

    cdef void divide(self, int box, int first, int stop) noexcept nogil:
        cdef Point low = Point(INFINITY, INFINITY, INFINITY)
        cdef Point high = Point(-INFINITY, -INFINITY, -INFINITY)
        cdef Point p
        cdef int i, middle = (first + stop) // 2
        cdef Entry* entries = self.entries.data()
        for i in range(first, stop):
            p = self.entries[i].place
            low = Point(min(low.x, p.x), min(low.y, p.y), min(low.z, p.z))
            high = Point(max(high.x, p.x), max(high.y, p.y), max(high.z, p.z))
        self.boxes[box] = Box(low, high, first, stop, stop - first)
        if stop - first <= LEAF_SIZE:
            sort(entries + first, entries + stop, by_city)
            return
        if high.x - low.x >= max(high.y - low.y, high.z - low.z):
            nth_element(entries + first, entries + middle, entries + stop, by_x)
        elif high.y - low.y >= high.z - low.z:
            nth_element(entries + first, entries + middle, entries + stop, by_y)
        else:
            nth_element(entries + first, entries + middle, entries + stop, by_z)
        self.divide(2 * box, first, middle)
        self.divide(2 * box + 1, middle, stop)

    cdef void remove(self, int entry) noexcept nogil:
        self.entries[entry].removed = True
        self.recount(entry, -1)

    cdef void put_back(self, int entry) noexcept nogil:
        self.entries[entry].removed = False
        self.recount(entry, 1)

    cdef void recount(self, int entry, int change) noexcept nogil:
        cdef int box = 1
        while True:
            self.boxes[box].alive += change
            if self.boxes[box].stop - self.boxes[box].first <= LEAF_SIZE:
                return
            box = 2 * box + (entry >= self.boxes[2 * box].stop)

    cdef void query(self, Point centre, int skipped, int wanted, int quadrant) noexcept nogil:
        self.centre, self.skipped, self.quadrant = centre, skipped, quadrant
        self.wanted = wanted
        self.hits.clear()
        if wanted > 0:
            self.visit(1)

    cdef double reach_of_box(self, int box) noexcept nogil:
        """No entry that the query could use is nearer than this."""
        cdef Box* b = &self.boxes[box]
        if b.alive == 0:
            return INFINITY
        if self.quadrant != ANYWHERE and not meets_quadrant(b, self.centre, self.quadrant):
            return INFINITY
        return reach(
            self.norm,
            outside(self.centre.x, b.low.x, b.high.x),
            outside(self.centre.y, b.low.y, b.high.y),
            outside(self.centre.z, b.low.z, b.high.z),
        )

    cdef void visit(self, int box) noexcept nogil:
        if self.boxes[box].stop - self.boxes[box].first <= LEAF_SIZE:
            self.scan(self.boxes[box].first, self.boxes[box].stop)
            return
        cdef double left = self.reach_of_box(2 * box), right = self.reach_of_box(2 * box + 1)
        cdef int nearer = 2 * box + (right < left)
        if min(left, right) < worst_reach(self):
            self.visit(nearer)
        if max(left, right) < worst_reach(self):
            self.visit(nearer ^ 1)

    cdef void scan(self, int first, int stop) noexcept nogil:
        cdef Point c = self.centre
        cdef Entry* entry
        cdef double distance
        cdef int i
        for i in range(first, stop):
            entry = &self.entries[i]
            distance = reach(
                self.norm, entry.place.x - c.x, entry.place.y - c.y, entry.place.z - c.z
            )
            if distance >= worst_reach(self) or entry.removed or entry.city == self.skipped:
                continue
            if self.quadrant == ANYWHERE or quadrant_of(c, entry.place) == self.quadrant:
                add_hit(self, Hit(distance, i))


cdef inline double worst_reach(KdTree tree) noexcept nogil:
    return tree.hits.back().reach if tree.hits.size() == tree.wanted else INFINITY


cdef inline void add_hit(KdTree tree, Hit hit) noexcept nogil:
    if tree.hits.size() < tree.wanted:
        tree.hits.push_back(hit)
    cdef size_t i = tree.hits.size() - 1
    while i > 0 and tree.hits[i - 1].reach > hit.reach:
        tree.hits[i] = tree.hits[i - 1]
        i -= 1
    tree.hits[i] = hit
