"""The log of touched cities, which gives local searches their don't-look bits."""
cimport cython

cdef int64_t UP_TO_DATE = -1


cdef inline int64_t end_of(TouchLog log) noexcept nogil:
    return log.dropped + <int64_t>log.cities.size()


@cython.final
cdef class TouchLog:
    """A log for Cython callers; Python reaches it through `Tour`."""

    def __cinit__(self, size_t n):
        # Half of it holds more than one change to the whole tour, so nothing fresh is dropped.
        self.limit = 4 * n + 1024

    cdef bint read(self, int64_t reader, vector[int]& out) noexcept nogil:
        cdef size_t i
        cdef int64_t start
        out.clear()
        for i in range(self.cursors.size()):
            if self.cursors[i].reader == reader:
                start = self.cursors[i].read - self.dropped
                self.cursors[i].read = end_of(self)
                if start >= 0:
                    out.assign(self.cities.begin() + start, self.cities.end())
                return start >= 0
        self.cursors.push_back(Cursor(reader, end_of(self)))
        return False

    cdef void settle(self) noexcept nogil:
        cdef size_t i
        for i in range(self.cursors.size()):
            self.cursors[i].read = end_of(self)

    cdef void save(self, vector[Cursor]& saved) noexcept nogil:
        cdef size_t i
        saved.assign(self.cursors.begin(), self.cursors.end())
        for i in range(saved.size()):
            if saved[i].read == end_of(self):
                saved[i].read = UP_TO_DATE

    cdef void restore(self, const vector[Cursor]& saved) noexcept nogil:
        cdef size_t i
        self.cursors = saved
        for i in range(saved.size()):
            if saved[i].read == UP_TO_DATE:
                self.cursors[i].read = end_of(self)

    cdef void copy_from(self, TouchLog other) noexcept nogil:
        cdef int64_t oldest = end_of(other)
        cdef Cursor cursor
        for cursor in other.cursors:
            if cursor.read >= other.dropped:
                oldest = min(oldest, cursor.read)
        self.cities.assign(other.cities.begin() + (oldest - other.dropped), other.cities.end())
        self.dropped = oldest
        self.cursors = other.cursors

    cdef void drop_oldest(self) noexcept nogil:
        cdef size_t count = self.cities.size() // 2
        self.cities.erase(self.cities.begin(), self.cities.begin() + count)
        self.dropped += count
