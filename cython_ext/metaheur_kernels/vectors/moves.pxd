cimport cython
from libc.stdint cimport uint64_t

from metaheur_kernels.neighbourhood cimport Move
from metaheur_kernels.vectors._ahead cimport LookAhead
from metaheur_kernels.vectors._penalty cimport Penalty
from metaheur_kernels.vectors._repertoire cimport Repertoire
from metaheur_kernels.vectors.function cimport Score
from metaheur_kernels.vectors.mixture cimport Mixture, Screen, Way


# Chooses among the moves of its repertoire, prices them, and makes them.
@cython.final
cdef class VectorMoves(Repertoire):
    cdef Penalty penalty
    cdef double strictness
    cdef bint adapting   # Whether the penalty follows the search. A descent keeps it still.
    cdef Screen screen
    cdef uint64_t key    # What the screen knows the last move by, or 0.
    cdef bint sampling   # The last move came from `sample`.
    cdef LookAhead ahead  # Or None. It feeds the workers of a costly function.

    # A *stint* is a few draws in a row that go the same way, which lets the processor run ahead.
    cdef Way way
    cdef int stint, draws_left  # The length of the next, and what is left of this one.
    cdef bint aiming     # They start at broken constraints, if there are any.
    cdef int culprit, partners_left  # The last such start, and for how many more draws it serves.
    cdef int most_skips  # For how many draws the screen may pass over one of their moves.

    cdef inline int draw_next(self, Move* move) except -1 nogil
    cdef int begin_stint(self) except -1 nogil
    cdef int draw_screened(self, Move* move) except -1 nogil
    cdef int aim(self) except -2 nogil
    cdef inline uint64_t key_of(self, const Move* move) noexcept nogil
    cdef inline int try_out(self, Move* move) except -1 nogil
    cdef inline double price(self, Score after) noexcept nogil
    cdef inline void note_tried(self, const Move* move) noexcept nogil
    cdef inline Score score_after(self, const Move* move) noexcept nogil
    # Adapt the penalty to the present solution.
    cdef int adapt(self, double factor) except -1 nogil
