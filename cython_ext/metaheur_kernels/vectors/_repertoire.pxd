from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels.neighbourhood cimport Move, Moves
from metaheur_kernels.vectors._evaluator cimport Change
from metaheur_kernels.vectors.function cimport CHANGE, FLIP, Landscape
from metaheur_kernels.vectors.mixture cimport Mixture, Sweep, Way
from metaheur_kernels.vectors.solution cimport ArraySolution


# A move is (kind, a, b): two positions, or a position and its new value. An exchange of blocks is
# (BLOCK + step, a, b, count), where the blocks start at a and b.
cdef class Repertoire(Moves):
    cdef ArraySolution vector
    cdef Landscape landscape
    cdef Mixture mixture
    cdef Sweep sweep
    cdef vector[Change] changes

    # Draw a move of one type that changes the solution, and return whether one was found.
    cdef int draw(self, int kind, Move* move) except -1 nogil

    # The same from a position. A second one comes from the sweep, or from `anywhere`.
    cdef inline int draw_at(
        self, const Way* way, int position, Move* move, bint anywhere
    ) except -1 nogil:
        move.kind, move.a = way.kind, position
        if way.kind == FLIP:
            move.b = 1 - self.vector.at[position]
            return 1
        if way.kind < FLIP:
            return self.draw_pair(way, move, anywhere)
        if way.kind > CHANGE:
            return self.draw_rarer(way, move)
        move.b = self.other_value(position)
        return move.b != self.vector.at[position]

    cdef inline int draw_pair(self, const Way* way, Move* move, bint anywhere) except -1 nogil
    cdef int draw_rarer(self, const Way* way, Move* move) except -1 nogil
    cdef inline int partner_of(self, int position, bint anywhere) noexcept nogil
    cdef inline int other_value(self, int position) noexcept nogil
    cdef int distant_value(self, int64_t value, int low, int high) noexcept nogil
    # Put the changes of an exchange of blocks in `changes`, and return how many there are.
    cdef int list_exchange(self, const Move* move) noexcept nogil
    cdef int list_part(self, int part, vector[Move]& moves) except -1 nogil
    cdef void scan_values(self, int kind, int position, vector[Move]& moves) noexcept nogil
