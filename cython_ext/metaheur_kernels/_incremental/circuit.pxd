from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from metaheur_kernels._incremental.operations cimport CONSTANT
from metaheur_kernels._incremental.spans cimport Span

cdef enum:
    NO_CELL = -1
    ZERO = 0  # The cell of the constant 0. The inputs follow it.


cdef struct Term:
    int cell
    double weight


# A cell as it was recorded. It reads only earlier cells.
cdef struct Recipe:
    int op
    # The operands. In a BIN, the first of its deposits and their number. In a DEPOSIT, and in an
    # input that has indicators, b is the first bin.
    int a, b
    bint summed  # The sum stands in for a.
    int first_term, term_count
    double constant  # In a BIN, how many bins belong together.
    Span span
    double mass           # No part of its sum is larger, in whatever order the inputs are added.
    int comparisons       # With how many constants it has been compared for equality.
    int first_indicator   # The bin that is 1 while the cell is at its least value, or 0.


# Each method that returns an int returns a cell, which may be an old one.
cdef class Circuit:
    cdef vector[Recipe] recipes
    cdef vector[Term] terms
    cdef vector[double] tables
    cdef unordered_map[double, int] constants
    cdef readonly int inputs
    cdef vector[Term] few  # Room for the terms of a short sum.

    cdef int record(self, int op, int a, int b, Span span) except -1
    # Record a cell whose sum is the whole cell `summand`.
    cdef int record_on(self, int summand, int op, int a, int b, Span span) except -1
    cdef int constant(self, double value) except -1
    # The weights must be finite.
    cdef int total(self, const vector[Term]& terms, double constant) except -1
    # Record a sum of the terms from `first` on, which are kept as they are.
    cdef int record_sum(self, int first, double constant, Span span, double mass) except -1
    cdef int affine(self, int cell, double weight, double constant) except -1
    cdef int function(self, int op, int a, int b) except -1
    cdef int choice(self, int condition, int a, int b) except -1
    # Returns the first of `count` bins. The keys are from 0 to count - 1.
    cdef int bins(self, const vector[int]& keys, const vector[int]& amounts, int count) except -1
    # Returns the first of a whole cell's indicators: a bin for each value, which is 1 at that one.
    cdef int indicators(self, int cell) except -1

    cdef int record_bins(self, int first_deposit, int deposits, int count, Span span) except -1
    cdef Term unscaled(self, Term term) noexcept
    cdef int linear_form(self, int op, int a, int b) except -2
    cdef int between(self, int cell, double at_least, double at_most) except -2
    cdef int indicator(self, int cell, double value) except -2

    cdef inline bint is_constant(self, int cell) noexcept:
        return self.recipes[cell].op == CONSTANT
