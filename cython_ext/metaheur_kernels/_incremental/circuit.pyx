"""The record of a traced function, simplified cell by cell as it is written.

Whole numbers are rearranged freely, since that is exact. Real ones go through the operations that
NumPy would apply, so that they round alike; only the order within a sum differs.
"""
from libc.math cimport fabs, isfinite

from metaheur_kernels._incremental.operations cimport (
    ADD, BIN, DEPOSIT, EQUAL, INPUT, LESS, LESS_EQUAL, MAXIMUM, MINIMUM, MULTIPLY, NOT_EQUAL,
    REAL_SUM, SUBTRACT, WHERE, WHOLE_SUM, calculate,
)
from metaheur_kernels._incremental.spans cimport is_exact, is_whole, span_of, spanning, with_term

# A cell gets an indicator for each of its values if it is compared with one in this many.
cdef int SPARSEST_INDICATORS = 16


cdef inline bint is_scaled_cell(const Recipe* recipe) noexcept:
    return recipe.op == WHOLE_SUM and recipe.term_count == 1


cdef class Circuit:
    """`Circuit(low, high)` starts with an input for each pair of bounds, numbered from 1."""

    def __cinit__(self, low, high):
        self.constant(0)
        for least, most in zip(low, high, strict=True):
            self.record(INPUT, NO_CELL, NO_CELL, spanning(least, most, True))
        self.inputs = len(low)

    cdef int record(self, int op, int a, int b, Span span) except -1:
        cdef double mass = max(-span.low, span.high)
        self.recipes.push_back(Recipe(op, a, b, False, self.terms.size(), 0, 0, span, mass, 0, 0))
        return self.recipes.size() - 1

    cdef int record_on(self, int summand, int op, int a, int b, Span span) except -1:
        cdef int cell = self.record(op, a, b, span)
        cdef Recipe* recipe = &self.recipes[cell]
        cdef Recipe* source = &self.recipes[summand]
        recipe.summed = summand == a and op != WHERE and op != DEPOSIT
        if source.op == CONSTANT or is_scaled_cell(source):
            recipe.constant = source.constant
            recipe.first_term, recipe.term_count = source.first_term, source.term_count
        else:
            self.terms.push_back(Term(summand, 1))
            recipe.term_count = 1
        return cell

    cdef int constant(self, double value) except -1:
        cdef bint whole = is_whole(value)  # Others seldom come twice, and are not worth finding.
        if whole and self.constants.count(value):
            return self.constants[value]
        cdef int cell = self.record(CONSTANT, NO_CELL, NO_CELL, spanning(value, value, whole))
        self.recipes[cell].constant = value
        if whole:
            self.constants[value] = cell
        return cell

    cdef int total(self, const vector[Term]& terms, double constant) except -1:
        cdef int first = self.terms.size()
        cdef Span span = spanning(constant, constant, is_whole(constant))
        cdef double mass = fabs(constant)
        cdef Recipe* source
        cdef Term term, inner
        for i in range(terms.size()):
            if not terms[i].weight:
                continue
            term = self.unscaled(terms[i])
            source = &self.recipes[term.cell]
            span = with_term(span, term.weight, source.span)
            mass += fabs(term.weight) * source.mass
            if source.op == CONSTANT:
                constant += term.weight * source.constant
            elif is_scaled_cell(source) and is_whole(term.weight) and is_exact(mass):
                constant += term.weight * source.constant
                inner = self.terms[source.first_term]
                self.terms.push_back(Term(inner.cell, inner.weight * term.weight))
            else:
                self.terms.push_back(term)
        cdef int count = self.terms.size() - first
        if count == 0:
            return self.constant(constant)
        term = self.terms.back()
        if count == 1 and term.weight == 1 and not constant and self.recipes[term.cell].op != BIN:
            self.terms.pop_back()
            return term.cell
        return self.record_sum(first, constant, span, mass)

    cdef int record_sum(self, int first, double constant, Span span, double mass) except -1:
        span.whole = span.whole and is_exact(mass)
        cdef int op = WHOLE_SUM if span.whole else REAL_SUM, count = self.terms.size() - first
        self.recipes.push_back(
            Recipe(op, NO_CELL, NO_CELL, False, first, count, constant, span, mass, 0, 0)
        )
        return self.recipes.size() - 1

    cdef Term unscaled(self, Term term) noexcept:
        """The term with a product by a constant as its weight, where that rounds alike."""
        cdef Recipe* source = &self.recipes[term.cell]
        if source.op == MULTIPLY and fabs(term.weight) == 1 and self.is_constant(source.b):
            if isfinite(self.recipes[source.b].constant) and self.recipes[source.b].constant:
                return Term(source.a, term.weight * self.recipes[source.b].constant)
        return term

    cdef int affine(self, int cell, double weight, double constant) except -1:
        self.few.assign(1, Term(cell, weight))
        return self.total(self.few, constant)

    cdef int function(self, int op, int a, int b) except -1:
        if self.is_constant(a):
            if self.is_constant(b):
                return self.constant(
                    calculate(op, self.recipes[a].constant, self.recipes[b].constant)
                )
            if op in (ADD, MULTIPLY, MINIMUM, MAXIMUM, EQUAL, NOT_EQUAL):
                a, b = b, a
        cdef int cell = self.linear_form(op, a, b)
        if cell != NO_CELL:
            return cell
        cdef Span first = self.recipes[a].span, second = self.recipes[b].span
        cdef Span span = span_of(op, first, second)
        if span.low == span.high:
            return self.constant(span.low)
        if op in (EQUAL, NOT_EQUAL, LESS, LESS_EQUAL) and first.whole and second.whole:
            if not self.is_constant(b):  # Compare one sum with 0, rather than keep two cells.
                return self.function(op, self.function(SUBTRACT, a, b), ZERO)
        if first.whole:
            return self.record_on(a, op, a, b, span)
        return self.record(op, a, b, span)

    cdef int linear_form(self, int op, int a, int b) except -2:
        """The function as a sum, if it is one, and otherwise NO_CELL."""
        cdef Span first = self.recipes[a].span, second = self.recipes[b].span
        cdef double operand = self.recipes[b].constant
        if op in (ADD, SUBTRACT) and b == ZERO:
            return a
        if op in (ADD, SUBTRACT) and first.whole and second.whole:
            self.few.assign(1, Term(a, 1))
            self.few.push_back(Term(b, 1 if op == ADD else -1))
            return self.total(self.few, 0)
        if not self.is_constant(b):
            return NO_CELL
        if op == MULTIPLY and (operand == 1 or (b == ZERO and isfinite(first.low))):
            return a if operand else ZERO
        if not first.whole:
            return NO_CELL
        if op == MULTIPLY and second.whole:
            return self.affine(a, operand, 0)
        if first.high - first.low <= 1:
            return self.between(
                a, calculate(op, first.low, operand), calculate(op, first.high, operand)
            )
        cdef int equal = self.indicator(a, operand) if op in (EQUAL, NOT_EQUAL) else NO_CELL
        return self.affine(equal, -1, 1) if op == NOT_EQUAL and equal != NO_CELL else equal

    cdef int between(self, int cell, double at_least, double at_most) except -2:
        """A function of a whole cell with two values, as a sum if that is exact, or NO_CELL."""
        cdef double slope = at_most - at_least, low = self.recipes[cell].span.low
        if is_whole(at_least) and is_whole(at_most) and is_whole(slope * low):
            return self.affine(cell, slope, at_least - slope * low)
        return NO_CELL

    cdef int indicator(self, int cell, double value) except -2:
        """Whether a whole cell equals a value, as a bin, or NO_CELL if that would not pay.

        A change then reaches the readers of two bins, and not every comparison.
        """
        cdef Recipe source = self.recipes[cell]
        cdef double count = source.span.high - source.span.low + 1
        if not (is_whole(value) and source.span.low <= value <= source.span.high):
            return ZERO
        if not source.first_indicator:
            if source.comparisons < 2 or source.comparisons * <double>SPARSEST_INDICATORS < count:
                return NO_CELL
        return self.affine(self.indicators(cell) + <int>(value - source.span.low), 1, 0)

    cdef int indicators(self, int cell) except -1:
        cdef Span span = self.recipes[cell].span
        cdef int first = self.recipes[cell].first_indicator, count = <int>(span.high - span.low) + 1
        if first:
            return first
        if self.recipes[cell].op == INPUT:  # It is its own deposit.
            first = self.record_bins(cell, 1, count, Span(0, 1, True))
            self.recipes[cell].b, self.recipes[cell].constant = first, -span.low
        else:
            first = self.bins(
                vector[int](1, self.affine(cell, 1, -span.low)),
                vector[int](1, self.constant(1)),
                count,
            )
        self.recipes[cell].first_indicator = first
        return first

    cdef int choice(self, int condition, int a, int b) except -1:
        cdef Span first = self.recipes[a].span, second = self.recipes[b].span
        cdef Span test = self.recipes[condition].span
        if self.is_constant(condition) or a == b:
            return a if self.recipes[condition].constant or a == b else b
        if self.is_constant(a) and self.is_constant(b) and test.low == 0 and test.high == 1:
            if first.whole and second.whole:
                return self.affine(condition, first.low - second.low, second.low)
            if b == ZERO and isfinite(first.low):
                return self.function(MULTIPLY, condition, a)
        return self.record_on(condition, WHERE, a, b, spanning(
            min(first.low, second.low), max(first.high, second.high), first.whole and second.whole
        ))

    cdef int bins(self, const vector[int]& keys, const vector[int]& amounts, int count) except -1:
        cdef int deposits = self.recipes.size(), first = deposits + keys.size(), i
        cdef Span span = Span(0, 0, True), amount
        for i in range(first - deposits):
            amount = self.recipes[amounts.at(i)].span
            self.record_on(keys[i], DEPOSIT, amounts[i], first, amount)
            span = with_term(span, 1, Span(min(0, amount.low), max(0, amount.high), amount.whole))
        return self.record_bins(deposits, keys.size(), count, span)

    cdef int record_bins(self, int first_deposit, int deposits, int count, Span span) except -1:
        cdef int first = self.recipes.size(), i
        for i in range(count):
            self.record(BIN, first_deposit, deposits, span)
            self.recipes[first + i].constant = count
        return first
