"""The circuit as Python writes to it: an array of cells at a time."""
cimport cython
from libc.math cimport fabs, floor, isfinite
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

import numpy as np

from metaheur_kernels._incremental.by_value cimport add_by_value, tally_by_value
from metaheur_kernels._incremental.circuit cimport NO_CELL, ZERO, Circuit, Recipe, Term
from metaheur_kernels._incremental.operations cimport (
    ADD, CONSTANT, DIVIDE, EQUAL, INDEX, LOOKUP, MULTIPLY, NOT_EQUAL, REAL_SUM, SUBTRACT,
    WHOLE_SUM,
)
from metaheur_kernels._incremental.spans cimport Span, is_exact, is_whole, spanning, with_term
from metaheur_kernels.arrays cimport int_array


@cython.final
cdef class Recorder(Circuit):
    """Methods take arrays of cells' numbers, all of one size, and return a flat one."""

    @property
    def size(self):
        """How many cells there are, and how many terms and entries of tables."""
        return self.recipes.size(), self.terms.size() + self.tables.size()

    def spans(self, cells):
        """Return the least and the greatest value that each cell may take."""
        cdef vector[int] asked = self.read(cells)
        ends = np.empty((2, asked.size()))
        cdef double[:, ::1] view = ends
        for i in range(asked.size()):
            view[0, i] = self.recipes[asked[i]].span.low
            view[1, i] = self.recipes[asked[i]].span.high
        return ends

    def numbers(self, const double[::1] values):
        """Return the cells of these constants."""
        cdef vector[int] cells
        for i in range(values.shape[0]):
            cells.push_back(self.constant(values[i]) if values[i] else ZERO)
        return int_array(cells)

    def apply(self, int op, first, second):
        """Return a function of two operands. For a function of one, the second is cell 0."""
        cdef vector[int] a = self.read(first), b = self.read(second)
        cdef size_t i
        for i in range(a.size() if op in (EQUAL, NOT_EQUAL) else 0):
            self.recipes[a[i]].comparisons += self.is_constant(b.at(i))
            self.recipes[b.at(i)].comparisons += self.is_constant(a[i])
        self.expect(a.size())
        for i in range(a.size()):
            a[i] = self.function(op, a[i], b.at(i))
        return int_array(a)

    def where(self, conditions, first, second):
        """Return the first where the condition is 1, and the second where it is 0."""
        cdef vector[int] cells = self.read(conditions), a = self.read(first), b = self.read(second)
        for i in range(cells.size()):
            cells[i] = self.choice(cells[i], a.at(i), b.at(i))
        return int_array(cells)

    def sums(self, const int64_t[::1] starts, cells, const double[::1] weights):
        """Return weighted sums, of the cells from each start up to the next."""
        cdef vector[int] summands = self.read(cells), result
        cdef vector[Term] terms
        cdef int64_t row, i
        for row in range(starts.shape[0] - 1):
            terms.clear()
            for i in range(starts[row], starts[row + 1]):
                terms.push_back(Term(summands.at(i), weights[i]))
                if not isfinite(weights[i]):
                    terms[terms.size() - 1] = Term(
                        self.function(MULTIPLY, summands[i], self.constant(weights[i])), 1
                    )
            result.push_back(self.total(terms, 0))
        return int_array(result)

    def result(self, cells, const double[::1] weights):
        """Return a new cell for a weighted sum, whose terms are these cells or indicators."""
        cdef vector[int] summands = self.read(cells)
        cdef int first = self.terms.size()
        cdef Span span = Span(0, 0, True)
        cdef double constant = 0, mass = 0
        cdef Recipe* source
        for i in range(weights.shape[0]):
            source = &self.recipes[summands.at(i)]
            span = with_term(span, weights[i], source.span)
            mass += fabs(weights[i]) * source.mass
            if self.is_constant(summands[i]):
                constant += weights[i] * source.constant
            elif not (source.op == LOOKUP and add_by_value(self, summands[i], weights[i])):
                self.terms.push_back(Term(summands[i], weights[i]))
        return self.record_sum(first, constant, span, mass)

    def add_table(self, const double[::1] entries):
        """Keep these numbers for `look_up`, and return the index of the first."""
        for i in range(entries.shape[0]):
            self.tables.push_back(entries[i])
        return self.tables.size() - entries.shape[0]

    def look_up(self, indices, double low, double high, bint whole):
        """Return the tables' entries at these indices, given the span of those entries."""
        cdef vector[int] cells = self.read(indices)
        for i in range(cells.size()):
            cells[i] = self.entry(cells[i], spanning(low, high, whole))
        return int_array(cells)

    cdef int entry(self, int index, Span span) except -1:
        cdef Span reach = self.recipes[index].span
        cdef double first = self.tables.at(<size_t>reach.low)
        cdef int cell = NO_CELL
        if reach.low == reach.high:
            return self.constant(first)
        if reach.high - reach.low == 1:
            cell = self.between(index, first, self.tables.at(<size_t>reach.high))
        return self.record_on(index, LOOKUP, NO_CELL, NO_CELL, span) if cell == NO_CELL else cell

    def checked(self, indices, int size):
        """Return the indices, as cells that fail unless they are from 0 to size - 1."""
        cdef vector[int] cells = self.read(indices)
        cdef Span span
        for i in range(cells.size()):
            span = self.recipes[cells[i]].span
            if not (span.whole and 0 <= span.low and span.high < size):
                span = Span(0, max(0, min(size - 1, floor(span.high))), True)
                cells[i] = self.record(INDEX, cells[i], self.constant(size), span)
        return int_array(cells)

    def tally(self, keys, amounts, int count):
        """Return the sum of the amounts that have each key, from 0 to count - 1."""
        cdef vector[int] places = self.read(keys), added = self.read(amounts), cells
        cdef vector[vector[Term]] terms
        cdef int first, i
        if tally_by_value(self, places, added, count, terms):
            for i in range(count):
                cells.push_back(self.total(terms[i], 0))
        else:
            first = self.bins(places, added, count)
            for i in range(count):
                cells.push_back(self.affine(first + i, 1, 0))
        return int_array(cells)

    def addends(self, int cell):
        """Return cells and weights whose weighted sum is this cell, but for rounding.

        Sums of sums are opened, so that a change reaches the total in one step.
        """
        cdef vector[double] weights = vector[double](self.read([cell])[0] + 1)
        cdef vector[int] cells
        cdef int i
        weights[cell] = cell != ZERO
        for i in range(cell, ZERO, -1):
            if weights[i] and not self.open_sum(self.recipes[i], weights[i], weights):
                cells.push_back(i)
        cdef double[::1] found = np.empty(cells.size() + 1)
        for i in range(<int>cells.size()):
            found[i] = weights[cells[i]]
        found[cells.size()] = weights[ZERO]
        cells.push_back(self.constant(1))
        return int_array(cells), np.asarray(found)

    cdef bint open_sum(self, const Recipe& recipe, double weight, vector[double]& weights) noexcept:
        """Pass a cell's weight on to its parts, if it is a sum. Cell 0 collects the constants."""
        cdef Term* term
        cdef int i
        cdef double factor
        cdef double reach = fabs(weights[ZERO]) + fabs(weight) * recipe.mass
        cdef bint exact = is_whole(weight) and is_exact(reach)
        if recipe.op == REAL_SUM or (recipe.op == WHOLE_SUM and exact):
            for i in range(recipe.first_term, recipe.first_term + recipe.term_count):
                term = &self.terms[i]
                weights[term.cell] += weight * term.weight
            weights[ZERO] += weight * recipe.constant
            return True
        if recipe.op in (ADD, SUBTRACT):
            weights[recipe.a] += weight * (recipe.a != ZERO)
            weights[recipe.b] += (weight if recipe.op == ADD else -weight) * (recipe.b != ZERO)
            return True
        if recipe.op in (MULTIPLY, DIVIDE) and self.is_constant(recipe.b):
            factor = self.recipes[recipe.b].constant
            factor = weight * factor if recipe.op == MULTIPLY else weight / factor
            if factor and isfinite(factor):
                weights[recipe.a] += factor
                return True
        return False

    def twins(self, cells):
        """Return new cells, numbered in a row, with the values of these. None is a real sum."""
        cdef vector[int] result = self.read(cells)
        cdef Recipe recipe
        for i in range(result.size()):
            recipe = self.recipes[result[i]]
            if result[i] <= self.inputs or (self.is_constant(result[i]) and recipe.span.whole):
                self.record_on(result[i], WHOLE_SUM, NO_CELL, NO_CELL, recipe.span)
            elif recipe.op in (CONSTANT, REAL_SUM):
                self.record(ADD, result[i], ZERO, recipe.span)
            else:
                self.recipes.push_back(recipe)
            result[i] = self.recipes.size() - 1
        return int_array(result)

    cdef int expect(self, size_t count) except -1:
        """Make room for this many functions at once: growing by steps would copy them often."""
        if self.recipes.capacity() < self.recipes.size() + 2 * count:
            self.recipes.reserve(2 * (self.recipes.size() + 2 * count))
        if self.terms.capacity() < self.terms.size() + 3 * count:
            self.terms.reserve(2 * (self.terms.size() + 3 * count))
        return 0

    cdef vector[int] read(self, cells) except *:
        cdef const int64_t[::1] numbers = np.ascontiguousarray(cells, dtype=np.int64).reshape(-1)
        cdef vector[int] result
        for i in range(numbers.shape[0]):
            if not 0 <= numbers[i] < <int64_t>self.recipes.size():
                raise ValueError(f"there is no cell {numbers[i]}")
            result.push_back(numbers[i])
        return result
