"""The engine over a list of any Python objects, for `CustomProblem`.

The engine moves whole numbers about. Here each is a code: an index into a table of objects.
"""
cimport cython
from cpython.object cimport PyObject
from libc.math cimport NAN, fabs, floor
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors._calls cimport WRITTEN, Calls
from metaheur_kernels.vectors._evaluator cimport Change
from metaheur_kernels.vectors.function cimport OWN, Landscape, Score
from metaheur_kernels.vectors.solution cimport ArraySolution

from operator import index

# A delta below this share of the cost is rounding error, which could make a descent loop.
cdef double ROUNDING = 2.0**-46


@cython.final
@cython.boundscheck(True)  # The user can get at the list.
cdef class ObjectCalls(Calls):
    """Calls the functions on the solution's own list, which holds a proposal only meanwhile."""

    cdef list items, table
    cdef list offered  # The moves in `drawn`, as the user gave them.
    cdef vector[Change] pending

    def __cinit__(self, _landscape, list items not None, list table not None):
        self.items, self.table, self.offered = items, table, []
        self.view.array = <PyObject*>items

    cdef int adopt(self, const int64_t* values) except -1 nogil:
        self.pending.clear()
        return 0

    cdef int check_unchanged(self, const int64_t* values) except -1 nogil:
        return 0

    cdef int write(self, const Change* changes, int count) except -1 nogil:
        self.pending.assign(changes, changes + count)
        self.progress = WRITTEN  # With nothing to undo.
        return 0

    cdef double own_delta(self, int number) except? NAN nogil:
        cdef const Change* changes
        cdef double delta = 0
        if self.drawn.find(number, &changes):
            with gil:
                delta = self.delta_of_offered(number)
        if fabs(delta) <= ROUNDING * fabs(self.now.value) and delta != floor(delta):
            return 0
        return delta

    cdef double delta_of_offered(self, int number) except? NAN:
        more = (self.offered[number - self.drawn.first],)
        self.view.more = <PyObject*>more
        try:
            return Calls.own_delta(self, number)
        finally:
            self.view.more = NULL

    cdef int measure(self) except -1 nogil:
        with gil:
            return self.measure_pending()

    cdef int measure_pending(self) except -1:
        cdef Change change
        before = [(change.position, self.items[change.position]) for change in self.pending]
        try:
            for change in self.pending:
                self.items[change.position] = self.table[change.value]
            return Calls.measure(self)
        finally:
            for position, item in before:
                self.items[position] = item


@cython.boundscheck(True)
cdef class ObjectSolution(ArraySolution):
    """`ObjectSolution(landscape, zeros, items)`: the base of `Vector`."""

    cdef object codes        # The array that owns `at`.
    cdef list table
    cdef vector[int] unused  # Places in the table that may be given to other objects.
    cdef size_t sweep_at

    def __cinit__(self, Landscape landscape, _codes, list items not None):
        cdef int i
        if len(items) != self.n or not landscape.allows[OWN]:
            raise ValueError(f"a solution has {self.n} values, and a move of its own")
        self.codes = self.values
        self.values, self.table, self.sweep_at = items, items.copy(), 2 * self.n + 64
        for i in range(self.n):
            self.at[i] = i

    cdef int make_evaluator(self) except -1:
        self.evaluator = self.calls = ObjectCalls(self.landscape, self.values, self.table)
        return 0

    cdef void put(self, int position, int64_t value) noexcept nogil:
        ArraySolution.put(self, position, value)
        with gil:
            self.values[position] = self.table[value]

    cdef object values_with(self, const Change* changes, int count):
        values = self.values.copy()
        for k in range(count):
            values[changes[k].position] = self.table[changes[k].value]
        return values

    cdef int64_t attribute(self, int position, int64_t value) except -1 nogil:
        with gil:
            return hash((position, self.table[value])) & 0x7FFFFFFFFFFFFFFFLL

    cdef int draw_own(self, Rng rng) except -2 nogil:
        with gil:
            return self.offer(self.landscape.own_move.function(self.values, rng))

    cdef int offer(self, changes) except -2:
        """Return the number of a move that is given as a mapping of positions to objects."""
        if not hasattr(changes, "items"):
            raise self.landscape.error(
                f"{self.landscape.own_move.title}: a move must be a dict of position: new value, "
                f"not {changes!r}"
            )
        self.ready()
        cdef ObjectCalls calls = self.calls
        calls.drawn.open()
        self.sweep()
        for position, item in changes.items():
            if not -self.n <= index(position) < self.n:
                raise IndexError(f"a move changes position {position} of {self.n} values")
            calls.drawn.changes.push_back(Change(index(position) % self.n, self.code_of(item)))
        calls.offered[calls.drawn.ends.size():] = [changes]
        return calls.drawn.close()

    cdef int code_of(self, item) except -1:
        if self.unused.empty():
            self.table.append(item)
            return len(self.table) - 1
        cdef int code = self.unused.back()
        self.unused.pop_back()
        self.table[code] = item
        return code

    cdef void sweep(self) noexcept:
        """Once the table is full, free the codes that no value, journal or drawn move has."""
        cdef size_t code, size = len(self.table)
        cdef int64_t value
        cdef Change change
        if size < self.sweep_at or self.unused.size() > size // 8:
            return
        cdef vector[char] used = vector[char](size)
        for value in self.at[:self.n]:
            used[value] = True
        for value in self.committed.old:
            used[value] = True
        for value in self.kept.old:
            used[value] = True
        if self.calls is not None:
            for change in self.calls.drawn.changes:
                used[change.value] = True
        self.unused.clear()
        for code in range(size):
            if not used[code]:
                self.unused.push_back(code)
        self.sweep_at = 2 * (size - self.unused.size()) + 64

    def _score(self):
        return self.score.value, self.score.violation

    def _start_at(self, double value, double violation):
        self.score = self.committed.score = Score(value, violation)

    def _evaluate(self):
        self.check_idle()
        self.evaluate()
        self.commit()

    def score_after(self, changes):
        """Return the score that `changes` would lead to. This is one evaluation."""
        cdef Score after = self.score
        self.check_idle()
        cdef int number = self.offer(changes)
        if self.clock is not None:
            self.clock.spend(1)
        if number >= 0:
            self.try_move(OWN, number, 0, &after)
        return after.value, after.violation

    def make(self, changes, score):
        """Make the changes, whose score `score_after` gave."""
        value, violation = score
        self.check_idle()
        self.make_move(OWN, self.offer(changes), 0, Score(value, violation))

    def restore(self, ObjectSolution state not None):
        """Take on the state of a snapshot, or of another solution."""
        self.check_idle()
        self.sweep()
        for position, (old, new) in enumerate(list(zip(self.values, state.values, strict=True))):
            if new is not old:
                self.put(index(position) % self.n, self.code_of(new))
        self.score = state.score
