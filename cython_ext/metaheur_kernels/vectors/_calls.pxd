from libc.math cimport NAN
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors._drawn cimport Drawn
from metaheur_kernels.vectors._evaluator cimport Change, Evaluator
from metaheur_kernels.vectors.function cimport OWN, Callback, Landscape, Score, Values


# How far a proposed move has got into the evaluator's values.
cdef enum Progress:
    UNTOUCHED    # Nothing is left to do.
    REARRANGED   # The inverse move undoes it.
    WRITTEN      # `undoing` undoes it.


# The evaluator that calls the user's functions. A call may be dear, so it makes none for what a
# delta or the solution already knows. Where only some functions are traced, it has their graph.
cdef class Calls(Evaluator):
    cdef Landscape landscape
    cdef Values view
    cdef Evaluator graph     # Or None.
    cdef Drawn drawn         # Or None.
    # What is known of the next values to measure, and NaN for what is not.
    cdef Score known
    cdef double untold       # The change in the violation if a delta gives none: 0, or NaN.
    cdef bint deltas_suffice  # No graph needs the move, and no constraint has its own entry.
    cdef Progress progress
    cdef int kind, i, j, old
    cdef vector[Change] listed, undoing
    cdef vector[double] out
    cdef vector[void*] state
    cdef vector[char] marks
    cdef object memory, array, random, more, more_for_move  # What `view` points to.

    # As `propose`, for a move of one of the types.
    cdef int propose_move(self, int kind, int i, int j) except -1 nogil
    # Append the changes of one of the user's own moves to `drawn`.
    cdef int draw(self, Rng rng) except -1 nogil
    # Raise if a function has written to its values.
    cdef int check_unchanged(self, const int64_t* values) except -1 nogil

    cdef int adopt(self, const int64_t* values) except -1 nogil
    cdef int build_state(self) except -1
    cdef double own_delta(self, int number) except? NAN nogil
    cdef int write(self, const Change* changes, int count) except -1 nogil
    cdef int set_value(self, int position, int64_t value) except -1 nogil
    cdef int measure(self) except -1 nogil
    cdef int add_up_entries(self) except -1 nogil
    cdef void list_breaches(self, const double* entries) noexcept nogil
    cdef int take_change(self, double position, double value) except -1 nogil
    cdef bint keeps_permutation(self, const Change* changes, int count) noexcept nogil

    # Set `after` by a move's delta, which may also tell the change in the violation; if not, that
    # is NaN. No proposal may be open, and this opens none.
    cdef inline int call_delta(self, int kind, int i, int j, Score* after) except -1 nogil:
        cdef double change
        self.view.out[0] = self.untold
        if kind == OWN:
            change = self.own_delta(i)
        else:
            change = (<Callback>self.landscape.deltas[kind]).call(&self.view, i, j)
        after.value = self.now.value + self.landscape.sign * change
        after.violation = self.now.violation + self.view.out[0]
        return 0
