cimport cython
from libcpp.vector cimport vector

from metaheur_kernels._incremental.circuit cimport Circuit, Recipe, Term
from metaheur_kernels._incremental.couplings cimport Couplings
from metaheur_kernels._incremental.spans cimport Span


# The ways to compute a cell that are tried first.
cdef enum:
    RARE
    COMMON  # A common function of its sum and b.
    HINGE   # The greater of its sum and 0.
    LIMIT   # A hinge that is a constraint, where all constraints are whole.


# A cell as an evaluator holds it. Two fill a cache line.
cdef struct Cell:
    double value, sum
    double share  # As in its node, which a leaf is spared from reading.
    int b         # The second operand. In an input, the first of its indicators, or NO_CELL.
    unsigned char op, form
    unsigned char awake  # What it held before this proposal has been saved.
    unsigned char due    # It is a leaf, and among those that are gathered.


# From a cell to one that reads it. An operand's link has no weight, and only wakes the reader.
cdef struct Link:
    int reader
    int layer  # The reader's; its complement, ~layer, if the reader is a REAL_SUM.
    double weight


# What evaluators need not copy of a cell: all that it takes to send a change of it on.
cdef struct Node:
    # Its links end where the next cell's begin. Those to leaves come last.
    Link* first_link
    Link* first_leaf_link
    double share  # Its weight in the value.
    int a         # The first operand, or NO_CELL if the sum stands in for it.
    int readers   # How many links it has.


# The cells that the results depend on, in layers that read only earlier layers. The inputs are the
# first cells. Two sums, the value and the violation, are the *totals*. No link leads to them, and a
# cell that only a total reads is a *leaf*. Layer 0 has the cells that no layer computes: inputs,
# their indicators, tails, leaves and totals.
# Any number of evaluators share one graph, and none changes it.
@cython.final
cdef class Graph:
    cdef vector[Cell] cells         # Before anything is computed.
    cdef vector[Node] nodes         # One for each cell, and one more to end the links.
    cdef vector[Link] links
    cdef vector[Link] leaves        # A link without weight to each.
    cdef int most_sent              # How often one proposal can send a change to leaves.
    cdef vector[int] layers         # Of each cell.
    cdef vector[int] layer_sizes
    cdef vector[double] tables
    cdef vector[int] origins        # Each cell's number in the circuit.
    cdef readonly int inputs, constraints
    cdef bint flat  # Each input is read by leaves and the value alone, and only as a term.
    cdef int first_constraint, value, violation, tilt
    cdef readonly Couplings couplings  # A part of the value that has no cells, or None.
    cdef object complain
    # For walking back from a result: each cell's span, and the terms of its sum.
    cdef vector[Span] spans
    cdef vector[Term] terms
    cdef vector[int] first_terms

    cdef vector[int] count_readers(self, Circuit circuit, list results) except *
    cdef void add_cell(self, const Recipe& recipe, int origin, const vector[int]& numbers) noexcept
    cdef double add_terms(
        self, Circuit circuit, int origin, const vector[int]& numbers, vector[int]& places
    ) noexcept
    cdef void add_tails(self) noexcept
    cdef void add_shares(self) noexcept
    cdef void sources(self, int cell, vector[Term]& found) noexcept
    cdef void add_operand(self, int operand, vector[Term]& found) noexcept
    cdef void count_links(self) noexcept
    cdef vector[char] find_leaves(self) noexcept
    cdef void find_layers(self, const vector[char]& is_leaf) noexcept
    cdef void find_shortcuts(self) noexcept
    cdef void link(self, const vector[char]& is_leaf) noexcept
    cdef void link_to(self, Link link, vector[Term]& found) noexcept
