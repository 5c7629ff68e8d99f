"""Sparse edge frequencies, and the entropy that measures a population's diversity."""
cimport cython
from libc.math cimport log


@cython.final
cdef class EdgeCounts:
    """Counts for Cython callers; Python reaches them through `eax`."""

    def __cinit__(self, bint directed):
        self.directed = directed

    cdef void reset(self, int n, int members) noexcept nogil:
        cdef int i
        self.rows.resize(n)
        for i in range(n):
            self.rows[i].clear()
        self.entropy.assign(members + 2, 0)
        for i in range(1, members + 2):
            self.entropy[i] = -i * log(i / <double>max(members, 1))

    cdef void add_tour(self, Tour tour) noexcept nogil:
        cdef int city
        for city in range(tour.n):
            self.apply(EdgeChange(city, tour.after(city), 1))

    cdef void apply(self, EdgeChange change) noexcept nogil:
        cdef int a = change.a, b = change.b
        cdef size_t i
        if b < a and not self.directed:
            a, b = b, a
        cdef vector[Tally]* row = &self.rows[a]
        for i in range(row.size()):
            if row[0][i].city == b:
                row[0][i].count += change.sign
                if row[0][i].count == 0:
                    row[0][i] = row.back()
                    row.pop_back()
                return
        if change.sign > 0:
            row.push_back(Tally(b, 1))

    cdef int count(self, int a, int b) noexcept nogil:
        cdef Tally tally
        if b < a and not self.directed:
            a, b = b, a
        for tally in self.rows[a]:
            if tally.city == b:
                return tally.count
        return 0

    cdef double entropy_loss(self, const vector[EdgeChange]& changes) noexcept nogil:
        cdef double loss = 0
        cdef int count, most = self.entropy.size() - 2
        cdef size_t i
        if most == 0:  # No population is counted.
            return 0
        for i in range(changes.size()):
            # Parents from outside the counted population must not lead outside the table.
            count = min(self.count(changes[i].a, changes[i].b), most)
            loss += self.entropy[count] - self.entropy[max(count + changes[i].sign, 0)]
        return loss
