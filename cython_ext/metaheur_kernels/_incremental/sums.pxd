# Sums of real numbers whose terms come and go, and which never drift.
#
# Such a sum has twice the usual digits: its *tail* has the lower half. Taking a term out is then
# exact, unless terms differ by more than all those digits. What is lost in that way is added up,
# and once that shows, everything must be computed afresh.
from libc.math cimport INFINITY, fabs, isfinite

from metaheur_kernels._incremental.operations cimport add_exactly


# The value or the violation.
cdef struct Total:
    double sum, tail, lost
    bint whole  # Its terms are whole numbers, so it needs no tail.


# Returns what was lost.
cdef inline double replace_term(double* sum, double* tail, double old, double new) noexcept nogil:
    cdef double lost = 0
    if old:
        lost = fabs(add_exactly(tail, add_exactly(sum, -old))) if isfinite(old) else INFINITY
    if new:
        lost += fabs(add_exactly(tail, add_exactly(sum, new)))
    return lost


# Move into the sum what it can hold of the tail, and return whether it can still be trusted.
cdef inline bint round_off(double* sum, double* tail, double lost) noexcept nogil:
    tail[0] = add_exactly(sum, tail[0])
    return lost < INFINITY and not lost > 1e-15 * fabs(sum[0])


# A term that was `weight * old` is now `weight * new`. Returns what a whole total has yet to gain.
cdef inline double change_term(Total* total, double weight, double old, double new) noexcept nogil:
    if total.whole:
        return weight * (new - old)
    if new != old:
        total.lost += replace_term(&total.sum, &total.tail, weight * old, weight * new)
    return 0


# Add what `change_term` has returned, and return whether the total can still be trusted.
cdef inline bint conclude_total(Total* total, double gain) noexcept nogil:
    if total.whole:
        total.sum += gain
        return True
    return round_off(&total.sum, &total.tail, total.lost)


cdef inline void restore(Total* total, const Total* committed) noexcept nogil:
    total.sum = committed.sum
    if not total.whole:
        total.tail, total.lost = committed.tail, committed.lost
