cimport cython
from libcpp.vector cimport vector


# A bit that a proposal changes, by how much, and what the form gains by that.
cdef struct Flip:
    int position
    double step, gain


# A quadratic form in bits: a symmetric sparse matrix with sorted rows, and a linear part. All the
# weights are multiples of one power of two, so large that any sum within a row is exact.
@cython.final
cdef class Couplings:
    cdef vector[int] starts, partners
    cdef vector[double] weights, linear

    cdef double between(self, int first, int second) noexcept nogil


# The form for one solution. A bit's field is what the form gains when that bit rises, so a flip is
# priced without reading its row. The rows are read only when flips are committed.
@cython.final
cdef class Fields:
    cdef Couplings couplings
    cdef vector[double] fields
    cdef double total, tail        # The committed value, and what it has rounded off.
    cdef double gain               # Of the open proposal.
    cdef vector[Flip] flips        # The first `count` are those of the open proposal.
    cdef int count
    cdef vector[double] steps      # The first `marked` of those by position; 0 for all others.
    cdef int marked

    cdef void clear(self) noexcept nogil  # Set every bit to 0.
    cdef void commit(self) noexcept nogil
    # What the flips so far would add to a bit's field.
    cdef double shift_at(self, int position) noexcept nogil

    cdef inline void flip(self, int position, double step) noexcept nogil:
        cdef double field = self.fields[position] + (self.shift_at(position) if self.count else 0)
        cdef Flip* flip = &self.flips[self.count]
        flip.position, flip.step, flip.gain = position, step, step * field
        self.count += 1
        self.gain += step * field

    cdef inline void rollback(self) noexcept nogil:
        while self.marked:
            self.marked -= 1
            self.steps[self.flips[self.marked].position] = 0
        self.count, self.gain = 0, 0
