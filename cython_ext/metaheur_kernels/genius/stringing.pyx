"""GENI's insertion of a city and US's removal of one (Gendreau, Hertz and Laporte, 1992).

A plain insertion puts a city v between two neighbours. A generalised one joins v to any two
cities i and j near it, and repairs the tour by reversing two or three paths. A removal is such an
insertion backwards. Every new edge but one joins a city to one of its p nearest on the tour, so
there are O(p^4) moves. All are priced, in both orientations, and the cheapest is made.

Along one orientation, x+ follows x and x- precedes it. A, B and C are the paths in brackets, in
turn, and ' reverses one:

    insert, type 1    i [i+ .. j] [j+ .. k] k+              becomes  i v A' B' k+
    insert, type 2    i [i+ .. l-] [l .. j] [j+ .. k-] k    becomes  i v B' C A' k
    remove, type 1    i- i [i+ .. k] [k+ .. j] j+           becomes  i- A' B' j+
    remove, type 2    i- i [i+ .. j-] [j .. l] [l+ .. k] k+ becomes  i- C' A' B k+

Invariants:

- The ring always has every city. Those that are off the tour wait in it as one block, which
  `step` jumps over. So a partial tour needs no structure of its own.
- A move gives one cycle only if its letters come in the order above. A city's rank, its number of
  steps from i, decides that in O(1).
- `insert` and `remove` return the change in cost, and leave it to the caller to add it up.

In the code, `side` is the orientation, `el` is l, and `i_next` and `i_prev` are i+ and i-.
"""
cimport cython
from libc.stdint cimport INT64_MAX

cdef enum:
    PLAIN = 0
    TYPE_1 = 1
    TYPE_2 = 2


cdef inline void offer(Stringer self, Restring move) noexcept nogil:
    """Keep the move if it is the cheapest so far."""
    if move.change < self.best.change:
        self.best = move


cdef inline void rank_from(Tour tour, int i, int side, vector[Choice]& choices) noexcept nogil:
    """Number the choices along the tour; `i` itself comes last."""
    cdef size_t x
    for x in range(choices.size()):
        choices[x].rank = tour.steps(i, choices[x].city, side) or tour.n


cdef class Stringer:
    """The moves, for Cython callers. A subclass says how to find the p nearest cities."""

    cdef void nearest(self, int city, vector[int]& out) noexcept nogil:
        out.clear()

    @cython.final
    cdef int step(self, int city, int side) noexcept nogil:
        """Return the next city on the tour, past those that wait."""
        cdef int other = self.tour.neighbour(city, side)
        if other == self.waiting_first:
            return self.tour.neighbour(self.waiting_last, side)
        if other == self.waiting_last:
            return self.tour.neighbour(self.waiting_first, side)
        return other

    @cython.final
    cdef void list_choices(self, int centre, int mate_side, vector[Choice]& out) noexcept nogil:
        """List the cities near `centre`, each to be joined to it and parted from its mate."""
        cdef int city, mate
        self.nearest(centre, self.found)
        out.clear()
        for city in self.found:
            mate = self.step(city, mate_side)
            out.push_back(
                Choice(self.costs.arc(centre, city) - self.costs.arc(city, mate), city, 0, mate)
            )

    # Insertion

    cdef cost_t insert(self) noexcept nogil:
        self.best.change = INT64_MAX
        self.nearest(self.waiting_first, self.around)
        self.try_insertions(1)
        self.try_insertions(-1)
        cdef Restring m = self.best
        cdef int side = m.side, k_prev
        cdef int i_next = self.step(m.i, side), j_next = self.step(m.j, side)
        if m.kind == TYPE_1:
            self.tour.flip(i_next, m.j, side)  # A' B
            self.tour.flip(j_next, m.k, side)  # A' B'
        elif m.kind == TYPE_2:
            k_prev = self.step(m.k, -side)
            self.tour.flip(m.el, m.j, side)  # A B' C
            self.tour.flip(m.j, k_prev, side)  # A C' B
            self.tour.flip(i_next, m.j, side)  # B' C A'
        self.put_after(m.i, side)
        return m.change

    @cython.final
    cdef void try_insertions(self, int side) noexcept nogil:
        """Offer every insertion of v. The choices of k depend on i alone, and those of l on j."""
        cdef int v = self.waiting_first, i, j, i_next
        cdef size_t x
        cdef cost_t opened, change
        self.ls_of_j.resize(self.around.size())
        for x in range(self.around.size()):
            self.list_choices(self.step(self.around[x], side), -side, self.ls_of_j[x])
        for i in self.around:
            i_next = self.step(i, side)
            opened = self.costs.arc(i, v) - self.costs.arc(i, i_next)
            offer(self, Restring(opened + self.costs.arc(v, i_next), PLAIN, side, i, i, i, i))
            self.list_choices(i_next, side, self.ks)
            self.list_choices(i_next, -side, self.backward_ks)
            rank_from(self.tour, i, side, self.ks)
            rank_from(self.tour, i, side, self.backward_ks)
            for x in range(self.around.size()):
                j = self.around[x]
                if j != i:
                    change = opened + self.costs.arc(v, j) - self.costs.arc(j, self.step(j, side))
                    self.try_type_1(Restring(change, TYPE_1, side, i, j, j, j))
                    self.try_type_2(Restring(change, TYPE_2, side, i, j, j, j), self.ls_of_j[x])

    @cython.final
    cdef void try_type_1(self, Restring move) noexcept nogil:
        """Offer each k with i < j < k. `move` has i and j, and the change at their edges."""
        cdef int j_next = self.step(move.j, move.side)
        cdef int rank_j = self.tour.steps(move.i, move.j, move.side)
        cdef cost_t opened = move.change
        cdef Choice k
        for k in self.ks:
            if rank_j < k.rank < self.tour.n:
                move.change, move.k = opened + k.change + self.costs.arc(j_next, k.mate), k.city
                offer(self, move)

    @cython.final
    cdef void try_type_2(self, Restring move, vector[Choice]& ls) noexcept nogil:
        """Likewise, offer each k and l with i+ < l <= j and j+ < k."""
        cdef int rank_j = self.tour.steps(move.i, move.j, move.side)
        cdef cost_t opened = move.change
        cdef Choice k, el
        for el in ls:
            if el.mate == move.i or not 0 < self.tour.steps(move.i, el.city, move.side) <= rank_j:
                continue
            for k in self.backward_ks:
                if k.rank > rank_j and k.mate != move.j:
                    move.change = opened + k.change + el.change + self.costs.arc(k.mate, el.mate)
                    move.k, move.el = k.city, el.city
                    offer(self, move)

    @cython.final
    cdef void put_after(self, int target, int side) noexcept nogil:
        """Move the first waiting city out of the block, to just after `target`."""
        cdef int v = self.waiting_first, beyond = self.tour.neighbour(v, side)
        if v == self.waiting_last:
            self.waiting_first = self.waiting_last = -1
        elif self.tour.steps(v, self.waiting_last, 1) < self.tour.steps(v, target, 1):
            self.waiting_first = self.tour.after(v)
        else:
            self.waiting_first = self.tour.before(v)
        if self.tour.neighbour(target, side) != v:  # Two reversals carry v over the path between.
            self.tour.flip(v, target, side)
            self.tour.flip(target, beyond, side)

    # Removal

    cdef cost_t remove(self, int city) noexcept nogil:
        cdef int side, j_prev, k_next
        cdef int i_prev = self.tour.before(city), i_next = self.tour.after(city)
        cdef cost_t saved = self.costs.arc(i_prev, city) + self.costs.arc(city, i_next)
        self.waiting_first = self.waiting_last = city
        self.best.change = INT64_MAX
        self.try_removals(city, 1)
        self.try_removals(city, -1)
        if self.best.change == INT64_MAX:  # Neither type applies, so just close the gap.
            self.best = Restring(self.costs.arc(i_prev, i_next), PLAIN, 1, city, city, city, city)
        cdef Restring m = self.best
        side, i_next = m.side, self.tour.neighbour(city, m.side)
        if m.kind == TYPE_1:
            k_next = self.step(m.k, side)
            self.tour.flip(i_next, m.k, side)  # A' B
            self.tour.flip(k_next, m.j, side)  # A' B'
        elif m.kind == TYPE_2:
            j_prev = self.step(m.j, -side)
            self.tour.flip(i_next, m.k, side)  # C' B' A'
            self.tour.flip(m.el, i_next, side)  # C' A B
            self.tour.flip(i_next, j_prev, side)  # C' A' B
        return m.change - saved

    @cython.final
    cdef void try_removals(self, int i, int side) noexcept nogil:
        """Offer every removal of `i`, not counting the two edges that all of them delete."""
        cdef int i_prev = self.tour.neighbour(i, -side), i_next = self.tour.neighbour(i, side)
        cdef int j_prev, last = self.tour.n - 1  # The rank of i_prev.
        cdef cost_t change
        cdef Choice j, k, el
        self.list_choices(i_prev, side, self.ks)
        self.list_choices(i_next, side, self.js)
        rank_from(self.tour, i, side, self.ks)
        rank_from(self.tour, i, side, self.js)
        for k in self.ks:
            self.list_choices(k.mate, side, self.ls)
            rank_from(self.tour, i, side, self.ls)
            for j in self.js:
                if k.rank < j.rank < last:
                    change = j.change + k.change + self.costs.arc(k.mate, j.mate)
                    offer(self, Restring(change, TYPE_1, side, i, j.city, k.city, i))
                elif j.rank < k.rank:
                    j_prev = self.step(j.city, -side)
                    change = k.change + self.costs.arc(i_next, j.city)
                    change -= self.costs.arc(j_prev, j.city)
                    for el in self.ls:
                        if j.rank <= el.rank < k.rank:
                            offer(self, Restring(
                                change + el.change + self.costs.arc(el.mate, j_prev),
                                TYPE_2, side, i, j.city, k.city, el.city,
                            ))
