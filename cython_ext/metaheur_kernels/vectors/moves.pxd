cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from metaheur_kernels.neighbourhood cimport Move, Moves
from metaheur_kernels.vectors._ahead cimport LookAhead
from metaheur_kernels.vectors._evaluator cimport Change
from metaheur_kernels.vectors.mixture cimport Mixture, Screen, Sweep, Way
from metaheur_kernels.vectors._penalty cimport Penalty
from metaheur_kernels.vectors.function cimport Landscape, Score
from metaheur_kernels.vectors.solution cimport ArraySolution


# A move is (kind, a, b): two positions, or a position and its new value. An exchange of blocks is
# (BLOCK + step, a, b, count), where the blocks start at a and b.
@cython.final
cdef class VectorMoves(Moves):
    cdef ArraySolution vector
    cdef Landscape landscape
    cdef Mixture mixture
    cdef Penalty penalty
    cdef double strictness
    cdef bint adapting   # Whether the penalty follows the search. A descent keeps it still.
    cdef Screen screen
    cdef uint64_t key    # What the screen knows the last move by, or 0.
    cdef Sweep sweep
    cdef bint sampling   # The last move came from `sample`.
    # A *stint* is a few draws in a row that go the same way, which lets the processor run ahead.
    cdef Way way
    cdef int draws_left
    cdef bint aiming     # They start at broken constraints, if there are any.
    cdef int culprit, partners_left
    cdef int most_skips  # For how many draws the screen may pass over one of their moves.
    cdef vector[Change] changes
    cdef LookAhead ahead  # Or None. It feeds the workers of a costly function.

    # Draw a move of one type that changes the solution, and return whether one was found.
    cdef int draw(self, int kind, Move* move) except -1 nogil
    cdef inline int draw_next(self, Move* move) except -1 nogil
    cdef int begin_stint(self) except -1 nogil
    cdef int draw_screened(self, Move* move) except -1 nogil
    cdef int aim(self) except -2 nogil
    # A second position comes from the sweep, or from `anywhere`.
    cdef inline int draw_at(
        self, const Way* way, int position, Move* move, bint anywhere
    ) except -1 nogil
    cdef inline int draw_pair(self, const Way* way, Move* move, bint anywhere) except -1 nogil
    cdef int draw_rarer(self, const Way* way, Move* move) except -1 nogil
    cdef inline int partner_of(self, int position, bint anywhere) noexcept nogil
    cdef inline int other_value(self, int position) noexcept nogil
    cdef int distant_value(self, int64_t value, int low, int high) noexcept nogil
    cdef inline uint64_t key_of(self, const Move* move) noexcept nogil
    cdef inline int try_out(self, Move* move) except -1 nogil
    cdef inline double price(self, Score after) noexcept nogil
    cdef inline void note_tried(self, const Move* move) noexcept nogil
    cdef void scan_values(self, int kind, int position, vector[Move]& moves) noexcept nogil
    # Put the changes of an exchange of blocks in `changes`, and return how many there are.
    cdef int list_exchange(self, const Move* move) noexcept nogil
    cdef inline Score score_after(self, const Move* move) noexcept nogil
    # Adapt the penalty to the present solution.
    cdef int adapt(self, double factor) except -1 nogil
