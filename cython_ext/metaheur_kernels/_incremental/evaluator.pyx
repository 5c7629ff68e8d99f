"""The evaluator of traced functions: proposals on a graph and its couplings."""
cimport cython
from libc.math cimport isnan
from libc.stdint cimport int64_t

from metaheur_kernels._incremental.couplings cimport Fields
from metaheur_kernels._incremental.culprits cimport culprit_of
from metaheur_kernels._incremental.flow cimport Flow
from metaheur_kernels._incremental.graph cimport Graph
from metaheur_kernels._incremental.operations cimport CONSTANT
from metaheur_kernels._incremental.trail cimport keep_changes, steps_in, take_back, wake
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors._evaluator cimport Change

# Drawing a move and deciding on it take as long as following this many links.
cdef double FIXED_STEPS = 20


@cython.final
cdef class GraphEvaluator(Flow):
    """`GraphEvaluator(graph)`: the state of a graph's cells for one solution."""

    cdef Fields fields  # Or None.
    cdef int estimated_links

    def __cinit__(self, Graph graph not None):
        self.fields = None if graph.couplings is None else Fields(graph.couplings)
        self.tilted, self.estimates = graph.cells[graph.tilt].op != CONSTANT, graph.flat

    cdef int load(self, const int64_t* values) except -1 nogil:
        self.rollback()
        self.weights = NULL
        if self.fields is not None:
            self.fields.clear()
        for i in range(self.graph.inputs):
            self.cells[i].value = values[i]
            if self.fields is not None and values[i]:
                self.fields.flip(i, values[i])
        self.recompute()
        self.conclude()
        return self.commit()

    cdef int propose(self, const Change* changes, int count) except -1 nogil:
        cdef Change change
        self.drop_proposal()
        for change in changes[:count]:
            if self.fields is not None:
                self.fields.flip(change.position, change.value - self.cells[change.position].value)
            self.set_input(change.position, change.value)
        self.update_layers()
        self.price_leaves()
        if self.inexact:
            self.propose_afresh(changes, count)
        return self.conclude()

    cdef bint estimate(self, int position, int64_t value) noexcept nogil:
        cdef double gain = 0
        self.restore_totals()
        self.estimated_links = self.price_flat(position, value)
        if self.fields is not None:
            gain = (value - self.cells[position].value) * self.fields.fields[position]
        return self.judge(gain)

    cdef int commit(self) except -1 nogil:
        self.update_leaves()
        keep_changes(&self.trail)
        self.committed_value, self.committed_violation = self.value, self.violation
        if self.fields is not None:
            self.fields.commit()
        self.settle()
        return 0

    cdef int rollback(self) except -1 nogil:
        self.drop_proposal()
        return 0

    cdef inline void drop_proposal(self) noexcept nogil:
        take_back(&self.trail)
        self.restore_totals()
        if self.fields is not None:
            self.fields.rollback()

    cdef int culprit(self, int constraint, Rng rng) noexcept nogil:
        if constraint < 0 and self.fields is not None:
            return -1
        cdef int cell = self.graph.first_constraint + constraint
        return culprit_of(self.graph, self.cells, self.graph.value if constraint < 0 else cell, rng)

    cdef double work(self) noexcept nogil:
        cdef int steps = steps_in(&self.trail, self.cells, self.nodes)
        return 1 + (steps or self.estimated_links) / FIXED_STEPS

    cdef void propose_afresh(self, const Change* changes, int count) noexcept nogil:
        take_back(&self.trail)
        for i in range(count):
            wake(&self.cells[changes[i].position], self.trail.layers.data())
            self.cells[changes[i].position].value = changes[i].value
        self.recompute()

    # Results

    cdef inline bint judge(self, double quadratic_gain) noexcept nogil:
        """Set `proposed` from the totals, and return whether it holds."""
        cdef double value = self.value.sum
        if self.fields is not None:
            value += self.fields.total + (self.fields.tail + quadratic_gain)
        self.proposed.value, self.proposed.violation = value, self.violation.sum
        return not (self.inexact or self.faulty or isnan(value))

    cdef inline int conclude(self) except -1 nogil:
        if self.tilted:
            self.proposed.tilt = self.cells[self.graph.tilt].value
        if not self.judge(0 if self.fields is None else self.fields.gain):
            with gil:
                self.refuse()
        return 0

    cdef int refuse(self) except -1:
        values = [<int64_t>self.cells[i].value for i in range(self.graph.inputs)]
        self.rollback()
        raise self.graph.complain(values)
