# What a proposal has done to the cells, so that it can be kept or taken back.
from libcpp.vector cimport vector

from metaheur_kernels._incremental.graph cimport Cell, Graph, Link, Node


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


# A leaf that changes have reached, and its sum before them.
cdef struct Reached:
    Cell* leaf
    double sum


cdef struct Trail:
    vector[Woken] woken
    vector[Layer] layers
    vector[Sent] sent
    vector[Reached] reached
    Layer* layers_end
    Sent* sent_end


cdef inline void make_room(Trail* trail, Graph graph) noexcept:
    cdef int size, used = 0
    trail.woken.resize(graph.cells.size())
    for size in graph.layer_sizes:
        trail.layers.push_back(Layer(&trail.woken[used], &trail.woken[used]))
        used += size
    trail.layers_end = trail.layers.data() + trail.layers.size()
    trail.sent.resize(graph.most_sent)
    trail.reached.resize(graph.leaves.size() + 1)
    trail.sent_end = trail.sent.data()


cdef inline void wake(Cell* cell, Layer* layer) noexcept nogil:
    if not cell.awake:
        cell.awake = True
        layer.end.value, layer.end.sum, layer.end.cell = cell.value, cell.sum, cell
        layer.end += 1


# Add what was sent to the sums of the leaves. Each that is reached gets one entry, and is `due`.
# Returns where the entries end.
cdef inline Reached* gather(Trail* trail, Cell* cells) noexcept nogil:
    cdef Reached* entry = trail.reached.data()
    cdef const Sent* sent = trail.sent.data()
    cdef const Link* link
    cdef const Link* end
    cdef Cell* leaf
    cdef double change
    while sent != trail.sent_end:
        link, end, change = sent.first, sent.end, sent.change
        while link != end:
            leaf = cells + link.reader
            entry.leaf, entry.sum = leaf, leaf.sum
            entry += not leaf.due
            leaf.sum += link.weight * change
            leaf.due = True
            link += 1
        sent += 1
    return entry


cdef inline void keep_changes(Trail* trail) noexcept nogil:
    cdef Layer* layer = trail.layers.data()
    while layer != trail.layers_end:
        while layer.end != layer.first:
            layer.end -= 1
            layer.end.cell.awake = False
        layer += 1
    trail.sent_end = trail.sent.data()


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
    trail.sent_end = trail.sent.data()


# The links that have been followed. Waking a cell takes about as long as two of them.
cdef inline int steps_in(const Trail* trail, const Cell* cells, const Node* nodes) noexcept nogil:
    cdef const Sent* sent = trail.sent.data()
    cdef const Woken* entry
    cdef const Node* node
    cdef int steps = 0, i
    while sent != trail.sent_end:
        steps += sent.end - sent.first
        sent += 1
    for i in range(<int>trail.layers.size()):
        entry = trail.layers[i].first
        while entry != trail.layers[i].end:
            node = nodes + (entry.cell - cells)
            steps += 2 + node.first_leaf_link - node.first_link
            entry += 1
    return steps
