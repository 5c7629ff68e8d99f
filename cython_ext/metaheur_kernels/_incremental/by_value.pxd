# Writes a function of one input, such as cost[agent[i], i], as a weight for each of its indicators.
# A change then goes from the input straight to the sums that it concerns.
from libc.math cimport isfinite
from libcpp.vector cimport vector

from metaheur_kernels._incremental.circuit cimport NO_CELL, Circuit, Recipe, Term
from metaheur_kernels._incremental.operations cimport CONSTANT, INPUT, LOOKUP, WHOLE_SUM
from metaheur_kernels._incremental.spans cimport Span

# Every solution has a cell for each indicator, so there may be only so many: of one input, of all.
cdef enum:
    MOST_VALUES = 32
    MOST_INDICATORS = 100_000


# The input, if it has few values, of which a cell is a linear function or a look-up; or NO_CELL.
cdef inline int sole_input(Circuit circuit, int cell) noexcept:
    cdef const Recipe* recipe = &circuit.recipes[cell]
    if not (isfinite(recipe.span.low) and isfinite(recipe.span.high)):
        return NO_CELL
    if recipe.op in (WHOLE_SUM, LOOKUP) and recipe.term_count == 1:
        cell = circuit.terms[recipe.first_term].cell
        recipe = &circuit.recipes[cell]
    cdef double values = recipe.span.high - recipe.span.low + 1
    cdef bint few = values <= MOST_VALUES and values * circuit.inputs <= MOST_INDICATORS
    return cell if recipe.op == INPUT and few else NO_CELL


# What such a cell, or a constant, is where its input has this value.
cdef inline double value_where(Circuit circuit, int cell, double value) except? -1:
    cdef const Recipe* recipe = &circuit.recipes[cell]
    if recipe.op in (INPUT, CONSTANT):
        return value if recipe.op == INPUT else recipe.constant
    cdef double sum = recipe.constant + circuit.terms[recipe.first_term].weight * value
    return circuit.tables.at(<size_t>sum) if recipe.op == LOOKUP else sum


# Append terms for a weighted cell to the circuit's, and return whether that could be done.
cdef inline bint add_by_value(Circuit circuit, int cell, double weight) except -1:
    cdef int source = sole_input(circuit, cell), first, k
    if source == NO_CELL:
        return False
    cdef Span span = circuit.recipes[source].span
    first = circuit.indicators(source)
    for k in range(<int>(span.high - span.low) + 1):
        circuit.terms.push_back(Term(first + k, weight * value_where(circuit, cell, span.low + k)))
    return True


# Find the terms of each of a tally's bins, and return whether that could be done.
cdef inline bint tally_by_value(
    Circuit circuit, const vector[int]& keys, const vector[int]& amounts, int count,
    vector[vector[Term]]& bins,
) except -1:
    cdef int i, k, source, first
    cdef Span span
    if keys.size() > <size_t>circuit.inputs:  # Else there might be many terms for each indicator.
        return False
    for i in range(<int>keys.size()):
        source = sole_input(circuit, keys[i])
        if source == NO_CELL or not depends_only_on(circuit, amounts.at(i), source):
            return False
    bins.resize(count)
    for i in range(<int>keys.size()):
        source = sole_input(circuit, keys[i])
        span, first = circuit.recipes[source].span, circuit.indicators(source)
        for k in range(<int>(span.high - span.low) + 1):
            bins.at(<size_t>value_where(circuit, keys[i], span.low + k)).push_back(
                Term(first + k, value_where(circuit, amounts[i], span.low + k))
            )
    return True


cdef inline bint depends_only_on(Circuit circuit, int cell, int source) noexcept:
    if circuit.is_constant(cell):
        return isfinite(circuit.recipes[cell].constant)
    return sole_input(circuit, cell) == source
