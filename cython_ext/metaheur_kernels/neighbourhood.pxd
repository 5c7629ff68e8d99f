from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels._lock cimport Lockable
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.structures.temperature cimport Temperature

# A move from the present state. Searches read `delta`; the rest is the neighbourhood's own.
cdef struct Move:
    int kind, a, b, c
    double delta  # What the move adds to the cost; INFINITY if it must not be made.
    double note, second_note  # Anything else that `evaluate` wants to tell `apply`.

# What a move brings into the solution and what it takes out, such as edges, or pairs of a
# position and a value. Each is a number that is not negative. A move is tabu while it would
# bring back what has just been taken out.
cdef struct Attributes:
    int count  # How many there are of each.
    int64_t added[4]
    int64_t dropped[4]


# The moves around one solution, which follow it as it changes. A subclass's constructor starts
# with (solution, clock, rng), and should be cheap: a method may make one in each iteration.
#
# The caller counts one evaluation for each `evaluate` and watches the clock, so a subclass does
# neither. All but `lock` are called without the GIL, and may take it to call Python or to raise.
cdef class Moves:
    cdef readonly object solution
    cdef Clock clock
    cdef Rng rng
    # The moves are listed in this many parts, such as cities or positions, so that a list of
    # one part takes O(n) memory at most. The constructor sets it.
    cdef readonly int parts

    # Draw a random move, and return 1; or return 0 if this draw came to nothing.
    cdef int sample(self, Move* move) except -1 nogil
    # Append the moves of one part, not yet evaluated.
    cdef int scan(self, int part, vector[Move]& moves) except -1 nogil
    # Set `move.delta`, and leave the solution as it is.
    cdef int evaluate(self, Move* move) except -1 nogil
    # Make a move that was evaluated in the present state, though perhaps not last.
    cdef int apply(self, const Move* move) except -1 nogil
    # Describe a move that has not been made yet.
    cdef int describe(self, const Move* move, Attributes* attributes) except -1 nogil
    # The solution's `cost`, by which the search ranks it. A new best is reported to the search.
    cdef double cost(self) noexcept nogil
    # Whether an evaluated move would raise `cost()`. A best state is reported only when such a
    # move is about to leave it. The default is `delta > 0`: override it if `delta` holds a
    # penalty that `cost()` does not.
    cdef bint worsens(self, const Move* move) noexcept nogil
    # Called with True before the GIL is released, and with False after, or before a report.
    # The solution may have changed while it was not locked.
    cdef int lock(self, bint locked) except -1
    # Optional, for large solutions whose moves are local: append the parts that a move, not yet
    # made, would change. Tabu search then scans those instead of all.
    cdef int locate(self, const Move* move, vector[int]& parts) except -1 nogil
    # Sample and evaluate moves, counting `granted` down, and return 1 once the temperature takes
    # one; or return 0 if none is granted, or a draw came to nothing. Override it only for speed.
    cdef int sift(self, Temperature temperature, long long* granted, Move* move) except -1 nogil


# The base of searches that go from move to move. It counts evaluations, watches the clock and
# reports new bests. A subclass writes `run`, and its constructor starts with the search.
cdef class Walk(Lockable):
    cdef object search
    cdef Clock clock
    cdef Rng rng
    cdef Moves moves
    cdef double best        # The least cost that the search or this walk has seen.
    cdef bint unreported    # The solution has that cost, and the search does not know yet.
    cdef bint over          # The budget is spent or the target met: wind up.
    cdef double until       # When to wind up this call, even if the search goes on.
    cdef long long granted  # Evaluations that are left before the next look at the clock.
    cdef long long ungranted  # How many more may be granted in this call.
    cdef long long batch, largest_batch
    cdef double last_look

    # Call `run` on these moves, without the GIL, and return what it does.
    cdef int follow(self, moves, double seconds) except -1
    cdef int run(self) except -1 nogil

    # Set `move.delta` and return 1, or return 0 if the walk is over.
    cdef inline int evaluate(self, Move* move) except -1 nogil:
        if self.granted == 0 and not self.renew():
            return 0
        self.granted -= 1
        self.moves.evaluate(move)
        return 1

    # Draw a move and evaluate it. Return 0 if the walk is over, or if there seems to be no move.
    cdef inline int draw(self, Move* move) except -1 nogil:
        if self.moves.sample(move) or self.keep_sampling(move):
            return self.evaluate(move)
        return 0

    cdef int make(self, const Move* move) except -1 nogil

    cdef int keep_sampling(self, Move* move) except -1 nogil
    cdef int renew(self) except -1 nogil
    cdef void refund(self) noexcept nogil
    cdef int report(self) except -1
