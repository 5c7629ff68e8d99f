cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

cdef struct Cursor:
    int64_t reader
    int64_t read  # How many entries, counted from the very first, the reader has seen.


# The cities whose edges changed. Each local search reads the log through its own cursor, so
# it sees what was touched since it last ran, whatever other searches ran in between.
@cython.final
cdef class TouchLog:
    cdef vector[int] cities
    cdef int64_t dropped  # Entries that came before `cities`.
    cdef size_t limit
    cdef vector[Cursor] cursors

    cdef inline void add(self, int city) noexcept nogil:
        if self.cities.size() >= self.limit:
            self.drop_oldest()
        self.cities.push_back(city)

    # Move the unread entries to `out`. False means that the reader is new, or so far behind
    # that its entries are gone: it must look at every city.
    cdef bint read(self, int64_t reader, vector[int]& out) noexcept nogil
    # Count everything as read, for the readers met so far.
    cdef void settle(self) noexcept nogil
    cdef void save(self, vector[Cursor]& saved) noexcept nogil
    # Give each reader at least what it had left to read at `save`.
    cdef void restore(self, const vector[Cursor]& saved) noexcept nogil
    cdef void copy_from(self, TouchLog other) noexcept nogil
    cdef void drop_oldest(self) noexcept nogil
