"""Sends changes through a graph: from the inputs, layer by layer, to the leaves and the totals."""
from libc.math cimport fabs, isfinite
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from metaheur_kernels._incremental.circuit cimport NO_CELL
from metaheur_kernels._incremental.graph cimport COMMON, HINGE, LIMIT
from metaheur_kernels._incremental.operations cimport (
    BIN, CONSTANT, DEPOSIT, INDEX, LOOKUP, REAL_SUM, WHERE, WHOLE_SUM, calculate, calculate_common,
)
from metaheur_kernels._incremental.sums cimport (
    change_term, conclude_total, replace_term, restore, round_off,
)
from metaheur_kernels._incremental.trail cimport Layer, Reached, Sent, gather, make_room, wake
from metaheur_kernels.vectors._evaluator cimport Breach

cdef extern from * nogil:
    """
    #ifndef __GNUC__
    #define __builtin_prefetch(address)
    #endif
    """
    void prefetch "__builtin_prefetch"(const void* address)

# What the cache of one core holds, about.
cdef size_t CACHED_BYTES = 2**19


cdef inline double hinge(double sum) noexcept nogil:
    return 0.5 * (sum + fabs(sum))  # The greater of it and 0, with no branch.


cdef inline Total total_of(const Cell& blank) noexcept nogil:
    return Total(blank.sum, 0, 0, blank.op == WHOLE_SUM)


cdef class Flow(Evaluator):
    """The base of `GraphEvaluator`."""

    def __cinit__(self, Graph graph not None):
        self.graph, self.nodes = graph, graph.nodes.data()
        self.room.resize(graph.cells.size() + 1)
        # So that no cell lies across two cache lines.
        self.cells = <Cell*>((<size_t>self.room.data() // sizeof(Cell) + 1) * sizeof(Cell))
        memcpy(self.cells, graph.cells.data(), graph.cells.size() * sizeof(Cell))
        self.large = graph.cells.size() * sizeof(Cell) > CACHED_BYTES
        self.first_constraint = self.cells + graph.first_constraint
        self.committed_value = self.value = total_of(graph.cells[graph.value])
        self.committed_violation = self.violation = total_of(graph.cells[graph.violation])
        self.set_constraints(graph.constraints)
        make_room(&self.trail, graph)

    cdef inline void restore_totals(self) noexcept nogil:
        restore(&self.value, &self.committed_value)
        restore(&self.violation, &self.committed_violation)
        self.inexact = self.faulty = False

    cdef void recompute(self) noexcept nogil:
        """Wake every cell as it was before anything was computed, and compute it."""
        cdef const Link* leaves = self.graph.leaves.data()
        cdef const Cell* blank = self.graph.cells.data()
        cdef Cell* cell
        cdef int i
        self.faulty = False
        self.value = total_of(blank[self.graph.value])
        self.violation = total_of(blank[self.graph.violation])
        for i in range(self.graph.inputs, <int>self.graph.cells.size()):
            cell = &self.cells[i]
            if cell.op != CONSTANT and cell.op != BIN:
                wake(cell, &self.trail.layers[self.graph.layers[i]])
                cell.value, cell.sum = 0, blank[i].sum
        for i in range(self.graph.inputs):
            cell = &self.cells[i]
            self.send(i, 0, cell.value, cell.value)
            if cell.b != NO_CELL:
                cell.sum = blank[i].sum + cell.value
                self.send(cell.b + <int>cell.sum, 0, 1, 1)
        self.update_layers()
        self.trail.sent_end[0] = Sent(leaves, leaves + self.graph.leaves.size(), 0)
        self.trail.sent_end += 1
        self.price_leaves()
        self.inexact = False  # Nothing could be more exact.
        for i in self.broken:  # The leaves have started from 0.
            self.excess -= self.readable_weights()[i] * self.violations[i]

    # Following changes

    cdef inline void set_input(self, size_t position, double new) noexcept nogil:
        cdef Cell* cell = self.cells + position
        cdef double old = cell.value
        wake(cell, self.trail.layers.data())
        cell.value = new
        if self.nodes[position].readers or cell.share:  # Often only its indicators are read.
            self.send(position, old, new, new - old)
        if cell.b != NO_CELL:
            self.send(cell.b + <int>cell.sum, 1, 0, -1)
            cell.sum += new - old
            self.send(cell.b + <int>cell.sum, 0, 1, 1)

    cdef inline void send(self, size_t cell, double old, double new, double change) noexcept nogil:
        """Tell a cell's readers that it has changed. Whole sums take `change`, which is finite."""
        cdef const Node* node = self.nodes + cell
        if node.share and self.value.whole:
            self.value.sum += node.share * change
        elif node.share:
            change_term(&self.value, node.share, old, new)
        if node.first_leaf_link != node[1].first_link:
            self.trail.sent_end[0] = Sent(node.first_leaf_link, node[1].first_link, change)
            self.trail.sent_end += 1
        cdef const Link* link = node.first_link
        self.fetch_readers(link, node[1].first_link)
        while link != node.first_leaf_link:
            if link.layer >= 0:
                wake(self.cells + link.reader, &self.trail.layers[link.layer])
                self.cells[link.reader].sum += link.weight * change
            else:
                self.send_to_real_sum(link, old, new)
            link += 1

    cdef inline void fetch_readers(self, const Link* link, const Link* end) noexcept nogil:
        """Ask memory for them all at once, rather than wait for each in turn."""
        while self.large and link != end:
            prefetch(self.cells + link.reader)
            link += 1

    cdef void send_to_real_sum(self, const Link* link, double old, double new) noexcept nogil:
        """The sum of its tail is the tail, and the value of that is what has been lost."""
        cdef Cell* total = self.cells + link.reader
        cdef Cell* tail = self.cells + total.b
        if not total.awake:
            wake(total, &self.trail.layers[~link.layer])
            wake(tail, self.trail.layers.data())
        tail.value += replace_term(&total.sum, &tail.sum, link.weight * old, link.weight * new)

    cdef inline void update_layers(self) noexcept nogil:
        cdef Layer* layer = self.trail.layers.data() + 1
        while layer != self.trail.layers_end:
            if layer.end != layer.first:
                self.update_layer(layer.first, layer.end)
            layer += 1

    cdef void update_layer(self, const Woken* entry, const Woken* end) noexcept nogil:
        cdef Cell* cells = self.cells
        cdef Cell* cell
        cdef double old, new
        while entry != end:
            cell, old = entry.cell, entry.cell.value
            if cell.op == DEPOSIT:
                self.move_deposit(cell, entry.sum)
            else:
                cell.value = new = self.compute(cells, cell, cell.sum)
                if new != old:
                    self.send(cell - cells, old, new, new - old if isfinite(new - old) else 0)
            entry += 1

    cdef inline void move_deposit(self, Cell* deposit, double old_key) noexcept nogil:
        cdef double old = deposit.value, new = self.cells[self.nodes[deposit - self.cells].a].value
        if not 0 <= deposit.sum < self.cells[deposit.b].sum:  # Only while a real sum is inexact.
            new = self.fail()
        deposit.value = new
        if old:
            self.send(deposit.b + <int>old_key, old, 0, -old)
        if new:
            self.send(deposit.b + <int>deposit.sum, 0, new, new)

    # Leaves

    cdef inline void price_leaves(self) noexcept nogil:
        """Bring the totals up to date with what was sent to the leaves, and leave those alone."""
        cdef const Reached* entry = self.trail.reached.data()
        cdef const Reached* end = gather(&self.trail, self.cells)
        cdef Gains gains = self.no_gains()
        cdef double sum
        while entry != end:
            sum, entry.leaf.sum, entry.leaf.due = entry.leaf.sum, entry.sum, False
            self.price_leaf(entry.leaf, sum, &gains)
            entry += 1
        self.take_on(gains)

    cdef inline int price_flat(self, size_t position, double new) noexcept nogil:
        """Price one change of a flat graph, which reaches each leaf once. Count the links."""
        cdef const Node* node = self.nodes + position
        cdef const Link* link = node.first_link
        cdef const Link* end = node[1].first_link
        cdef double old = self.cells[position].value, step = new - old
        cdef Gains gains = self.no_gains()
        cdef Cell* leaf
        self.fetch_readers(link, node[2].first_link)  # A sweep comes to the next position next.
        gains.value = change_term(&self.value, node.share, old, new)
        while link != end:
            leaf = self.cells + link.reader
            self.price_leaf(leaf, leaf.sum + link.weight * step, &gains)
            link += 1
        self.take_on(gains)
        return end - node.first_link

    cdef inline Gains no_gains(self) noexcept nogil:
        return Gains(0, 0, 0, self.readable_weights())

    cdef inline void price_leaf(self, Cell* leaf, double sum, Gains* gains) noexcept nogil:
        cdef size_t constraint = leaf - self.first_constraint
        cdef double old = leaf.value, new
        if leaf.form == LIMIT:
            new = hinge(sum)
            gains.violation += new - old
            gains.excess += gains.weights[constraint] * (new - old)
            return
        new = self.compute(self.cells, leaf, sum)
        if constraint >= <size_t>self.graph.constraints:
            gains.value += change_term(&self.value, leaf.share, old, new)
            return
        if not new >= 0:
            self.fail()
        gains.violation += change_term(&self.violation, 1, old, new)
        gains.excess += gains.weights[constraint] * (new - old)

    cdef inline void take_on(self, Gains gains) noexcept nogil:
        self.excess = gains.excess
        if not conclude_total(&self.value, gains.value):
            self.inexact = True
        if not conclude_total(&self.violation, gains.violation):
            self.inexact = True

    cdef void update_leaves(self) noexcept nogil:
        cdef const Reached* entry = self.trail.reached.data()
        cdef const Reached* end = gather(&self.trail, self.cells)
        cdef Breach* breach = self.breaches.data()
        cdef size_t constraint
        cdef Cell* leaf
        while entry != end:
            leaf, constraint = entry.leaf, entry.leaf - self.first_constraint
            leaf.value, leaf.due = self.compute(self.cells, leaf, leaf.sum), False
            if constraint < <size_t>self.graph.constraints:
                breach.constraint, breach.violation = constraint, leaf.value
                breach += leaf.value != self.violations[constraint]
            entry += 1
        self.breach_count = breach - self.breaches.data()

    # Computing one cell

    cdef inline double compute(self, const Cell* cells, Cell* cell, double sum) noexcept nogil:
        if cell.form >= HINGE:
            return hinge(sum)
        if cell.form == COMMON:
            return calculate_common(cell.op, sum, cells[cell.b].value)
        if cell.op == LOOKUP and <size_t><int64_t>sum < self.graph.tables.size():
            return self.graph.tables[<int64_t>sum]
        return sum if cell.op == WHOLE_SUM else self.compute_rarer(cell, sum)

    cdef double compute_rarer(self, Cell* cell, double sum) noexcept nogil:
        if cell.op == LOOKUP:
            return self.fail()
        cdef Cell* second = self.cells + cell.b
        if cell.op == REAL_SUM:
            self.inexact |= not round_off(&cell.sum, &second.sum, second.value)
            return cell.sum
        cdef int first = self.nodes[cell - self.cells].a
        cdef double a = sum if first == NO_CELL else self.cells[first].value, b = second.value
        if cell.op == WHERE:
            return a if sum else b
        if cell.op == INDEX:
            return a if 0 <= a < b else self.fail()
        return calculate(cell.op, a, b)

    cdef inline double fail(self) noexcept nogil:
        """Remember a fault, and return a value with which a cell does no harm meanwhile."""
        self.faulty = True
        return 0
