"""Calls to the user's functions: by pointer for Numba and Cython, or through the interpreter."""
cimport cython
from libc.math cimport INFINITY, fabs, isfinite, isnan

from metaheur_kernels.arrays cimport check_range, read_ints

#: The names of the types of move, in the order of their numbers.
MOVE_NAMES = ("swap", "insert", "reverse", "flip", "change")
#: An infeasible solution costs this much or more, and so no value may be as high.
INFEASIBLE = rank(Score(0, 1e-300))
#: No bound is further from 0, so that any two differ by an int.
LARGEST_VALUE = 10**9

cdef double TOO_LARGE = INFEASIBLE
# The share of a delta that may be rounding error.
cdef double DELTA_PRECISION = 1e-7


cdef class Function:
    """The base of a cost, a violation or a delta that is written in Cython.

    Subclass it and write `evaluate` or `delta`, as function.pxd declares them.
    """

    cdef double evaluate(self, const int64_t* values, int n) except? NAN nogil:
        with gil:
            raise NotImplementedError(f"{type(self).__name__} has no cdef method evaluate")

    cdef double delta(self, const int64_t* values, int n, int i, int j) except? NAN nogil:
        with gil:
            raise NotImplementedError(f"{type(self).__name__} has no cdef method delta")


@cython.final
cdef class Callback:
    """`Callback(source)`: a function that kernels can call. See `metaheur.custom._functions`."""

    def __cinit__(self, source):
        self.source, self.title, self.arguments = source, source.title, source.arguments
        self.function, self.extra, self.n = source.function, tuple(source.data), source.size
        if isinstance(self.function, Function):
            self.compiled = self.function
        elif source.native is not None:
            self.pointer = <Pointer><size_t>source.native.address
            self.data = <void**><size_t>source.native.data_address
        else:
            self.interpreted = True

    cdef double call(self, const Values* values, int i, int j) except? NAN nogil:
        cdef double result
        if self.pointer != NULL:
            result = self.pointer(values.items, i, j, self.data)
        elif self.interpreted:
            with gil:
                result = self.interpret(<object>values.array, i, j)
        elif self.arguments:
            result = self.compiled.delta(values.items, values.n, i, j)
        else:
            result = self.compiled.evaluate(values.items, values.n)
        if isnan(result):
            with gil:
                self.refuse_nan(<object>values.array, i, j)
        return result

    cdef tuple given(self, i, j):
        return (i, j) if self.arguments == 2 else (i,) if self.arguments else ()

    cdef double interpret(self, array, int i, int j) except? NAN:
        cdef tuple move = self.given(i, j)
        try:
            result = self.function(array, *move, *self.extra)
        except Exception as error:
            result = self.source.recover(error, array, move)
        try:
            return result
        except TypeError:
            return self.source.number(result)

    cdef int refuse_nan(self, array, int i, int j) except -1:
        raise self.source.nan_error(array, self.given(i, j))

    cdef int refuse_delta(self, array, int i, int j, double claimed, double actual) except -1:
        raise self.source.delta_error(array, self.given(i, j), claimed, actual)


@cython.final
cdef class Landscape:
    """What kernels know of a problem. `ArrayProblem.landscape` makes it."""

    def __cinit__(
        self, low, high, moves, Callback cost not None, Callback violation, dict deltas not None,
        *, bint maximize, double precision, error
    ):
        cdef Callback callback
        cdef int i
        read_ints(low, self.low, -LARGEST_VALUE, LARGEST_VALUE + 1, "low")
        read_ints(high, self.high, -LARGEST_VALUE, LARGEST_VALUE + 1, "high")
        self.n = self.low.size()
        check_range("the number of values", self.high.size(), max(1, self.n), self.n)
        for i in range(self.n):
            check_range("high", self.high[i], self.low[i], LARGEST_VALUE)
        for name in moves:
            self.allows[<int>MOVE_NAMES.index(name)] = True
        self.permutation = self.allows[INSERT]
        self.cost, self.violation, self.named_deltas = cost, violation, dict(deltas)
        for name, callback in deltas.items():
            self.deltas[self.move_type(name)] = <PyObject*>callback
        for callback in [cost, *deltas.values()] + [violation] * (violation is not None):
            if callback is None or callback.n != self.n:
                raise ValueError("each function must be prepared for this number of values")
            self.interpreted |= callback.interpreted
        self.constrained = violation is not None
        self.sign, self.precision, self.error = -1 if maximize else 1, precision, error

    cdef bint agree(self, double claimed, double actual, double travelled) noexcept nogil:
        cdef double slack = self.noise + self.precision * fabs(actual)
        slack += max(DELTA_PRECISION, self.precision) * travelled
        return claimed == actual or (isfinite(slack) and fabs(claimed - actual) <= slack)

    cdef int move_type(self, name) except -1:
        if name not in MOVE_NAMES or not self.allows[<int>MOVE_NAMES.index(name)]:
            raise ValueError(f"this problem has no move {name!r}")
        return MOVE_NAMES.index(name)

    cdef int check_move(self, int kind, long long i, long long j) except -1:
        check_range("the type of move", kind, 0, MOVE_TYPES - 1)
        self.move_type(MOVE_NAMES[kind])
        check_range("a position", i, 0, self.n - 1)
        if kind >= FLIP:
            return check_range("the value", j, self.low[i], self.high[i])
        return check_range("a position", j, 0, self.n - 1)

    cdef double value_of(self, const Values* values) except? NAN nogil:
        cdef double value = self.sign * self.cost.call(values, 0, 0)
        if fabs(value) >= TOO_LARGE and value != INFINITY:
            with gil:
                raise self.error(
                    f"{self.cost.title} returned {self.sign * value}; it must "
                    f"be within ±{TOO_LARGE}, or {self.sign * INFINITY} to forbid values"
                )
        return value

    cdef double violation_of(self, const Values* values) except? NAN nogil:
        if not self.constrained:
            return 0
        cdef double violation = self.violation.call(values, 0, 0)
        if violation < 0:
            with gil:
                raise self.error(
                    f"{self.violation.title} returned {violation}; it must be 0 for a "
                    "feasible solution and otherwise positive, as in max(0, load - room)"
                )
        return violation

    cdef int measure(self, const Values* values, Score* score) except -1 nogil:
        score[0] = Score(self.value_of(values), self.violation_of(values))
        return 0
