cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels.clock cimport Clock
from metaheur_kernels.vectors.function cimport Landscape, Score, Values


# The values that positions had at a mark, for those that have changed since.
cdef struct Journal:
    vector[int] positions
    vector[int64_t] old
    vector[char] noted
    Score score


@cython.final
cdef class Snapshot:
    cdef Landscape landscape
    cdef vector[int64_t] items
    cdef Score score
    cdef Clock clock


@cython.final
cdef class ArraySolution:
    cdef readonly Landscape landscape
    cdef readonly object values  # A read-only NumPy view of `at`.
    cdef int64_t* at             # Read it freely, and write through `put`.
    cdef int n
    cdef Values view
    cdef Score score
    cdef Journal committed, kept
    cdef bint keeping            # Whether `kept` is in use.
    # The last two snapshots, the positions that changed between them, and the changes since.
    cdef Snapshot earlier, latest
    cdef vector[int] between
    cdef Journal recent
    cdef bint busy
    cdef public Clock clock      # Of the search that works on it; it counts Python's moves.
    # Since the cost was last computed in full: moves made by delta, the sum of their sizes, and
    # a bit for each of their types.
    cdef int unverified, unverified_types
    cdef double travelled

    cdef int check_idle(self) except -1
    cdef int check_values(self) except -1
    cdef ArraySolution clone(self)

    # Whether a move would change the values, and keep them within their bounds.
    cdef bint is_changed_by(self, int kind, int i, int j) noexcept nogil
    # These change values and leave the score behind: follow them with `evaluate`.
    cdef void put(self, int position, int64_t value) noexcept nogil
    cdef void shift(self, int kind, int i, int j) noexcept nogil
    cdef int evaluate(self) except -1 nogil

    # Set `after` to the score that a move would lead to. It is one evaluation.
    cdef int try_move(self, int kind, int i, int j, Score* after) except -1 nogil
    # Make a move, whose score `try_move` gave.
    cdef int make_move(self, int kind, int i, int j, Score after) except -1 nogil
    # Compute the cost in full if deltas have led to it, and raise if they were wrong.
    cdef int verify(self) except -1 nogil

    # A second mark, beside the commit, for the best state within one call of a kernel.
    cdef void keep(self) noexcept nogil
    cdef void keep_if_best(self) noexcept nogil
    cdef void return_to_kept(self) noexcept nogil

    cdef void undo(self, Journal& journal) noexcept nogil
    cdef int blame_deltas(self, double claimed) except -1
    cdef object move(self, int kind, long long i, long long j)
