cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.rng cimport Rng


# The positions at which moves start. Taking them in turn wastes fewer draws than taking them at
# random. A sweep holds the *lively* positions, and a few of the others in their turn. All are
# lively unless it `ages`: then a position stays so for `life` sweeps after each `enliven`. Most
# items of a knapsack are plainly in or out, and the search then keeps to the rest.
@cython.final
cdef class Sweep:
    cdef vector[int] movable  # The positions that can have more than one value.
    cdef size_t turn          # A place among those.
    cdef vector[int] planned  # The first `size` are the present sweep.
    cdef int size, cursor
    cdef bint ages
    cdef vector[int] lively
    cdef vector[int] lives    # For how many more sweeps each position is lively.
    cdef int life

    cdef inline int next_position(self, Rng rng) noexcept nogil:
        self.cursor += 1
        if self.cursor >= self.size:
            self.plan(rng)
        return self.planned[self.cursor]

    cdef inline int any_position(self, Rng rng) noexcept nogil:
        return self.planned[rng.below(self.size)]

    # These two take all positions, lively or not.
    cdef inline int next_movable(self) noexcept nogil:
        self.turn = self.turn + 1 if self.turn + 1 < self.movable.size() else 0
        return self.movable[self.turn]

    cdef inline int any_movable(self, Rng rng) noexcept nogil:
        return self.movable[rng.below(self.movable.size())]

    cdef inline void enliven(self, int position) noexcept nogil:
        if not self.lives[position]:
            self.lively.push_back(position)
        self.lives[position] = self.life

    cdef void plan(self, Rng rng) noexcept nogil
    cdef void age(self) noexcept nogil
