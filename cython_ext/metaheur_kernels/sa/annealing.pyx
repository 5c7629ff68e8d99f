"""The Metropolis loop."""
cimport cython
from libc.limits cimport LLONG_MAX
from libc.math cimport INFINITY, fabs

from metaheur_kernels.neighbourhood cimport Move, Moves, Walk
from metaheur_kernels.structures.temperature cimport Temperature

# A delta below this share of the cost is rounding error.
cdef double ROUNDING = 2.0**-46
# The longest that a step may be, under a limit on evaluations or on time.
cdef int MOST_SWEEPS = 50
cdef double STEP_SECONDS = 0.05


@cython.final
cdef class Annealer(Walk):
    """`Annealer(search, steps=1000)` draws moves, and makes those that a temperature accepts.

    It cuts a budget of time or evaluations into that many steps at least, so that the temperature
    can follow it.
    """

    cdef readonly double least  # The least cost in the last step.
    cdef Temperature temperature
    cdef long long count
    cdef double seconds
    cdef double largest_rise

    def __cinit__(self, search, int steps=1000):
        self.count, self.seconds = max(1000, search.problem.size), INFINITY
        if search.iterations_left is not None:
            return
        if search.evaluations_left is not None:
            self.count = min(1 + search.evaluations_left // steps, MOST_SWEEPS * self.count)
        elif search.seconds_left < INFINITY:
            self.count, self.seconds = LLONG_MAX, min(search.seconds_left / steps, STEP_SECONDS)

    def step(self, moves, Temperature temperature not None):
        """Try some moves, and return whether there are any."""
        self.temperature, temperature.rounding = temperature, 1e-12 * self.largest_rise
        # The cost of an infeasible solution only ranks it, and says nothing of its precision.
        if isinstance(moves, Moves) and not moves.violation and moves.solution.cost < INFINITY:
            temperature.rounding = ROUNDING * fabs(moves.solution.cost)
        return bool(self.follow(moves, self.seconds))

    cdef int run(self) except -1 nogil:
        cdef Move move
        self.least, self.ungranted = self.moves.cost(), self.count
        while self.find(&move):
            self.largest_rise = max(self.largest_rise, move.delta)
            self.make(&move)
            self.least = min(self.least, self.moves.cost())
        return self.over

    cdef inline int find(self, Move* move) except -1 nogil:
        """Find a move to make. Return 0 if the step is over, or if there seems to be no move."""
        while not self.moves.sift(self.temperature, &self.granted, move):
            if not self.draw(move):  # It asks the clock for more, and outlasts empty draws.
                return 0
            if self.temperature.takes(move.delta, self.rng):
                break
        return 1
