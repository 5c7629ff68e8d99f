"""The interface through which annealing, tabu search and descents see any problem's moves."""
from libc.math cimport INFINITY


cdef class Moves:
    """The moves around one solution. Compiled neighbourhoods subclass it; see the .pxd file."""

    def __cinit__(self, solution not None, Clock clock not None, Rng rng not None, *_args, **_more):
        self.solution, self.clock, self.rng = solution, clock, rng

    cdef int sample(self, Move* move) except -1 nogil:
        return 0

    cdef int scan(self, int part, vector[Move]& moves) except -1 nogil:
        return 0

    cdef int evaluate(self, Move* move) except -1 nogil:
        move.delta = INFINITY
        return 0

    cdef int apply(self, const Move* move) except -1 nogil:
        return 0

    cdef int describe(self, const Move* move, Attributes* attributes) except -1 nogil:
        attributes.count = 0
        return 0

    cdef double cost(self) noexcept nogil:
        return INFINITY

    cdef bint worsens(self, const Move* move) noexcept nogil:
        return move.delta > 0

    cdef int lock(self, bint locked) except -1:
        return 0

    def step(self):
        """Draw a move and make it, and return its delta; or None if none could be made."""
        cdef Move move
        self.lock(True)
        try:
            if not self.sample(&move):
                return None
            self.evaluate(&move)
            if move.delta == INFINITY:
                return None
            self.apply(&move)
            return move.delta
        finally:
            self.lock(False)

    def deltas(self, int part):
        """Return the delta of each move in one of the `parts`."""
        cdef vector[Move] moves
        cdef size_t i
        if not 0 <= part < self.parts:
            raise ValueError(f"part must be from 0 to {self.parts - 1}, not {part}")
        self.lock(True)
        try:
            self.scan(part, moves)
            for i in range(moves.size()):
                self.evaluate(&moves[i])
        finally:
            self.lock(False)
        return [moves[i].delta for i in range(moves.size())]
