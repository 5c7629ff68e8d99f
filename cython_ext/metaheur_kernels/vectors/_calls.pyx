"""The evaluator that calls the user's functions: plain, Numba or Cython, with deltas or state."""
from cpython.object cimport PyObject
from libc.math cimport NAN, floor, isnan
from libc.string cimport memcmp, memcpy

import numpy as np

from metaheur_kernels.vectors._changes cimport list_changes, rearrange
from metaheur_kernels.vectors._evaluator cimport Breach
from metaheur_kernels.vectors.function cimport FLIP, INSERT, OWN, RANDOM_NUMBERS, Callback


cdef object writing_error(Landscape landscape):
    called = [landscape.cost, landscape.violation, landscape.update, landscape.own_move]
    titles = [each.title for each in [*called, *landscape.named_deltas.values()] if each]
    return landscape.error(f"{' or '.join(titles)} changes its values; let it work on a copy")


cdef class Calls(Evaluator):
    """`Calls(landscape)`: see the .pxd file."""

    def __cinit__(self, Landscape landscape not None, *_more):
        self.landscape, self.known = landscape, Score(NAN, NAN)
        self.memory = np.zeros(landscape.n, np.int64)
        cdef int64_t[::1] items = self.memory
        # Through a read-only buffer, so that Python can neither write to the array nor resize it.
        self.array = np.asarray(memoryview(self.memory).toreadonly()).reshape(landscape.shape)
        self.out.resize(max(1, landscape.constraints, 2 * landscape.n * landscape.allows[OWN]))
        self.view.items, self.view.n = &items[0], landscape.n
        self.view.array, self.view.out = <PyObject*>self.array, self.out.data()
        self.set_constraints(landscape.constraints)
        if landscape.traced is not None:
            self.graph = landscape.traced.evaluator()
            self.tilted = self.graph.tilted
        self.untold = NAN if landscape.constrained else 0
        self.deltas_suffice = self.graph is None and landscape.constraints <= 1
        cdef double[::1] random
        if landscape.allows[OWN]:
            self.drawn, self.random = Drawn(landscape.n), np.zeros(RANDOM_NUMBERS)
            random, self.more_for_move = self.random, (self.random,)
            self.view.random = &random[0]

    # The interface of evaluators

    cdef int load(self, const int64_t* values) except -1 nogil:
        self.progress = UNTOUCHED
        self.weights = NULL
        self.adopt(values)
        if self.graph is not None:
            self.graph.load(values)
            self.write(NULL, 0)
        self.measure()
        self.commit()
        if self.landscape.traced_violation:
            self.list_breaches(self.graph.violations.data())
            self.settle()
        return self.check_unchanged(values)

    cdef int propose(self, const Change* changes, int count) except -1 nogil:
        Calls.rollback(self)
        self.write(changes, count)
        return self.measure()

    cdef int propose_move(self, int kind, int i, int j) except -1 nogil:
        cdef const Change* changes = NULL
        cdef int count
        Calls.rollback(self)
        if kind == OWN:
            count = self.drawn.find(i, &changes)
            self.write(changes, count)
        elif self.landscape.update is None and self.graph is None:  # Nobody needs a list.
            self.kind, self.i, self.j = kind, i, j
            self.old, self.progress = self.view.items[i], REARRANGED
            rearrange(self.view.items, kind, i, j)
        else:
            self.listed.resize(self.view.n + 1)
            count = list_changes(self.view.items, kind, i, j, self.listed.data())
            self.write(self.listed.data(), count)
        return self.measure()

    cdef int commit(self) except -1 nogil:
        if self.graph is not None:
            self.graph.commit()
        if self.landscape.traced_violation:
            self.breach_count = self.graph.breach_count
            memcpy(
                self.breaches.data(), self.graph.breaches.data(), self.breach_count * sizeof(Breach)
            )
        elif self.landscape.constraints > 1:
            self.list_breaches(self.view.out)
        else:
            self.list_breaches(&self.proposed.violation)
        if self.drawn is not None:
            self.drawn.forget()
        self.progress = UNTOUCHED
        self.settle()
        return 0

    cdef int rollback(self) except -1 nogil:
        if self.progress == REARRANGED and self.kind == INSERT:
            rearrange(self.view.items, INSERT, self.j, self.i)
        elif self.progress == REARRANGED:
            rearrange(self.view.items, self.kind, self.i, self.old if self.kind >= FLIP else self.j)
        elif self.progress == WRITTEN:
            while not self.undoing.empty():
                self.set_value(self.undoing.back().position, self.undoing.back().value)
                self.undoing.pop_back()
            if self.graph is not None:
                self.graph.rollback()
        self.progress = UNTOUCHED
        return 0

    cdef int culprit(self, int constraint, Rng rng) noexcept nogil:
        if self.landscape.traced_cost if constraint < 0 else self.landscape.traced_violation:
            return self.graph.culprit(constraint, rng)
        return -1

    # Changing the values

    cdef int adopt(self, const int64_t* values) except -1 nogil:
        memcpy(self.view.items, values, self.view.n * sizeof(int64_t))
        if self.landscape.build is not None:
            with gil:
                self.build_state()
        return 0

    cdef int build_state(self) except -1:
        state, arrays = self.landscape.build(self.array)
        self.more, self.more_for_move = (state,), (self.random, state)
        self.state.clear()
        for array in arrays:
            self.state.push_back(<void*><size_t>array.ctypes.data)
        self.view.state, self.view.more = self.state.data(), <PyObject*>self.more
        return 0

    cdef int write(self, const Change* changes, int count) except -1 nogil:
        cdef int k, position
        self.undoing.clear()
        self.progress = WRITTEN
        for k in range(count):
            position = changes[k].position
            if self.view.items[position] != changes[k].value:
                self.undoing.push_back(Change(position, self.view.items[position]))
                self.set_value(position, changes[k].value)
        if self.graph is not None:
            self.graph.weights = self.weights if self.landscape.traced_violation else NULL
            self.graph.propose(changes, count)
        return 0

    cdef int set_value(self, int position, int64_t value) except -1 nogil:
        cdef int old = self.view.items[position]
        self.view.items[position] = value
        if self.landscape.update is not None:
            self.landscape.update.call(&self.view, position, old)
        return 0

    cdef int check_unchanged(self, const int64_t* values) except -1 nogil:
        if memcmp(self.view.items, values, self.view.n * sizeof(int64_t)):
            with gil:
                raise writing_error(self.landscape)
        return 0

    # Scores

    cdef double own_delta(self, int number) except? NAN nogil:
        return (<Callback>self.landscape.deltas[<int>OWN]).call(&self.view, number, 0)

    cdef int measure(self) except -1 nogil:
        """Set `proposed` and `excess`, from `known` or else from the present values."""
        cdef double value = self.known.value, violation = self.known.violation
        self.known = Score(NAN, NAN)
        if self.landscape.traced_cost:
            self.proposed = self.graph.proposed
        else:
            self.proposed.value = self.landscape.value_of(&self.view) if isnan(value) else value
        if self.landscape.traced_violation:
            self.proposed.violation, self.excess = self.graph.proposed.violation, self.graph.excess
        elif self.landscape.constraints > 1:
            self.landscape.violation_of(&self.view)
            self.add_up_entries()
        elif self.landscape.constrained:
            if isnan(violation):
                violation = self.landscape.violation_of(&self.view)
            self.proposed.violation = max(violation, 0)
        return 0

    cdef int add_up_entries(self) except -1 nogil:
        """Take the violation of each constraint from `out`, where it stays until the commit."""
        cdef const double* weights = self.readable_weights()
        cdef double* entries = self.view.out
        cdef double total = 0, excess = 0
        cdef int k
        for k in range(self.landscape.constraints):
            if not entries[k] >= -self.landscape.tolerance:
                with gil:
                    self.landscape.refuse_violation(entries[k])
            entries[k] = max(entries[k], 0)
            total += entries[k]
            if entries[k] != self.violations[k]:
                excess += weights[k] * (entries[k] - self.violations[k])
        self.proposed.violation, self.excess = total, excess
        return 0

    cdef void list_breaches(self, const double* entries) noexcept nogil:
        cdef int k, count = 0
        for k in range(self.landscape.constraints):
            self.breaches[count] = Breach(k, entries[k])
            count += entries[k] != self.violations[k]
        self.breach_count = count

    # The user's own moves

    cdef int draw(self, Rng rng) except -1 nogil:
        cdef Values view = self.view
        cdef int k, first = self.drawn.changes.size()
        for k in range(RANDOM_NUMBERS):
            view.random[k] = rng.unit()
        view.more = <PyObject*>self.more_for_move
        cdef double count = self.landscape.own_move.call(&view, 0, 0)
        if not 0 <= count <= view.n:
            with gil:
                raise self.landscape.error(
                    f"{self.landscape.own_move.title} must return up to {view.n} positions, "
                    "and a value for each"
                )
        self.marks.resize(view.n)
        try:
            for k in range(<int>count - 1, -1, -1):  # As in NumPy, a position's last value holds.
                self.take_change(view.out[k], view.out[<int>count + k])
        finally:
            for k in range(<int>count):
                if 0 <= view.out[k] < view.n:
                    self.marks[<int>view.out[k]] = False
        if self.landscape.permutation and not self.keeps_permutation(
            self.drawn.changes.data() + first, self.drawn.changes.size() - first
        ):
            with gil:
                raise self.landscape.error(
                    f"{self.landscape.own_move.title} must keep a permutation of the values"
                )
        return 0

    cdef int take_change(self, double position, double value) except -1 nogil:
        cdef int i = <int>position if 0 <= position < self.view.n else -1
        if i < 0 or i != position or value != floor(value) or not (
            self.landscape.low[i] <= value <= self.landscape.high[i]
        ):
            with gil:
                raise self.landscape.error(
                    f"{self.landscape.own_move.title} gives position {position:.12g} the value "
                    f"{value:.12g}, and the problem has no such position or value"
                )
        if not self.marks[i] and self.view.items[i] != value:
            self.drawn.changes.push_back(Change(i, <int64_t>value))
        self.marks[i] = True
        return 0

    cdef bint keeps_permutation(self, const Change* changes, int count) noexcept nogil:
        cdef int k, returned = 0
        for k in range(count):
            self.marks[self.view.items[changes[k].position]] = True
        for k in range(count):
            returned += self.marks[changes[k].value]
            self.marks[changes[k].value] = False
        for k in range(count):
            self.marks[self.view.items[changes[k].position]] = False
        return returned == count
