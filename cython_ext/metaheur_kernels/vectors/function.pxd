cimport cython
from cpython.object cimport PyObject
from libc.math cimport INFINITY, NAN, isnan
from libc.stdint cimport int64_t
from libcpp.vector cimport vector


# The base of a cost, a violation or a delta that is written in Cython. An instance keeps its own
# data. Several threads may call it at once.
cdef class Function:
    # Write this for a cost or a violation.
    cdef double evaluate(self, const int64_t* values, int n) except? NAN nogil
    # Write this for a delta: what the move would add to the cost. For a flip, ignore `j`.
    cdef double delta(self, const int64_t* values, int n, int i, int j) except? NAN nogil


# A solution's values, as compiled code reads them and as Python does, and what comes with them.
cdef struct Values:
    int64_t* items
    int n
    PyObject* array
    void** state    # The data of each of the state's arrays.
    double* random  # For a move: RANDOM_NUMBERS numbers from 0 to 1.
    double* out     # For a result of several numbers.
    PyObject* more  # A tuple of what a plain function gets before its data, or NULL.

cdef enum:
    RANDOM_NUMBERS = 16


# The base of a Cython function that reads state or gives several numbers. `i` and `j` are the
# arguments of a delta, or for an update the position and its old value.
cdef class Routine(Function):
    cdef double run(self, const Values* values, int i, int j) except? NAN nogil


# What Numba generates. It returns NaN if the user's function raises. One that has no state, is no
# move and gives one number can be called as a `Pointer`.
ctypedef double (*Pointer)(const int64_t* values, int64_t i, int64_t j, void** data) noexcept nogil
ctypedef double (*Trampoline)(
    const int64_t* values, int64_t i, int64_t j, void** data, void** state, double* random,
    double* out
) noexcept nogil


# One of the user's functions, however it is written.
@cython.final
cdef class Callback:
    cdef readonly str title
    cdef readonly bint interpreted  # It needs the GIL.
    cdef int arguments              # How many of i and j it takes.
    cdef int n                      # The length of the values that `pointer` was compiled for.
    cdef int room                   # How many numbers it may write to `out`.
    cdef bint listed                # It must fill `out`, even if it returns one number.
    cdef Pointer pointer
    cdef void** data
    cdef Function compiled
    cdef Routine routine
    cdef object source, function, extra

    cdef inline double call(self, const Values* values, int i, int j) except? NAN nogil:
        cdef double result
        if self.pointer == NULL:
            result = self.call_object(values, i, j)
        else:
            result = (<Trampoline>self.pointer)(
                values.items, i, j, self.data, values.state, values.random, values.out
            )
        if isnan(result):
            self.refuse_result(values, i, j)
        return result

    cdef double call_object(self, const Values* values, int i, int j) except? NAN nogil
    cdef int refuse_result(self, const Values* values, int i, int j) except -1 nogil
    cdef tuple given(self, i, j)
    cdef double interpret(self, array, int i, int j, tuple more=*, double* out=*) except? NAN
    cdef int refuse_nan(self, array, int i, int j, tuple more=*) except -1
    cdef int refuse_delta(self, array, int i, int j, double claimed, double actual) except -1


# The types of move. SWAP, INSERT and REVERSE take two positions, and FLIP and CHANGE a position
# and its new value. OWN is the user's own move, and takes what `draw_own` returned.
cdef enum:
    SWAP, INSERT, REVERSE, FLIP, CHANGE, OWN, MOVE_TYPES


# What the user's functions say of a solution. `value` is minimised, so it is minus a profit.
cdef struct Score:
    double value
    double violation


# The cost that searches compare: the value if it is feasible, and otherwise more than any value.
cdef inline double rank(Score score) noexcept nogil:
    return max(score.value, 1e150 * (1 + score.violation)) if score.violation > 0 else score.value


# The violation that a solution tells. An infinite cost forbids it too.
cdef inline double violation_in(Score score) noexcept nogil:
    return score.violation or (INFINITY if score.value == INFINITY else 0)


# A problem as kernels see it: which values are allowed, and the user's functions.
@cython.final
cdef class Landscape:
    cdef readonly int n
    cdef readonly vector[int] shape
    cdef readonly bint permutation
    cdef vector[int] low, high  # For each position; both are allowed.
    cdef bint same_bounds       # At all positions.
    cdef bint allows[<int>MOVE_TYPES]
    cdef double sign            # -1 if the user maximises.
    cdef readonly bint constrained, interpreted
    cdef readonly int constraints   # How many entries the violation has.
    cdef readonly double tolerance  # A violation up to this counts as 0.
    cdef double precision       # The share of a cost that may be rounding error.
    cdef public double noise    # A change this small is rounding error in a delta.
    cdef Callback cost, violation
    cdef PyObject* deltas[<int>MOVE_TYPES]  # Callbacks, or NULL.
    cdef dict named_deltas
    cdef Callback own_move, update  # Or None.
    cdef object build           # Returns the state for some values, and its arrays; or None.
    cdef object traced          # What makes evaluators of the traced functions, or None.
    cdef bint traced_cost, traced_violation
    cdef object __weakref__
    cdef object error           # The class of the errors that blame the user's functions.

    cdef double value_of(self, const Values* values) except? NAN nogil
    cdef double violation_of(self, const Values* values) except? NAN nogil
    cdef int refuse_value(self, double value) except -1
    cdef int refuse_violation(self, double violation) except -1
    cdef int measure(self, const Values* values, Score* score) except -1 nogil
    # Whether a value that deltas of this total size led to is the actual one, but for rounding.
    cdef bint agree(self, double claimed, double actual, double travelled) noexcept nogil
    cdef int move_type(self, name) except -1
    cdef int check_move(self, int kind, long long i, long long j) except -1

    cdef inline int check_value(self, double value) except -1 nogil:
        if not -1e150 < value < 1e150 and value != INFINITY:
            with gil:
                self.refuse_value(value)
        return 0

    cdef inline Score score_of(self, double value, double violation) noexcept nogil:
        return Score(value, violation if violation > self.tolerance else 0)

    # Whether each of two values is within the bounds of the other's position.
    cdef inline bint fits_swap(self, const int64_t* at, int i, int j) noexcept nogil:
        return self.low[i] <= at[j] <= self.high[i] and self.low[j] <= at[i] <= self.high[j]
