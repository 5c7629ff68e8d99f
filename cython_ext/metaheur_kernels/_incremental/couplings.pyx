"""The part of a cost that is quadratic in bits, such as a cut, with the gain of each flip kept."""
cimport cython
from libcpp.algorithm cimport lower_bound

from metaheur_kernels._incremental.operations cimport add_exactly
from metaheur_kernels.arrays cimport read_ints

# A flip looks up its couplings with this many earlier ones at most. With more, it reads its row.
cdef int MOST_LOOK_UPS = 4


@cython.final
cdef class Couplings:
    """`Couplings(matrix, linear)`, from a CSR matrix. couplings.pxd says what they must be."""

    def __cinit__(self, matrix, const double[::1] linear):
        cdef const double[::1] weights = matrix.data
        if matrix.shape != (linear.shape[0], linear.shape[0]):
            raise ValueError("the matrix needs a row and a column for each bit")
        read_ints(matrix.indptr, self.starts, 0, weights.shape[0] + 1, "a row's start")
        read_ints(matrix.indices, self.partners, 0, linear.shape[0], "a column")
        self.weights.assign(&weights[0], &weights[0] + weights.shape[0])
        self.linear.assign(&linear[0], &linear[0] + linear.shape[0])

    cdef double between(self, int first, int second) noexcept nogil:
        cdef int* partners = self.partners.data()
        cdef int* end = partners + self.starts[first + 1]
        cdef int* found = lower_bound(partners + self.starts[first], end, second)
        return self.weights[found - partners] if found != end and found[0] == second else 0


@cython.final
cdef class Fields:
    """`Fields(couplings)`: the form where every bit is 0."""

    def __cinit__(self, Couplings couplings not None):
        self.couplings, self.fields = couplings, couplings.linear
        self.flips.resize(self.fields.size())
        self.steps.resize(self.fields.size())

    cdef void clear(self) noexcept nogil:
        self.fields = self.couplings.linear
        self.total = self.tail = 0
        self.rollback()

    cdef double shift_at(self, int position) noexcept nogil:
        cdef double shift = 0
        cdef Flip flip
        cdef int i
        if self.count <= MOST_LOOK_UPS:
            for i in range(self.count):
                flip = self.flips[i]
                shift += flip.step * self.couplings.between(position, flip.position)
            return shift
        for i in range(self.marked, self.count):
            self.steps[self.flips[i].position] = self.flips[i].step
        self.marked = self.count
        for i in range(self.couplings.starts[position], self.couplings.starts[position + 1]):
            shift += self.couplings.weights[i] * self.steps[self.couplings.partners[i]]
        return shift

    cdef void commit(self) noexcept nogil:
        cdef const int* partners = self.couplings.partners.data()
        cdef const double* weights = self.couplings.weights.data()
        cdef const int* starts = self.couplings.starts.data()
        cdef double* fields = self.fields.data()
        cdef Flip flip
        cdef int i
        for k in range(self.count):
            flip = self.flips[k]
            for i in range(starts[flip.position], starts[flip.position + 1]):
                fields[partners[i]] += flip.step * weights[i]
            self.tail += add_exactly(&self.total, flip.gain)
        self.tail = add_exactly(&self.total, self.tail)
        self.rollback()
