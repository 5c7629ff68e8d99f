"""Sends the changes of a proposal through a graph, layer by layer, and can take them back."""
cimport cython
from libc.math cimport fabs, isfinite, isnan
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels._incremental.circuit cimport NO_CELL
from metaheur_kernels._incremental.couplings cimport Fields
from metaheur_kernels._incremental.culprits cimport culprit_of
from metaheur_kernels._incremental.graph cimport Cell, Graph, Link
from metaheur_kernels._incremental.operations cimport (
    BIN, CONSTANT, DEPOSIT, INDEX, LOOKUP, REAL_SUM, WHERE, WHOLE_SUM, calculate, calculate_common,
)
from metaheur_kernels._incremental.trail cimport (
    Altered, Layer, Sent, Trail, Woken, gather, keep_changes, make_room, replace_term,
    rounded_sum, steps_in, take_back, wake,
)
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors._evaluator cimport Breach, Change, Evaluator

# Drawing a move and deciding on it take as long as following this many links.
cdef double FIXED_STEPS = 20


# To compare numbers so that a NaN equals itself.
cdef union Bits:
    double number
    int64_t bits


@cython.final
cdef class GraphEvaluator(Evaluator):
    """`GraphEvaluator(graph)`: the state of a graph's cells for one solution."""

    cdef Graph graph
    cdef Fields fields  # Or None.
    cdef vector[Cell] cells
    cdef Cell* value
    cdef Cell* violation
    cdef Trail trail
    cdef bint faulty  # An index is out of range, or a result is not allowed.

    def __cinit__(self, Graph graph not None):
        self.graph, self.cells = graph, graph.cells
        self.value, self.violation = &self.cells[graph.value], &self.cells[graph.violation]
        self.fields = None if graph.couplings is None else Fields(graph.couplings)
        self.set_constraints(graph.constraints)
        make_room(&self.trail, graph)

    cdef int load(self, const int64_t* values) except -1 nogil:
        self.rollback()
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
        cdef Cell* cell
        cdef double old, new
        self.drop_proposal()
        self.trail.inexact = self.faulty = False
        for i in range(count):
            cell = &self.cells[changes[i].position]
            old, new = cell.value, changes[i].value
            wake(cell, self.trail.layers.data())
            cell.value = new
            self.send(cell, old, new, new - old)
            if self.fields is not None:
                self.fields.flip(changes[i].position, new - old)
        self.update_layers()
        self.update_leaves()
        if self.trail.inexact:
            self.propose_afresh(changes, count)
        return self.conclude()

    cdef int commit(self) except -1 nogil:
        keep_changes(&self.trail, self.cells.data())
        if self.fields is not None:
            self.fields.commit()
        self.settle()
        return 0

    cdef int rollback(self) except -1 nogil:
        self.drop_proposal()
        return 0

    cdef inline void drop_proposal(self) noexcept nogil:
        take_back(&self.trail)
        if self.fields is not None:
            self.fields.rollback()

    cdef int culprit(self, int constraint, Rng rng) noexcept nogil:
        if constraint < 0 and self.fields is not None:
            return -1
        cdef int cell = self.graph.first_constraint + constraint
        return culprit_of(
            self.graph, self.cells.data(), self.graph.value if constraint < 0 else cell, rng
        )

    cdef double work(self) noexcept nogil:
        return 1 + steps_in(&self.trail) / FIXED_STEPS

    # Computing all cells

    cdef void propose_afresh(self, const Change* changes, int count) noexcept nogil:
        take_back(&self.trail)
        for i in range(count):
            wake(&self.cells[changes[i].position], self.trail.layers.data())
            self.cells[changes[i].position].value = changes[i].value
        self.recompute()

    cdef void recompute(self) noexcept nogil:
        """Wake every cell as it was before anything was computed, and compute it."""
        cdef const Link* leaves = self.graph.leaves.data()
        cdef Cell* cell
        cdef int i
        self.faulty = False
        for i in range(self.graph.inputs, <int>self.graph.layers.size()):
            cell = &self.cells[i]
            if cell.op != CONSTANT and cell.op != BIN:
                wake(cell, &self.trail.layers[self.graph.layers[i]])
                cell.value, cell.sum = 0, self.graph.cells[i].sum
        for i in range(self.graph.inputs):
            self.send(&self.cells[i], 0, self.cells[i].value, self.cells[i].value)
        self.update_layers()
        self.trail.sent_end[0] = Sent(leaves, leaves + self.graph.leaves.size(), 0)
        self.trail.sent_end += 1
        self.update_leaves()
        self.list_every_breach()

    cdef void list_every_breach(self) noexcept nogil:
        """Those listed so far differ from 0, and not from the committed violations."""
        cdef vector[Breach] broken
        cdef Breach breach
        broken.assign(self.breaches.data(), self.breaches.data() + self.breach_count)
        self.breach_count = self.graph.constraints
        for i in range(self.graph.constraints):
            self.breaches[i] = Breach(i, 0)
        for breach in broken:
            self.breaches[breach.constraint] = breach

    # Following changes

    cdef inline void send(
        self, const Cell* cell, double old, double new, double change
    ) noexcept nogil:
        """Tell a cell's readers that it has changed. Whole sums take `change`, which is finite."""
        cdef Cell* cells = self.cells.data()
        cdef const Link* links = self.graph.links.data()
        cdef const Link* link = links + cell.first_link
        cdef const Link* to_leaves = links + cell.first_leaf_link
        cdef const Link* end = links + cell[1].first_link
        while link != to_leaves:
            if link.layer >= 0:
                wake(cells + link.reader, &self.trail.layers[link.layer])
                cells[link.reader].sum += link.weight * change
            else:
                self.replace_in(
                    cells + link.reader, ~link.layer, link.weight * old, link.weight * new
                )
            link += 1
        if link != end:
            self.trail.sent_end[0] = Sent(link, end, change)
            self.trail.sent_end += 1

    cdef inline void update_layers(self) noexcept nogil:
        cdef Layer* layer = self.trail.layers.data() + 1
        while layer != self.trail.layers_end:
            if layer.end != layer.first:
                self.update_layer(layer.first, layer.end)
            layer += 1

    cdef void update_layer(self, const Woken* entry, const Woken* end) noexcept nogil:
        cdef Cell* cells = self.cells.data()
        cdef Cell* cell
        cdef double old, new
        while entry != end:
            cell, old = entry.cell, entry.cell.value
            if cell.op == DEPOSIT:
                self.move_deposit(cell, entry.sum)
            else:
                cell.value = new = self.compute(cells, cell, cell.sum)
                if new != old:
                    self.send(cell, old, new, new - old if isfinite(new - old) else 0)
            entry += 1

    cdef inline void move_deposit(self, Cell* deposit, double old_key) noexcept nogil:
        cdef Cell* bins = &self.cells[deposit.b]
        cdef double old = deposit.value, new = self.cells[deposit.a].value
        if not 0 <= deposit.sum < bins.sum:  # Only while a real sum is inexact.
            new = self.fail()
        deposit.value = new
        if old:
            self.send(bins + <int>old_key, old, 0, -old)
        if new:
            self.send(bins + <int>deposit.sum, 0, new, new)

    cdef inline void update_leaves(self) noexcept nogil:
        self.breach_count = 0
        if self.trail.sent_end != self.trail.sent.data():
            self.find_altered_leaves()
            if self.trail.altered_end != self.trail.altered.data():
                self.update_totals()
        rounded_sum(&self.trail, self.cells.data(), self.value)
        rounded_sum(&self.trail, self.cells.data(), self.violation)

    cdef inline void find_altered_leaves(self) noexcept nogil:
        """Compute each leaf once. The last change, often the only one, need not be gathered."""
        cdef Cell* cells = self.cells.data()
        cdef const Sent* last = self.trail.sent_end - 1
        cdef const Sent* sent = self.trail.sent.data()
        cdef Altered* altered = self.trail.altered.data()
        cdef const Link* link
        cdef Cell* leaf
        while sent != last:
            gather(cells, sent[0])
            sent += 1
        cdef Sent one = last[0]
        link = one.first
        while link != one.end:
            altered += self.alters(cells, cells + link.reader, link.weight * one.change, altered)
            link += 1
        while sent != self.trail.sent.data():
            sent -= 1
            link, one = sent.first, sent[0]
            while link != one.end:
                leaf = cells + link.reader
                if leaf.awake:
                    altered += self.alters(cells, leaf, 0, altered)
                link += 1
        self.trail.altered_end = altered

    cdef inline bint alters(
        self, const Cell* cells, Cell* leaf, double change, Altered* entry
    ) noexcept nogil:
        """Whether a leaf's value would change. As that is hard to predict, write it anyway."""
        cdef Bits old, new
        old.number = leaf.value
        new.number = self.compute(cells, leaf, leaf.sum + leaf.pending + change)
        entry.leaf, entry.value, leaf.pending, leaf.awake = leaf, new.number, 0, False
        return old.bits != new.bits

    cdef inline void update_totals(self) noexcept nogil:
        cdef const Altered* altered = self.trail.altered.data()
        cdef const Cell* first = self.cells.data() + self.graph.first_constraint
        cdef const Cell* last = first + self.graph.constraints
        cdef Breach* breach = self.breaches.data()
        cdef double old, new, weight, gain = 0, excess = 0
        while altered != self.trail.altered_end:
            old, new = altered.leaf.value, altered.value
            if first <= altered.leaf < last:
                breach.constraint, breach.violation = altered.leaf - first, new
                breach += 1
                if not new >= 0:
                    self.fail()
                excess += self.change_in(self.violation, old, new)
            else:
                weight = altered.leaf.share
                gain += self.change_in(self.value, weight * old, weight * new)
            altered += 1
        self.breach_count = breach - self.breaches.data()
        self.add_to(self.value, gain)
        self.add_to(self.violation, excess)

    cdef inline double change_in(self, Cell* total, double old, double new) noexcept nogil:
        """What a whole total should gain by a term. A real one takes the term at once."""
        if total.op == WHOLE_SUM:
            return new - old
        self.replace_in(total, 0, old, new)
        return 0

    cdef inline void add_to(self, Cell* total, double change) noexcept nogil:
        if change:
            wake(total, self.trail.layers.data())
            total.sum += change

    cdef inline double compute(self, const Cell* cells, Cell* cell, double sum) noexcept nogil:
        if cell.hinge:
            return 0.5 * (sum + fabs(sum))  # The greater of it and 0, with no branch.
        if cell.common:
            return calculate_common(cell.op, sum, cells[cell.b].value)
        if cell.op == LOOKUP and <size_t><int64_t>sum < self.graph.tables.size():
            return self.graph.tables[<int64_t>sum]
        return sum if cell.op == WHOLE_SUM else self.compute_rarer(cell, sum)

    cdef double compute_rarer(self, Cell* cell, double sum) noexcept nogil:
        if cell.op == REAL_SUM:
            return rounded_sum(&self.trail, self.cells.data(), cell)
        if cell.op == LOOKUP:
            return self.fail()
        cdef double a = sum if cell.a == NO_CELL else self.cells[cell.a].value
        cdef double b = self.cells[cell.b].value
        if cell.op == WHERE:
            return a if sum else b
        if cell.op == INDEX:
            return a if 0 <= a < b else self.fail()
        return calculate(cell.op, a, b)

    cdef void replace_in(self, Cell* total, int layer, double old, double new) noexcept nogil:
        replace_term(&self.trail, total, &self.cells[total.b], layer, old, new)

    # Results

    cdef inline double fail(self) noexcept nogil:
        """Remember a fault, and return a value with which a cell does no harm meanwhile."""
        self.faulty = True
        return 0

    cdef inline int conclude(self) except -1 nogil:
        cdef double value = self.value.sum
        if self.fields is not None:
            value += self.fields.total + (self.fields.tail + self.fields.gain)
        self.proposed.value, self.proposed.violation = value, self.violation.sum
        self.proposed.tilt = self.cells[self.graph.tilt].value
        if self.faulty or isnan(value):
            with gil:
                self.refuse()
        return 0

    cdef int refuse(self) except -1:
        values = [<int64_t>self.cells[i].value for i in range(self.graph.inputs)]
        self.rollback()
        raise self.graph.complain(values)
