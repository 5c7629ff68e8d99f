"""The journal that lets a tour return to earlier states without copying them."""
cimport cython


@cython.final
cdef class Journal:
    """A journal for Cython callers; Python reaches it through `Tour`."""

    def __cinit__(self, Ring ring not None):
        self.ring = ring

    cdef int new_mark(self) noexcept nogil:
        cdef size_t mark = 0
        while mark < self.marks.size() and self.marks[mark].alive:
            mark += 1
        if mark == self.marks.size():
            self.marks.resize(mark + 1)
        self.marks[mark].alive = True
        return mark

    cdef void place(self, int mark) noexcept nogil:
        cdef int length = self.reversals.size()
        cdef size_t i
        self.marks[mark].at = length
        self.recording = True
        for i in range(self.marks.size()):
            if self.marks[i].alive and 0 <= self.marks[i].at < length:
                return
        # No mark needs the past.
        self.reversals.clear()
        for i in range(self.marks.size()):
            if self.marks[i].at == length:
                self.marks[i].at = 0

    cdef void go_back(self, int mark) noexcept nogil:
        cdef int at = self.marks[mark].at
        cdef size_t i
        if at < 0:
            self.detach()
            self.ring.load(self.marks[mark].order)
            self.place(mark)
            return
        for i in range(self.marks.size()):
            if self.marks[i].alive and self.marks[i].at > at:
                self.write_out(i)
        while <int>self.reversals.size() > at:
            self.ring.reverse(self.reversals.back().b, self.reversals.back().a)
            self.reversals.pop_back()

    cdef void write_out(self, int mark) noexcept nogil:
        cdef int i, at = self.marks[mark].at, length = self.reversals.size()
        if at < 0:
            return
        for i in range(length - 1, at - 1, -1):
            self.ring.reverse(self.reversals[i].b, self.reversals[i].a)
        self.ring.store(self.marks[mark].order)
        for i in range(at, length):
            self.ring.reverse(self.reversals[i].a, self.reversals[i].b)
        self.marks[mark].at = -1

    cdef void detach(self) noexcept nogil:
        cdef size_t i
        for i in range(self.marks.size()):
            if self.marks[i].alive:
                self.write_out(i)
        self.reversals.clear()
        self.recording = False
