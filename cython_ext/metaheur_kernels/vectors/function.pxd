cimport cython
from cpython.object cimport PyObject
from libc.math cimport NAN
from libc.stdint cimport int64_t
from libcpp.vector cimport vector


# The base of a cost, a violation or a delta that is written in Cython. An instance keeps its own
# data. Several threads may call it at once.
cdef class Function:
    # Write this for a cost or a violation.
    cdef double evaluate(self, const int64_t* values, int n) except? NAN nogil
    # Write this for a delta: what the move would add to the cost. For a flip, ignore `j`.
    cdef double delta(self, const int64_t* values, int n, int i, int j) except? NAN nogil


# What Numba generates. It returns NaN if the user's function raises.
ctypedef double (*Pointer)(const int64_t* values, int64_t i, int64_t j, void** data) noexcept nogil


# A solution's values, as compiled code reads them and as Python does.
cdef struct Values:
    int64_t* items
    int n
    PyObject* array


# One of the user's functions, however it is written.
@cython.final
cdef class Callback:
    cdef readonly str title
    cdef readonly bint interpreted  # It needs the GIL.
    cdef int arguments              # How many of i and j it takes.
    cdef int n                      # The length of the values that `pointer` was compiled for.
    cdef Pointer pointer
    cdef void** data
    cdef Function compiled
    cdef object source, function, extra

    cdef double call(self, const Values* values, int i, int j) except? NAN nogil
    cdef tuple given(self, i, j)
    cdef double interpret(self, array, int i, int j) except? NAN
    cdef int refuse_nan(self, array, int i, int j) except -1
    cdef int refuse_delta(self, array, int i, int j, double claimed, double actual) except -1


# The types of move. SWAP, INSERT and REVERSE take two positions, and FLIP and CHANGE a position
# and its new value.
cdef enum:
    SWAP, INSERT, REVERSE, FLIP, CHANGE, MOVE_TYPES


# What the user's functions say of a solution. `value` is minimised, so it is minus a profit.
cdef struct Score:
    double value
    double violation


# The cost that searches compare: the value if it is feasible, and otherwise more than any value.
cdef inline double rank(Score score) noexcept nogil:
    return max(score.value, 1e150 * (1 + score.violation)) if score.violation > 0 else score.value


# A problem as kernels see it: which values are allowed, and the user's functions.
@cython.final
cdef class Landscape:
    cdef readonly int n
    cdef readonly bint permutation
    cdef vector[int] low, high  # For each position; both are allowed.
    cdef bint allows[<int>MOVE_TYPES]
    cdef double sign            # -1 if the user maximises.
    cdef readonly bint constrained, interpreted
    cdef double precision       # The share of a cost that may be rounding error.
    cdef public double noise    # A change this small is rounding error in a delta.
    cdef Callback cost, violation
    cdef PyObject* deltas[<int>MOVE_TYPES]  # Callbacks, or NULL.
    cdef dict named_deltas
    cdef object error           # The class of the errors that blame the user's functions.

    cdef double value_of(self, const Values* values) except? NAN nogil
    cdef double violation_of(self, const Values* values) except? NAN nogil
    cdef int measure(self, const Values* values, Score* score) except -1 nogil
    # Whether a value that deltas of this total size led to is the actual one, but for rounding.
    cdef bint agree(self, double claimed, double actual, double travelled) noexcept nogil
    cdef int move_type(self, name) except -1
    cdef int check_move(self, int kind, long long i, long long j) except -1

    # Whether each of two values is within the bounds of the other's position.
    cdef inline bint fits_swap(self, const int64_t* at, int i, int j) noexcept nogil:
        return self.low[i] <= at[j] <= self.high[i] and self.low[j] <= at[i] <= self.high[j]
