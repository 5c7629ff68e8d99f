"""Generalised insertion and removal of a city (Gendreau, Hertz and Laporte, 1992).

Along one orientation, with x+ after x and x- before it, and ' for a reversed path:

    insert, type 1    i [i+ .. j] [j+ .. k] k+              becomes  i v A' B' k+
    insert, type 2    i [i+ .. l-] [l .. j] [j+ .. k-] k    becomes  i v B' C A' k
    remove, type 1    i- i [i+ .. k] [k+ .. j] j+           becomes  i- A' B' j+
    remove, type 2    i- i [i+ .. j-] [j .. l] [l+ .. k] k+ becomes  i- C' A' B k+
"""
cimport cython
from libc.stdint cimport INT64_MAX


cdef inline void offer(Stringer self, Restring move) noexcept nogil:
    if move.change < self.best.change:
        self.best = move


cdef inline void rank_from(Tour tour, int i, int side, vector[Choice]& choices) noexcept nogil:
    """Number the choices along the tour; `i` itself comes last."""
    cdef size_t x
    for x in range(choices.size()):
        choices[x].rank = tour.steps(i, choices[x].city, side) or tour.n


cdef class Stringer:
    """The moves for Cython callers; Python reaches them through `genius`."""

    cdef void nearest(self, int city, vector[int]& out) noexcept nogil:
        out.clear()

    @cython.final
    cdef int step(self, int city, int side) noexcept nogil:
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

    cdef cost_t insert(self) noexcept nogil:
        self.best.change = INT64_MAX
        self.nearest(self.waiting_first, self.around)
        self.try_insertions(1)
        self.try_insertions(-1)
        cdef Restring m = self.best
        cdef int side = m.side, i2 = self.step(m.i, side), j2 = self.step(m.j, side), k0
        if m.kind == 1:
            self.tour.flip(i2, m.j, side)
            self.tour.flip(j2, m.k, side)
        elif m.kind == 2:
            k0 = self.step(m.k, -side)
            self.tour.flip(m.el, m.j, side)
            self.tour.flip(m.j, k0, side)
            self.tour.flip(i2, m.j, side)
        self.put_after(m.i, side)
        return m.change

    @cython.final
    cdef void try_insertions(self, int side) noexcept nogil:
        cdef int v = self.waiting_first, i, j, i2
        cdef size_t x
        cdef cost_t opened, change
        self.ls_of_j.resize(self.around.size())
        for x in range(self.around.size()):
            self.list_choices(self.step(self.around[x], side), -side, self.ls_of_j[x])
        for i in self.around:
            i2 = self.step(i, side)
            opened = self.costs.arc(i, v) - self.costs.arc(i, i2)
            offer(self, Restring(opened + self.costs.arc(v, i2), 0, side, i, i, i, i))
            self.list_choices(i2, side, self.ks)
            self.list_choices(i2, -side, self.backward_ks)
            rank_from(self.tour, i, side, self.ks)
            rank_from(self.tour, i, side, self.backward_ks)
            for x in range(self.around.size()):
                j = self.around[x]
                if j != i:
                    change = opened + self.costs.arc(v, j) - self.costs.arc(j, self.step(j, side))
                    self.try_type_1(Restring(change, 1, side, i, j, j, j))
                    self.try_type_2(Restring(change, 2, side, i, j, j, j), self.ls_of_j[x])

    @cython.final
    cdef void try_type_1(self, Restring move) noexcept nogil:
        cdef int j2 = self.step(move.j, move.side)
        cdef int rank_j = self.tour.steps(move.i, move.j, move.side)
        cdef cost_t opened = move.change
        cdef Choice k
        for k in self.ks:
            if rank_j < k.rank < self.tour.n:
                move.change, move.k = opened + k.change + self.costs.arc(j2, k.mate), k.city
                offer(self, move)

    @cython.final
    cdef void try_type_2(self, Restring move, vector[Choice]& ls) noexcept nogil:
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
        if self.tour.neighbour(target, side) != v:
            self.tour.flip(v, target, side)
            self.tour.flip(target, beyond, side)

    cdef cost_t remove(self, int city) noexcept nogil:
        cdef int side, i0 = self.tour.before(city), i2 = self.tour.after(city), j0, k2
        cdef cost_t saved = self.costs.arc(i0, city) + self.costs.arc(city, i2)
        self.waiting_first = self.waiting_last = city
        self.best.change = INT64_MAX
        self.try_removals(city, 1)
        self.try_removals(city, -1)
        if self.best.change == INT64_MAX:  # Neither type applies, so just close the gap.
            self.best = Restring(self.costs.arc(i0, i2), 0, 1, city, city, city, city)
        cdef Restring m = self.best
        side, i2 = m.side, self.tour.neighbour(city, m.side)
        if m.kind == 1:
            k2 = self.step(m.k, side)
            self.tour.flip(i2, m.k, side)
            self.tour.flip(k2, m.j, side)
        elif m.kind == 2:
            j0 = self.step(m.j, -side)
            self.tour.flip(i2, m.k, side)
            self.tour.flip(m.el, i2, side)
            self.tour.flip(i2, j0, side)
        return m.change - saved

    @cython.final
    cdef void try_removals(self, int i, int side) noexcept nogil:
        cdef int i0 = self.tour.neighbour(i, -side), i2 = self.tour.neighbour(i, side), j0
        cdef int last = self.tour.n - 1  # The rank of i0.
        cdef cost_t change
        cdef Choice j, k, el
        self.list_choices(i0, side, self.ks)
        self.list_choices(i2, side, self.js)
        rank_from(self.tour, i, side, self.ks)
        rank_from(self.tour, i, side, self.js)
        for k in self.ks:
            self.list_choices(k.mate, side, self.ls)
            rank_from(self.tour, i, side, self.ls)
            for j in self.js:
                if k.rank < j.rank < last:
                    change = j.change + k.change + self.costs.arc(k.mate, j.mate)
                    offer(self, Restring(change, 1, side, i, j.city, k.city, i))
                elif j.rank < k.rank:
                    j0 = self.step(j.city, -side)
                    change = k.change + self.costs.arc(i2, j.city) - self.costs.arc(j0, j.city)
                    for el in self.ls:
                        if j.rank <= el.rank < k.rank:
                            offer(self, Restring(
                                change + el.change + self.costs.arc(el.mate, j0),
                                2, side, i, j.city, k.city, el.city,
                            ))
