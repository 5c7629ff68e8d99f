# What a proposal has done to the cells, so that it can be kept or taken back.
from libc.math cimport fabs, isfinite
from libcpp.vector cimport vector

from metaheur_kernels._incremental.graph cimport Cell, Graph, Link
from metaheur_kernels._incremental.operations cimport REAL_SUM, add_exactly


# A cell that a proposal has woken, and what it held before.
cdef struct Woken:
    double value, sum
    Cell* cell


# A layer's woken cells are those from `first` up to `end`.
cdef struct Layer:
    Woken* first
    Woken* end


# A change that is to go along links to leaves. Leaves are many and most proposals are taken back,
# so a leaf takes on its new sum and value only at the commit.
cdef struct Sent:
    const Link* first
    const Link* end
    double change


# A leaf whose value would change, and its new value.
cdef struct Altered:
    Cell* leaf
    double value


cdef struct Trail:
    vector[Woken] woken
    vector[Layer] layers
    vector[Sent] sent
    vector[Altered] altered
    Layer* layers_end
    Sent* sent_end
    Altered* altered_end
    bint inexact  # A real sum can no longer be trusted.


cdef inline void make_room(Trail* trail, Graph graph) noexcept:
    cdef int size, used = 0
    trail.woken.resize(graph.cells.size())
    for size in graph.layer_sizes:
        trail.layers.push_back(Layer(&trail.woken[used], &trail.woken[used]))
        used += size
    trail.layers_end = trail.layers.data() + trail.layers.size()
    trail.sent.resize(graph.most_sent)
    trail.altered.resize(graph.leaves.size() + 1)
    trail.sent_end, trail.altered_end = trail.sent.data(), trail.altered.data()


cdef inline void wake(Cell* cell, Layer* layer) noexcept nogil:
    if not cell.awake:
        cell.awake = True
        layer.end.value, layer.end.sum, layer.end.cell = cell.value, cell.sum, cell
        layer.end += 1


cdef inline void gather(Cell* cells, Sent sent) noexcept nogil:
    cdef const Link* link = sent.first
    while link != sent.end:
        cells[link.reader].pending += link.weight * sent.change
        cells[link.reader].awake = True
        link += 1


cdef inline void keep_changes(Trail* trail, Cell* cells) noexcept nogil:
    cdef Layer* layer = trail.layers.data()
    cdef const Link* link
    while layer != trail.layers_end:
        while layer.end != layer.first:
            layer.end -= 1
            layer.end.cell.awake = False
        layer += 1
    while trail.sent_end != trail.sent.data():
        trail.sent_end -= 1
        link = trail.sent_end.first
        while link != trail.sent_end.end:
            cells[link.reader].sum += link.weight * trail.sent_end.change
            link += 1
    while trail.altered_end != trail.altered.data():
        trail.altered_end -= 1
        trail.altered_end.leaf.value = trail.altered_end.value


cdef inline void take_back(Trail* trail) noexcept nogil:
    cdef Layer* layer = trail.layers.data()
    cdef Woken* entry
    cdef Cell* cell
    while layer != trail.layers_end:
        entry, layer.end = layer.end, layer.first
        while entry != layer.first:
            entry -= 1
            cell = entry.cell
            cell.value, cell.sum, cell.awake = entry.value, entry.sum, False
        layer += 1
    trail.sent_end, trail.altered_end = trail.sent.data(), trail.altered.data()


# The links that have been followed. Waking a cell takes about as long as two of them.
cdef inline int steps_in(const Trail* trail) noexcept nogil:
    cdef const Sent* sent = trail.sent.data()
    cdef const Woken* entry
    cdef int steps = 0, i
    while sent != trail.sent_end:
        steps += sent.end - sent.first
        sent += 1
    for i in range(<int>trail.layers.size()):
        entry = trail.layers[i].first
        while entry != trail.layers[i].end:
            steps += 2 + entry.cell.first_leaf_link - entry.cell.first_link
            entry += 1
    return steps


# A real sum has twice the usual digits: its tail's sum has the lower half. Taking a term out is
# then exact, unless terms differ by more than all those digits. The tail's value adds up what has
# been lost in that way, and once that shows, everything is computed afresh.

cdef inline void replace_term(
    Trail* trail, Cell* total, Cell* tail, int layer, double old, double new
) noexcept nogil:
    if not total.awake:
        wake(total, &trail.layers[layer])
        wake(tail, trail.layers.data())
    if old:
        tail.value += fabs(add_exactly(&tail.sum, add_exactly(&total.sum, -old)))
        trail.inexact |= not isfinite(old)
    if new:
        tail.value += fabs(add_exactly(&tail.sum, add_exactly(&total.sum, new)))


cdef inline double rounded_sum(Trail* trail, Cell* cells, Cell* total) noexcept nogil:
    cdef Cell* tail
    if total.op == REAL_SUM and total.awake:
        tail = cells + total.b
        tail.sum = add_exactly(&total.sum, tail.sum)
        trail.inexact |= tail.value > 1e-15 * fabs(total.sum)
    return total.sum
