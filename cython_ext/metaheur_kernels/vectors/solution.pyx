"""Solutions of a user's problem, as Python sees them, and their snapshots."""
cimport cython
from cpython.object cimport PyObject
from cpython.ref cimport Py_REFCNT
from libc.math cimport INFINITY, fabs, isfinite

import numpy as np

from metaheur_kernels.arrays cimport check_range
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors._evaluated cimport mark
from metaheur_kernels.vectors.function cimport (
    CHANGE,
    FLIP,
    INSERT,
    OWN,
    REVERSE,
    SWAP,
    Callback,
    rank,
    violation_in,
)


@cython.final
cdef class Snapshot:
    """A remembered state of an `ArraySolution`."""

    def __cinit__(self, Landscape landscape not None):
        self.landscape, self.score = landscape, Score(INFINITY, 0)
        self.items.resize(landscape.n)

    @property
    def cost(self):
        """The cost in that state."""
        return rank(self.score)

    @property
    def violation(self):
        """The violation in that state."""
        return violation_in(self.score)

    def copy(self):
        """Return a new solution in that state."""
        cdef ArraySolution twin = ArraySolution(
            self.landscape, <int64_t[:self.items.size()]>self.items.data()
        )
        twin.score = twin.committed.score = self.score
        twin.clock = self.clock
        return twin


cdef class ArraySolution(Evaluated):
    """A solution of a permutation, binary or integer problem. `problem.solution` makes one.

    Read its `values`. Each method that makes a move returns the change in `cost`, and counts
    as one evaluation.
    """

    def __cinit__(self, Landscape landscape not None, values, *_more):
        array = np.array(values, dtype=np.int64, order="C").reshape(-1)
        if array.size != landscape.n:
            raise ValueError(f"a solution has {landscape.n} values, not {array.size}")
        cdef int64_t[::1] flat = array
        self.landscape, self.n, self.at = landscape, landscape.n, &flat[0]
        # Through a read-only buffer, so that Python can neither write to the array nor resize it.
        self.values = np.asarray(memoryview(array).toreadonly()).reshape(landscape.shape)
        self.view.items, self.view.n, self.view.array = self.at, self.n, <PyObject*>self.values
        self.score = self.committed.score = Score(INFINITY, 0)

    @staticmethod
    def of(Landscape landscape not None, values):
        """Return the evaluated solution with these values, after checking them."""
        cdef ArraySolution solution = ArraySolution(landscape, values)
        solution.check_values()
        solution.evaluate()
        solution.commit()
        return solution

    cdef int check_values(self) except -1:
        cdef vector[char] seen = vector[char](self.n * self.landscape.permutation)
        cdef int i
        for i in range(self.n):
            if not self.landscape.low[i] <= self.at[i] <= self.landscape.high[i]:
                check_range(f"value {i}", self.at[i], self.landscape.low[i], self.landscape.high[i])
            if self.landscape.permutation:
                if not 0 <= self.at[i] < self.n or seen[self.at[i]]:
                    raise ValueError(f"not a permutation: {self.at[i]} comes twice")
                seen[self.at[i]] = True
        return 0

    # Costs

    @property
    def cost(self):
        """The value to minimise. Any infeasible solution costs more than any feasible one."""
        return rank(self.score)

    @property
    def objective(self):
        """What the user's cost function gives, feasible or not."""
        return self.landscape.sign * self.score.value + 0.0

    @property
    def violation(self):
        """How far the solution is from feasible."""
        return violation_in(self.score)

    @property
    def violations(self):
        """The violation of each constraint, as a flat array."""
        self.check_idle()
        self.ready()
        return np.array(self.evaluator.violations, dtype=float)

    # Changes

    cdef object move(self, int kind, long long i, long long j):
        cdef Score after
        cdef double before = rank(self.score)
        self.check_idle()
        self.landscape.check_move(kind, i, j)
        if not self.is_changed_by(kind, i, j):
            return 0.0
        if kind == SWAP or kind == REVERSE:
            i, j = min(i, j), max(i, j)
        if self.clock is not None:
            self.clock.spend(1)
        self.weigh_move(kind, i, j, NULL, &after)
        self.make_move(kind, i, j, after)
        return 0.0 if rank(self.score) == before else rank(self.score) - before

    def swap(self, i, j):
        """Exchange the values at two positions."""
        self.landscape.check_move(SWAP, i, j)
        if not self.landscape.fits_swap(self.at, i, j):
            raise ValueError(f"swapping positions {i} and {j} would put a value out of its bounds")
        return self.move(SWAP, i, j)

    def insert(self, i, j):
        """Take the value at position i out, and put it back so that it stands at position j."""
        return self.move(INSERT, i, j)

    def reverse(self, i, j):
        """Reverse the values from position i to position j, both included."""
        return self.move(REVERSE, i, j)

    def flip(self, i):
        """Turn the value at position i from 0 to 1, or from 1 to 0."""
        self.landscape.check_move(FLIP, i, 0)
        return self.move(FLIP, i, 1 - self.at[<int>i])

    def change(self, i, value):
        """Set the value at position i."""
        return self.move(CHANGE, i, value)

    def own_move(self, Rng rng not None):
        """Make one of the problem's own moves, drawn with `rng`."""
        self.check_idle()
        self.landscape.check_move(OWN, 0, 0)
        return self.move(OWN, self.draw_own(rng), 0)

    def _probe(self, name, Rng rng not None):
        """Make a random move, raise unless its score is right, and return the change in value."""
        cdef Landscape landscape = self.landscape
        cdef int kind = landscape.move_type(name), i = rng.below(self.n), j = rng.below(self.n)
        cdef double before = self.score.value
        self.commit()
        if kind == OWN:
            i = self.draw_own(rng)
        elif kind >= FLIP:  # Any other value.
            j = landscape.low[i] + rng.below(landscape.high[i] - landscape.low[i])
            j = min(landscape.high[i], j + (j >= self.at[i]))
        elif kind != INSERT:
            i, j = min(i, j), max(i, j)
        values = self.values.copy()
        self.move(kind, i, j)
        cdef double claimed = self.score.value
        try:
            self.verify()
        except landscape.error:
            if self.unverified or landscape.deltas[kind] == NULL or claimed == self.score.value:
                raise
            (<Callback>landscape.deltas[kind]).refuse_delta(
                values, i, j, landscape.sign * (claimed - before) + 0.0,
                landscape.sign * (self.score.value - before) + 0.0,
            )
        if claimed == INFINITY and isfinite(before):
            self.rollback()
        return fabs(claimed - before) if isfinite(claimed - before) else 0.0

    # The protocol of solutions

    cdef ArraySolution clone(self):
        cdef ArraySolution twin = ArraySolution(self.landscape, self.values)
        twin.score = twin.committed.score = self.score
        twin.clock = self.clock
        twin.unverified, twin.unverified_types = self.unverified, self.unverified_types
        twin.travelled = self.travelled
        return twin

    def copy(self):
        """Return an independent solution in the same state, committed."""
        self.check_idle()
        return self.clone()

    def snapshot(self):
        """Remember the present state, in the time that the latest changes took.

        A search drops its best state when it finds the next, so two snapshots take turns.
        """
        cdef int position
        self.check_idle()
        if self.earlier is None or Py_REFCNT(self.earlier) > 1:
            self.earlier = Snapshot(self.landscape)
            self.earlier.items.assign(self.at, self.at + self.n)
        else:
            for position in self.between:
                self.earlier.items[position] = self.at[position]
            for position in self.recent.positions:
                self.earlier.items[position] = self.at[position]
        self.between = self.recent.positions
        mark(self.recent, self.score)
        self.watched = True
        self.earlier, self.latest = self.latest, self.earlier
        self.latest.score, self.latest.clock = self.score, self.clock
        return self.latest

    def commit(self):
        """Make the present state the one that `rollback` returns to."""
        self.check_idle()
        mark(self.committed, self.score)

    def rollback(self):
        """Undo every change since the last `commit`."""
        self.check_idle()
        self.undo(self.committed)

    def restore(self, state):
        """Take on the state of a snapshot, or of another solution."""
        cdef ArraySolution other = state.copy() if isinstance(state, Snapshot) else state
        cdef int i
        self.check_idle()
        if other is None or other.landscape is not self.landscape:
            raise ValueError("the state belongs to another problem")
        other.check_idle()
        for i in range(self.n):
            if self.at[i] != other.at[i]:
                self.put(i, other.at[i])
        self.score = other.score

    def distance(self, ArraySolution other not None):
        """Return at how many positions the values differ."""
        return int(np.count_nonzero(self.values != other.values))

    def __len__(self):
        return self.n

    def __iter__(self):
        return iter(self.values.ravel().tolist())

    def __repr__(self):
        state = f", violation {self.violation}" if self.violation else ""
        return f"<ArraySolution of {self.n} values, objective {self.objective}{state}>"
