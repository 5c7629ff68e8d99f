"""Which positions a search on a user's problem tries next."""
cimport cython
from libc.string cimport memcpy

from metaheur_kernels.vectors.function cimport FLIP, Landscape

# In sweeps. A position with more than two values takes more draws to show that it has settled.
cdef int LIFE_OF_BITS = 70, LIFE_OF_OTHERS = 350
# A sweep holds this many settled positions, and one more for every so many lively ones.
cdef int FEWEST_SETTLED = 8, LIVELY_FOR_A_SETTLED = 3


@cython.final
cdef class Sweep:
    """`Sweep(landscape, every, ages)`: see the .pxd file. `every` takes in fixed positions too."""

    def __cinit__(self, Landscape landscape not None, bint every, bint ages):
        cdef int position
        for position in range(landscape.n):
            if every or landscape.low[position] < landscape.high[position]:
                self.movable.push_back(position)
        self.lively = self.planned = self.movable
        self.size, self.ages = self.movable.size(), ages
        self.life = LIFE_OF_BITS if landscape.allows[FLIP] else LIFE_OF_OTHERS
        self.lives.resize(landscape.n, self.life)

    cdef void plan(self, Rng rng) noexcept nogil:
        cdef int position
        if self.ages:
            self.age()
        self.size, self.cursor = self.lively.size(), 0
        memcpy(self.planned.data(), self.lively.data(), self.size * sizeof(int))
        cdef int settled = FEWEST_SETTLED + self.size // LIVELY_FOR_A_SETTLED
        cdef int wanted = min(self.size + settled, <int>self.movable.size())
        while self.size < wanted:
            position = self.next_movable()
            self.planned[self.size] = position
            self.size += not self.lives[position]
        # A few give way to others at random, or level moves would go round in a circle.
        for _ in range(self.size // 16 + 1):
            position = self.any_position(rng)
            self.planned[rng.below(self.size)] = position

    cdef void age(self) noexcept nogil:
        cdef int position, kept = 0
        for position in self.lively:
            self.lives[position] -= 1
            self.lively[kept] = position
            kept += self.lives[position] > 0
        self.lively.resize(kept)
