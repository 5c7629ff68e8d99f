cimport cython
from libc.stdint cimport uint16_t, uint64_t
from libcpp.vector cimport vector

from metaheur_kernels.rng cimport Rng
from metaheur_kernels.structures._adaptive cimport AdaptiveChoice
from metaheur_kernels.vectors._penalty cimport Penalty
from metaheur_kernels.vectors.function cimport MOVE_TYPES, Landscape

cdef enum:
    BLOCK = 100  # A type of move beyond those of a solution: two blocks change places.
    SCREEN_BITS = 17
    FLOW_MEMORY = 512  # In moves.


# An axis of values that have a shape. Positions count in C order.
cdef struct Axis:
    int length
    int stride  # How far apart two neighbours along it are.


# One way to draw a move. A swap may keep to the axis `across`, and a block runs `along` another.
cdef struct Way:
    int kind
    Axis across, along  # Of length 0 if they do not apply.
    int slot            # Where its figures stand: at its type, unless it keeps to an axis.


# Remembers the moves that were far from being made, and passes over their next few draws.
@cython.final
cdef class Screen:
    cdef vector[uint16_t] slots  # A hash table. A slot has a byte of the hash, and a count.
    cdef double typical          # The mean rise of the worsening moves that were made of late.
    cdef double flow             # The share of the moves it saw that were made, of late.

    cdef inline bint passes(self, uint64_t key) noexcept nogil:
        cdef uint16_t* slot = &self.slots[key >> (64 - SCREEN_BITS)]
        if (slot[0] ^ key >> 24) & 0xFF00 or not slot[0] & 0xFF:
            return True
        slot[0] -= 1
        return False

    cdef inline void note_flow(self) noexcept nogil:
        self.flow += 1.0 / FLOW_MEMORY

    cdef void note_tried(self, uint64_t key, double delta, int most) noexcept nogil
    cdef void note_made(self, double delta) noexcept nogil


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
    cdef int partner, stride  # Second positions are this far apart, which is quicker than drawing.
    cdef bint ages
    cdef vector[int] lively
    cdef vector[int] lives    # For how many more sweeps each position is lively.
    cdef int life

    cdef inline int next_position(self, Rng rng) noexcept nogil:
        self.cursor += 1
        if self.cursor >= self.size:
            self.plan(rng)
        return self.planned[self.cursor]

    cdef inline int next_partner(self) noexcept nogil:
        self.partner -= self.stride
        self.partner += self.size if self.partner < 0 else 0
        return self.planned[self.partner]

    cdef inline void plan_partners(self, Rng rng) noexcept nogil:
        self.partner, self.stride = rng.below(self.size), rng.below(self.size)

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


# What the neighbourhoods of one search share: the ways to draw a move, how often each is taken,
# and the penalty.
@cython.final
cdef class Mixture:
    cdef readonly Landscape landscape
    cdef readonly Penalty penalty
    cdef Screen screen  # Or None.
    cdef vector[int] drawn, scanned  # Types of move.
    cdef vector[Way] ways
    cdef AdaptiveChoice choice
    cdef Sweep sweep
    # For each slot: how often it is drawn, its work, and its moves since the last review.
    cdef vector[double] share, price, tried, made
    cdef int most_skips[<int>MOVE_TYPES]
    cdef int until_review, until_adapting, adapting_period  # In draws.

    # The way to take for the next few draws.
    cdef Way* next_way(self, Rng rng, int draws) noexcept nogil

    cdef inline int any_type(self, Rng rng) noexcept nogil:
        return self.drawn[rng.below(self.drawn.size())]

    # The type of the next move.
    cdef inline int pick(self, Rng rng) noexcept nogil:
        return self.next_way(rng, 1).kind

    cdef inline void count_made(self, int slot) noexcept nogil:
        self.made[slot] += 1

    # Take in what an evaluator says of the work of a move.
    cdef inline void note_work(self, int slot, double work) noexcept nogil:
        if work:
            self.price[slot] += 0.05 * (work - self.price[slot])

    cdef void add_axes(self) noexcept
    cdef int skips_of(self, int kind) noexcept
    cdef double price_of(self, int kind) noexcept
    cdef void review(self) noexcept nogil
