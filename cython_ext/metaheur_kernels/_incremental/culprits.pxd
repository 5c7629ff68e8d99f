# A random walk from a cell back to an input that has a part in its present value.
from metaheur_kernels._incremental.circuit cimport NO_CELL, Term
from metaheur_kernels._incremental.graph cimport Cell, Graph
from metaheur_kernels._incremental.operations cimport (
    ABSOLUTE, ADD, BIN, CONSTANT, DEPOSIT, EXP, INPUT, LESS, LESS_EQUAL, LOG, MAXIMUM, MINIMUM,
    REAL_SUM, SQRT, SQUARE, SUBTRACT, WHERE, WHOLE_SUM,
)
from metaheur_kernels.rng cimport Rng

# Which way a cell should move.
cdef enum:
    DOWN = -1
    ANY = 0
    UP = 1
    # After this many tries a random stride apart, the terms of a sum are gone through in order.
    TRIES = 8


cdef struct Wish:
    int cell, way


cdef inline int culprit_of(Graph graph, const Cell* cells, int cell, Rng rng) noexcept nogil:
    """An input that a cell depends on, if possible one that can lower it now; or -1."""
    cdef Wish wish = Wish(cell, DOWN)
    while wish.cell != NO_CELL and cells[wish.cell].op != INPUT:
        if cells[wish.cell].op == BIN:
            wish = deposit_in(graph, cells, wish, rng)
        elif cells[wish.cell].op in (WHOLE_SUM, REAL_SUM):
            wish = term_of(graph, cells, wish, rng)
        else:
            wish = operand_of(graph, cells, wish, rng)
    return wish.cell


cdef inline int sign_of(double number) noexcept nogil:
    return (number > 0) - (number < 0)


cdef inline bint holds(const Cell* cells, int deposit, int bin) noexcept nogil:
    return cells[deposit].b + cells[deposit].sum == bin


cdef inline bint can_move(Graph graph, const Cell* cells, int cell, int way) noexcept nogil:
    if cells[cell].op == BIN:
        return cells[cell].b > 1 or holds(cells, graph.nodes[cell].a, cell) == (way == DOWN)
    if way == DOWN:
        return cells[cell].value > graph.spans[cell].low
    return cells[cell].value < graph.spans[cell].high


cdef inline Wish term_of(Graph graph, const Cell* cells, Wish wish, Rng rng) noexcept nogil:
    cdef int first = graph.first_terms[wish.cell], way = ANY, i
    cdef int count = graph.first_terms[wish.cell + 1] - first
    cdef Term term = Term(NO_CELL, 0)
    cdef int place = rng.below(count), stride = rng.below(count)
    for i in range(TRIES + count if count else 0):
        place -= stride if i < TRIES else 1
        place += count if place < 0 else 0
        term = graph.terms[first + place]
        way = wish.way * sign_of(term.weight)
        if wish.way == ANY or count == 1 or can_move(graph, cells, term.cell, way):
            break
    return Wish(term.cell, way)


cdef inline Wish deposit_in(Graph graph, const Cell* cells, Wish wish, Rng rng) noexcept nogil:
    """One that is in the bin, unless the bin should rise."""
    cdef int first = graph.nodes[wish.cell].a, count = cells[wish.cell].b, place = rng.below(count)
    for _ in range(count if wish.way != UP else 0):
        if holds(cells, first + place, wish.cell):
            break
        place = place + 1 if place + 1 < count else 0
    return Wish(first + place, ANY)


cdef inline Wish operand_of(Graph graph, const Cell* cells, Wish wish, Rng rng) noexcept nogil:
    cdef const Cell* cell = &cells[wish.cell]
    cdef int first = graph.nodes[wish.cell].a
    cdef bint has_a = first != NO_CELL and cells[first].op != CONSTANT
    cdef bint has_b = cell.b != NO_CELL and cell.op != DEPOSIT and cells[cell.b].op != CONSTANT
    cdef bint has_sum = graph.first_terms[wish.cell] < graph.first_terms[wish.cell + 1]
    cdef double a = cell.sum if first == NO_CELL else cells[first].value
    cdef int way = ANY, choices
    if cell.op == WHERE:
        has_a, has_b = has_a and cell.sum != 0, has_b and cell.sum == 0
    elif cell.op in (MAXIMUM, MINIMUM) and has_b and a != cells[cell.b].value:
        has_b = cell.value != a  # Follow the operand that attains it.
        has_a, has_sum = has_a and not has_b, has_sum and not has_b
    if cell.op in (ADD, SUBTRACT, MAXIMUM, MINIMUM, SQRT, EXP, LOG):
        way = wish.way
    elif cell.op in (LESS, LESS_EQUAL):
        way = -wish.way
    elif cell.op in (ABSOLUTE, SQUARE):
        way = wish.way * sign_of(a)
    choices = has_a + has_b + has_sum
    if has_b and rng.below(choices) == 0:
        return Wish(cell.b, -way if cell.op in (SUBTRACT, LESS, LESS_EQUAL) else way)
    if has_a and rng.below(1 + has_sum) == 0:
        return Wish(first, way)
    return term_of(graph, cells, Wish(wish.cell, way), rng)
