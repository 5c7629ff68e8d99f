"""Calls to the user's functions: by pointer for Numba and Cython, or through the interpreter."""
cimport cython
from libc.math cimport INFINITY, fabs, isfinite

from contextvars import ContextVar

import numpy as np

from metaheur_kernels.arrays cimport check_range, read_ints

#: The names of the types of move, in the order of their numbers.
MOVE_NAMES = ("swap", "insert", "reverse", "flip", "change", "own")
#: An infeasible solution costs this much or more, and so no value may be as high.
INFEASIBLE = rank(Score(0, 1e-300))
#: No bound is further from 0, so that any two differ by an int.
LARGEST_VALUE = 10**9
#: What remembers the results of plain functions in this thread's run, if anything does.
LEDGER = ContextVar("ledger", default=None)

cdef tuple NUMBERS = (float, int, np.integer, np.floating, np.bool_)
# The share of a delta that may be rounding error.
cdef double DELTA_PRECISION = 1e-7


def ranked(double value, double violation):
    """Return the cost by which searches compare a solution with this score."""
    return rank(Score(value, violation))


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


cdef class Routine(Function):
    """The base of a Cython function that reads state or gives several numbers: write `run`."""

    cdef double run(self, const Values* values, int i, int j) except? NAN nogil:
        with gil:
            raise NotImplementedError(f"{type(self).__name__} has no cdef method run")


cdef inline tuple more_of(const Values* values):
    return () if values.more == NULL else <tuple>values.more


@cython.final
cdef class Callback:
    """`Callback(source)`: a function that kernels can call. See `metaheur.custom._functions`."""

    def __cinit__(self, source):
        self.source, self.title, self.arguments = source, source.title, source.arguments
        self.function, self.extra = source.plainly()
        self.n, self.room, self.listed = source.size, source.room, source.listed
        if isinstance(self.function, Routine):
            self.routine = self.function
        elif isinstance(self.function, Function):
            self.compiled = self.function
        elif source.native is not None:
            self.pointer = <Pointer><size_t>source.native.address
            self.data = <void**><size_t>source.native.data_address
        else:
            self.interpreted = True

    cdef double call_object(self, const Values* values, int i, int j) except? NAN nogil:
        if self.interpreted:
            with gil:
                return self.interpret(<object>values.array, i, j, more_of(values), values.out)
        if self.routine is not None:
            return self.routine.run(values, i, j)
        if self.arguments:
            return self.compiled.delta(values.items, values.n, i, j)
        return self.compiled.evaluate(values.items, values.n)

    cdef int refuse_result(self, const Values* values, int i, int j) except -1 nogil:
        with gil:
            return self.refuse_nan(<object>values.array, i, j, more_of(values))

    cdef tuple given(self, i, j):
        return (i, j) if self.arguments == 2 else (i,) if self.arguments else ()

    cdef double interpret(self, array, int i, int j, tuple more=(), double* out=NULL) except? NAN:
        cdef tuple given = self.given(i, j) + more
        cdef const double[::1] numbers
        cdef int k
        ledger = LEDGER.get()
        if ledger is not None and self.source in ledger.sources:
            result, numbers = ledger.result(self.source, array)
        else:
            try:
                result = self.function(array, *given, *self.extra)
            except Exception as error:
                result = self.source.recover(error, array, given)
            if isinstance(result, NUMBERS) and not self.listed:
                return result
            result, numbers = self.source.numbers(result)
        for k in range(min(len(numbers), self.room) if out != NULL else 0):
            out[k] = numbers[k]
        return result

    cdef int refuse_nan(self, array, int i, int j, tuple more=()) except -1:
        raise self.source.nan_error(array, self.given(i, j) + more)

    cdef int refuse_delta(self, array, int i, int j, double claimed, double actual) except -1:
        raise self.source.delta_error(array, self.given(i, j), claimed, actual)


@cython.final
cdef class Landscape:
    """What kernels know of a problem. `ArrayProblem.landscape` makes it."""

    def __cinit__(
        self, low, high, moves, Callback cost not None, Callback violation, dict deltas not None,
        *, bint maximize, double precision, error, double tolerance=0, Callback own_move=None,
        build=None, Callback update=None, traced=None, traced_roles=()
    ):
        cdef Callback callback
        cdef int i
        read_ints(low, self.low, -LARGEST_VALUE, LARGEST_VALUE + 1, "low")
        read_ints(high, self.high, -LARGEST_VALUE, LARGEST_VALUE + 1, "high")
        self.n, self.shape = self.low.size(), np.shape(low)
        check_range("the number of values", self.high.size(), max(1, self.n), self.n)
        for i in range(self.n):
            check_range("high", self.high[i], self.low[i], LARGEST_VALUE)
        self.same_bounds = np.ptp(low) == np.ptp(high) == 0
        for name in moves:
            self.allows[<int>MOVE_NAMES.index(name)] = True
        self.permutation, self.allows[OWN] = self.allows[INSERT], own_move is not None
        self.cost, self.violation, self.named_deltas = cost, violation, dict(deltas)
        self.own_move, self.build, self.update, self.traced = own_move, build, update, traced
        self.traced_cost = traced is not None and "cost" in traced_roles
        self.traced_violation = traced is not None and "violation" in traced_roles
        for name, callback in deltas.items():
            self.deltas[self.move_type(name)] = <PyObject*><Callback?>callback
        called = [own_move, update, *deltas.values()]
        called += [cost] * (not self.traced_cost) + [violation] * (not self.traced_violation)
        for callback in filter(None, called):
            if callback.n != self.n:
                raise ValueError("each function must be prepared for this number of values")
            self.interpreted |= callback.interpreted
        self.constrained, self.tolerance = violation is not None, tolerance
        self.constraints = violation.room if self.constrained else 0
        self.sign, self.precision, self.error = -1 if maximize else 1, precision, error

    @property
    def plain_sources(self):
        """The plain cost and violation, if the values alone decide their results; or else ()."""
        if self.named_deltas or self.build or self.traced_cost or not self.cost.interpreted:
            return ()
        if self.constrained and self.violation.interpreted and not self.traced_violation:
            return self.cost.source, self.violation.source
        return (self.cost.source,)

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
        if kind == OWN:
            return 0
        check_range("a position", i, 0, self.n - 1)
        if kind >= FLIP:
            return check_range("the value", j, self.low[i], self.high[i])
        return check_range("a position", j, 0, self.n - 1)

    cdef double value_of(self, const Values* values) except? NAN nogil:
        cdef double value = self.sign * self.cost.call(values, 0, 0)
        self.check_value(value)
        return value

    cdef double violation_of(self, const Values* values) except? NAN nogil:
        if not self.constrained:
            return 0
        cdef double violation = self.violation.call(values, 0, 0)
        if violation < -self.tolerance:
            with gil:
                self.refuse_violation(violation)
        return max(violation, 0)

    cdef int refuse_value(self, double value) except -1:
        raise self.error(
            f"{self.cost.title} returned {self.sign * value}; it must "
            f"be within ±{INFEASIBLE}, or {self.sign * INFINITY} to forbid values"
        )

    cdef int refuse_violation(self, double violation) except -1:
        raise self.error(
            f"{self.violation.title} returned {violation}; it must be 0 for a "
            "feasible solution and otherwise positive, as in max(0, load - room)"
        )

    cdef int measure(self, const Values* values, Score* score) except -1 nogil:
        score[0] = self.score_of(self.value_of(values), self.violation_of(values))
        return 0
