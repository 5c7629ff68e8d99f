"""Paths that grow into a tour: the common part of greedy and nearest-neighbour building."""
cimport cython

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.geometry.kdtree cimport ANYWHERE, Hit

# With fewer ends than this, scanning them all is quicker than building a tree. A scan also
# sees the constraints, which a tree does not.
cdef size_t TREE_ENDS = 200
cdef size_t CONSTRAINED_TREE_ENDS = 2000


@cython.final
cdef class Fragments:
    """Paths for Cython callers; Python reaches them through `construct`."""

    def __cinit__(self, Costs costs not None):
        self.costs = costs
        self.tree = KdTree(costs.metric.norm)
        self.clear()

    cdef void clear(self) noexcept nogil:
        cdef int city
        self.links.assign(2 * self.costs.n, -1)
        self.far_end.resize(self.costs.n)
        for city in range(self.costs.n):
            self.far_end[city] = city

    cdef bint link(self, int a, int b) noexcept nogil:
        cdef int out = 2 * a, back = 2 * b + 1
        if self.costs.symmetric:  # Either of a city's two places will do.
            out += self.links[out] >= 0
            back -= self.links[back] >= 0
        if self.links[out] >= 0 or self.links[back] >= 0 or self.far_end[a] == b or a == b:
            return False
        self.links[out], self.links[back] = b, a
        a, b = self.far_end[a], self.far_end[b]
        self.far_end[a], self.far_end[b] = b, a
        return True

    cdef void link_fixed_edges(self) noexcept nogil:
        cdef int i, partner
        for i in range(<int>self.costs.partners.size()):
            partner = self.costs.partners[i]
            if partner >= 0 and self.costs.is_fixed(i // 2, partner):
                self.link(i // 2, partner)

    cdef bint is_entry(self, int city) noexcept nogil:
        return self.links[2 * city + 1] < 0 or (self.costs.symmetric and self.links[2 * city] < 0)

    cdef void join(self, int city, vector[int]& order) noexcept nogil:
        order.clear()
        if not self.is_entry(city):
            city = path_start(self, city)
        self.index_ends()
        while True:
            self.close_end(city)
            city = self.follow(city, order)
            self.close_end(city)
            if <int>order.size() == self.costs.n:
                return
            city = self.nearest_end(city)

    cdef int follow(self, int city, vector[int]& order) noexcept nogil:
        """Append the path that starts at `city`, and return its other end."""
        cdef int previous = -1, following
        while True:
            order.push_back(city)
            following = self.links[2 * city]
            if following == previous:
                following = self.links[2 * city + 1]
            if following < 0:
                return city
            previous, city = city, following

    cdef void index_ends(self) noexcept nogil:
        cdef int city, i
        self.ends.clear()
        for city in range(self.costs.n):
            if self.is_entry(city):
                self.ends.push_back(city)
        self.use_tree = not self.costs.places.empty() and self.ends.size() > (
            CONSTRAINED_TREE_ENDS if self.costs.constrained else TREE_ENDS
        )
        if self.use_tree:
            self.tree.build(self.costs.places, self.ends)
        self.where.assign(self.costs.n, -1)
        for i in range(<int>self.ends.size()):
            self.where[self.tree.entries[i].city if self.use_tree else self.ends[i]] = i

    cdef void close_end(self, int city) noexcept nogil:
        cdef int place = self.where[city]
        if place < 0:
            return
        if self.use_tree:
            self.tree.remove(place)
        else:
            self.ends[place] = self.ends.back()
            self.where[self.ends[place]] = place
            self.ends.pop_back()
        self.where[city] = -1

    cdef bint is_tabu(self, int a, int b) noexcept nogil:
        cdef int i
        for i in range(0 if self.shunned.empty() else 4):
            if self.shunned[4 * a + i] == b:
                return True
        return False

    cdef int nearest_end(self, int city) noexcept nogil:
        cdef int end = -1, best = -1, wanted = 1 if self.shunned.empty() else 5
        cdef cost_t cost, least = 0
        cdef Hit hit
        if self.use_tree:
            self.tree.query(self.costs.places[city], city, wanted, ANYWHERE)
            for hit in self.tree.hits:
                end = self.tree.entries[hit.entry].city
                if not self.is_tabu(city, end):
                    break
            return end
        for end in self.ends:
            cost = self.costs.arc(city, end)
            if (best < 0 or cost < least) and not self.is_tabu(city, end):
                best, least = end, cost
        return best if best >= 0 else self.ends[0]


cdef int path_start(Fragments paths, int city) noexcept nogil:
    cdef int previous = paths.links[2 * city], following
    while not paths.is_entry(city):
        following = paths.links[2 * city + 1]
        if following == previous:
            following = paths.links[2 * city]
        previous, city = city, following
    return city
