cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.structures.ring cimport Ring
from metaheur_kernels.structures.touched cimport Cursor

cdef struct Reversal:
    int a, b

# A state that the tour can go back to: a place in the journal, or else a written-out order.
cdef struct Mark:
    bint alive
    int at  # The journal's length at the time, or -1 once `order` holds the state.
    cost_t units
    vector[int] order
    vector[Cursor] cursors


# The reversals made since the oldest mark. Going back undoes them, so it costs what the
# moves cost. A mark is written out, in O(n), only when undoing would be slower than that.
@cython.final
cdef class Journal:
    cdef Ring ring
    cdef vector[Reversal] reversals
    cdef vector[Mark] marks
    cdef bint recording  # Some mark may depend on the reversals.

    # Call after each reversal of the ring.
    cdef inline void record(self, int a, int b) noexcept nogil:
        if self.recording:
            self.reversals.push_back(Reversal(a, b))
            if <int>self.reversals.size() > 128 + self.ring.n // 32:
                self.detach()

    cdef int new_mark(self) noexcept nogil
    # Make a mark stand for the present state.
    cdef void place(self, int mark) noexcept nogil
    cdef void go_back(self, int mark) noexcept nogil
    cdef void write_out(self, int mark) noexcept nogil
    # Call before changing the ring other than by a reversal.
    cdef void detach(self) noexcept nogil
