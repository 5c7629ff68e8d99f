cimport cython
from libc.stdint cimport uint16_t, uint64_t
from libcpp.vector cimport vector

from metaheur_kernels.neighbourhood cimport Move, Moves
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors.function cimport MOVE_TYPES, Landscape, Score
from metaheur_kernels.vectors.solution cimport ArraySolution


# What a unit of violation costs. It rises while a search is infeasible, and falls while it is not.
@cython.final
cdef class Penalty:
    cdef readonly double weight
    cdef double first_weight
    cdef int seen                       # Moves that changed the violation; they set the weight.
    cdef double value_sum, violation_sum
    cdef bint reached                   # The search has been feasible.
    cdef bint matters                   # Some move has changed the value.

    # What going from one score to another costs. `strictness` multiplies the weight, and if it is
    # infinite, the value only breaks ties.
    cdef double change(self, Score before, Score after, double strictness) noexcept nogil
    cpdef void adapt(self, bint feasible, double factor) noexcept nogil


# Remembers the moves that were far from being made, and passes over their next few draws.
@cython.final
cdef class Screen:
    cdef vector[uint16_t] slots  # A hash table. A slot has a byte of the hash, and a count.
    cdef double typical          # The mean rise of the worsening moves that were made of late.

    cdef bint passes(self, uint64_t key) noexcept nogil
    cdef void note_tried(self, uint64_t key, double delta, int most) noexcept nogil
    cdef void note_made(self, double delta) noexcept nogil


# Which types of move a neighbourhood has, and how often each is drawn.
@cython.final
cdef class Mixture:
    cdef readonly Landscape landscape
    cdef readonly Penalty penalty
    cdef Screen screen  # Or None.
    cdef vector[int] drawn, scanned
    cdef double share[<int>MOVE_TYPES]
    cdef double price[<int>MOVE_TYPES]
    cdef double tried[<int>MOVE_TYPES]
    cdef double made[<int>MOVE_TYPES]
    cdef int most_skips[<int>MOVE_TYPES]
    cdef int until_review, until_adapting

    cdef int pick(self, Rng rng) noexcept nogil
    cdef void review(self) noexcept nogil

    cdef inline void count_made(self, int kind) noexcept nogil:
        self.made[kind] += 1

    cdef inline int any_type(self, Rng rng) noexcept nogil:
        return self.drawn[rng.below(self.drawn.size())]


# A move is (kind, a, b): two positions, or a position and its new value.
@cython.final
cdef class VectorMoves(Moves):
    cdef ArraySolution vector
    cdef Landscape landscape
    cdef Mixture mixture
    cdef Penalty penalty
    cdef double strictness
    cdef bint adapting   # Whether the penalty follows the search. A descent keeps it still.
    cdef Screen screen
    cdef uint64_t key    # What the screen knows the last move by.
    cdef bint sampling   # The last move came from `sample`.

    # Draw a move of one type that changes the solution, and return whether one was found.
    cdef bint draw(self, int kind, Move* move) noexcept nogil
    cdef uint64_t key_of(self, const Move* move) noexcept nogil
    cdef int other_value(self, int position) noexcept nogil
    cdef void scan_values(self, int kind, int position, vector[Move]& moves) noexcept nogil
    cdef Score score_after(self, const Move* move) noexcept nogil
