from libc cimport math

# What a cell computes. A cell may have *terms*, which are other cells with a weight each, and
# two *operands*, a and b. Its *sum* is a constant plus its terms, and is kept current by adding
# each term's change. That is exact because all are whole numbers, except in a REAL_SUM.
cpdef enum Operation:
    CONSTANT
    INPUT     # If it has indicators, it holds 1 in the bin b + sum.
    WHOLE_SUM
    REAL_SUM
    TAIL      # What a REAL_SUM, whose b it is, has rounded off.
    DEPOSIT   # Holds the amount a in the bin b + sum.
    BIN       # Has no state: a deposit changes the sums that the bin is a term of.
    LOOKUP    # The entry of the tables at the sum.
    INDEX     # a, which must be from 0 to b - 1.
    WHERE     # a if the sum is not 0, and otherwise b.
    # Functions of a and b.
    ADD
    SUBTRACT
    MULTIPLY
    DIVIDE
    FLOOR_DIVIDE
    REMAINDER
    POWER
    ARCTAN2
    MINIMUM
    MAXIMUM
    EQUAL
    NOT_EQUAL
    LESS
    LESS_EQUAL
    # Functions of a.
    ABSOLUTE
    SQUARE
    SQRT
    EXP
    EXPM1
    LOG
    LOG2
    LOG10
    LOG1P
    SIN
    COS
    TANH
    ARCSIN
    FLOOR
    RINT


cdef inline bint is_common(int op) noexcept nogil:
    return op in (MAXIMUM, MINIMUM, EQUAL, NOT_EQUAL, LESS, LESS_EQUAL, MULTIPLY, ABSOLUTE, SQUARE)


cdef inline double calculate_common(int op, double a, double b) noexcept nogil:
    """The functions that most cells have, small enough to be inlined, for an a that is not NaN."""
    if op == MAXIMUM:
        return a if a > b else b
    if op == EQUAL:
        return a == b
    if op == NOT_EQUAL:
        return a != b
    if op == MULTIPLY:
        return a * b
    if op == LESS:
        return a < b
    if op == ABSOLUTE:
        return math.fabs(a)
    if op == MINIMUM:
        return a if a < b else b
    return a * a if op == SQUARE else a <= b


cdef inline double calculate(int op, double a, double b) noexcept nogil:
    """What NumPy gives for a function of a and b, or of a."""
    if op in (MAXIMUM, MINIMUM) and math.isnan(a):
        return a
    if is_common(op):
        return calculate_common(op, a, b)
    if op == ADD:
        return a + b
    elif op == SUBTRACT:
        return a - b
    elif op == DIVIDE:
        return a / b
    elif op == FLOOR_DIVIDE:
        return math.rint((a - modulo(a, b)) / b) if b else a / b
    elif op == REMAINDER:
        return modulo(a, b)
    elif op == POWER:
        return math.pow(a, b)
    elif op == ARCTAN2:
        return math.atan2(a, b)
    elif op == SQRT:
        return math.sqrt(a)
    elif op == EXP:
        return math.exp(a)
    elif op == EXPM1:
        return math.expm1(a)
    elif op == LOG:
        return math.log(a)
    elif op == LOG2:
        return math.log2(a)
    elif op == LOG10:
        return math.log10(a)
    elif op == LOG1P:
        return math.log1p(a)
    elif op == SIN:
        return math.sin(a)
    elif op == COS:
        return math.cos(a)
    elif op == TANH:
        return math.tanh(a)
    elif op == ARCSIN:
        return math.asin(a)
    elif op == FLOOR:
        return math.floor(a)
    return math.rint(a)


cdef inline double modulo(double a, double b) noexcept nogil:
    """The remainder with the sign of b."""
    cdef double left = math.fmod(a, b)
    return left + b if left and (left < 0) != (b < 0) else left


cdef inline double add_exactly(double* total, double term) noexcept nogil:
    """Add a term to a total, and return what was rounded off (Knuth's two-sum)."""
    cdef double before = total[0], after = before + term, taken = after - before
    total[0] = after
    return (before - (after - taken)) + (term - taken) if math.isfinite(after) else 0
