from libc.stdint cimport int64_t
from libcpp.vector cimport vector

# A list of moves from a centre solution, each as a number that its space understands.
cdef struct Trajectory:
    vector[int64_t] moves
    double cost  # The least cost after any move.
    int prefix   # How many moves lead there.
    int reach    # How many were looked at. `follow` lowers it if it leaves out the rest.


# The moves around one solution. Any sequence of them must be valid, in any order.
cdef class MoveSpace:
    cdef readonly double centre_cost

    # A random move, as a number that is not negative.
    cdef int64_t draw(self) except -1 nogil
    # Set `cost` and `prefix`, and leave the centre as it was.
    cdef int follow(self, Trajectory& trajectory) except -1 nogil
    # Between numbers and what Python sees. `encode` checks its argument.
    cdef int64_t encode(self, move) except -1
    cdef object decode(self, int64_t code)
    # Called with True before the GIL is released, and with False after.
    cdef int lock(self, bint locked) except -1
    # The released name of `lock`, which calls it unless a subclass has its own `lock`.
    cdef int hold(self, bint held) except -1
