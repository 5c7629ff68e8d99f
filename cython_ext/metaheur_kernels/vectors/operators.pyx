"""Random solutions, random moves, descents, and the move space of GNS."""
cimport cython
from libc.math cimport INFINITY, fabs, isfinite, pow
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

import numpy as np

from metaheur_kernels.arrays cimport check_range
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.move_space cimport MoveSpace, Trajectory
from metaheur_kernels.neighbourhood cimport Move, Walk
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors.function cimport FLIP, INSERT, OWN, Landscape, Score, rank
from metaheur_kernels.vectors.mixture cimport Mixture
from metaheur_kernels.vectors.moves cimport VectorMoves
from metaheur_kernels.vectors.solution cimport ArraySolution

from metaheur_kernels.vectors.function import MOVE_NAMES

cdef int STARTING_ATTEMPTS = 40


def random_solution(Landscape landscape not None, Clock clock not None, Rng rng not None):
    """Return a solution with random values.

    While its cost is infinite, it tries others that are ever closer to the least or the greatest
    values, or to the sorted order: nothing else tells where the allowed solutions are.
    """
    cdef ArraySolution solution = ArraySolution(landscape, np.zeros(landscape.n, np.int64))
    cdef int attempt
    solution.clock = clock
    clock.spend(1)  # Even past the limit, as a solution is needed.
    for attempt in range(STARTING_ATTEMPTS):
        with nogil:
            scatter(solution, rng, pow(0.6, (attempt + 1) // 2), attempt % 2 == 0)
            solution.evaluate()
        if rank(solution.score) < INFINITY or attempt + 1 == STARTING_ATTEMPTS:
            break
        if clock.expired() or not clock.grant(1):
            break
    solution.commit()
    clock.check()
    return solution


cdef void scatter(ArraySolution solution, Rng rng, double share, bint high) noexcept nogil:
    """Give a `share` of the positions random values, and the rest their highest or lowest."""
    cdef int i, j, low, span
    for i in range(solution.n):
        low = solution.landscape.low[i]
        span = solution.landscape.high[i] - low
        if solution.landscape.permutation:
            j = rng.below(i + 1) if rng.unit() < share else i
            solution.at[i] = solution.at[j]
            solution.at[j] = span - i if high else i
        else:
            solution.at[i] = low + (rng.below(span + 1) if rng.unit() < share else high * span)


@cython.final
cdef class RandomMoves:
    """`RandomMoves(mixture, clock, rng, fewest, most)`: a perturbation. It is one evaluation."""

    cdef Mixture mixture
    cdef Clock clock
    cdef Rng rng
    cdef int fewest, most

    def __cinit__(self, Mixture mixture not None, Clock clock, Rng rng, int fewest, int most):
        check_range("the number of moves", fewest, 1, most)
        self.mixture, self.clock, self.rng = mixture, clock, rng
        self.fewest, self.most = fewest, most

    def __call__(self, solution):
        cdef VectorMoves moves = VectorMoves(solution, self.clock, self.rng, self.mixture)
        moves.lock(True)
        try:
            with nogil:
                if self.clock.grant(1):
                    self.shake(moves)
        finally:
            moves.lock(False)

    cdef int shake(self, VectorMoves moves) except -1 nogil:
        cdef Move move
        for _ in range(self.fewest + self.rng.below(self.most - self.fewest + 1)):
            if moves.draw(self.mixture.any_type(self.rng), &move):
                moves.vector.shift(move.kind, move.a, move.b)
        return moves.vector.evaluate()


@cython.final
cdef class Descent(Walk):
    """`Descent(search, around, best, patience=0)`: a local search on `around(solution)`.

    It makes the first improving move that it finds, or with `best` the best of all. It ends when
    `patience` parts in a row have none, or by default all of them.
    """

    cdef object around
    cdef bint best_first
    cdef int patience
    cdef ArraySolution penalised  # The solution, if a penalty may lead it to a worse one.
    cdef vector[Move] listed

    def __cinit__(self, _search, around, bint best, int patience=0):
        self.around, self.best_first, self.patience = around, best, patience

    def __call__(self, solution):
        moves = self.around(solution)
        if not isinstance(moves, VectorMoves):
            self.follow(moves, INFINITY)
            return
        (<VectorMoves>moves).adapting = False
        if (<VectorMoves>moves).landscape.constrained and self.knows_feasible():
            self.descend_with_penalty(moves)
        else:  # Until there is a feasible solution to return, the violation comes first.
            (<VectorMoves>moves).strictness = INFINITY
            self.follow(moves, INFINITY)
        (<VectorMoves>moves).vector.verify()

    cdef bint knows_feasible(self) except -1:
        return self.search.best_cost < INFINITY and not self.search.best_violation

    cdef int descend_with_penalty(self, VectorMoves moves) except -1:
        """Pass through infeasible solutions, and yet end in a local optimum that is no worse."""
        moves.vector.check_idle()
        moves.vector.keep()
        self.penalised, moves.penalty.reached = moves.vector, True
        try:
            self.follow(moves, INFINITY)
            moves.adapt(1.2)
            while moves.vector.score.violation > 0 and moves.strictness < 100 and not self.over:
                moves.strictness *= 4
                self.follow(moves, INFINITY)
        finally:
            self.penalised = None
            settled = moves.cost() <= rank(moves.vector.kept.score) and not moves.vector.violation
            moves.vector.return_to_kept()
        if not (settled or self.over):
            moves.strictness = INFINITY
            self.follow(moves, INFINITY)
        return 0

    cdef int run(self) except -1 nogil:
        cdef int parts = self.moves.parts, part = self.rng.below(max(1, parts)), unimproved = 0
        cdef int enough = (self.patience or parts) if parts else 0
        cdef Move chosen
        chosen.delta = 0
        while unimproved < enough and not self.over:
            self.search_part(part, &chosen)
            part, unimproved = (part + 1) % parts, unimproved + 1
            if chosen.delta < 0 and (not self.best_first or unimproved == enough or self.over):
                self.moves.apply(&chosen)
                chosen.delta, unimproved = 0, 0
                if self.penalised is not None:
                    self.penalised.keep_if_best()
        return 0

    cdef int search_part(self, int part, Move* chosen) except -1 nogil:
        """Put a move in `chosen` if the part has a better one."""
        cdef size_t i
        self.listed.clear()
        self.moves.scan(part, self.listed)
        if self.listed.empty():
            self.over = self.clock.expired()
        for i in range(self.listed.size()):
            if not self.evaluate(&self.listed[i]):
                break
            if self.listed[i].delta < chosen.delta:
                chosen[0] = self.listed[i]
                if not self.best_first:
                    break
        return 0


@cython.final
cdef class VectorSpace(MoveSpace):
    """`VectorSpace(moves)`: the moves of a vector as a space for GNS.

    In Python a move is its name and arguments, such as ("swap", 3, 7). One that would not change
    the solution where it comes in a sequence, or would leave the bounds, is passed over.
    """

    cdef VectorMoves moves
    cdef ArraySolution centre
    cdef bint prepaid  # The budget's last evaluation is kept for `apply`.

    def __cinit__(self, VectorMoves moves not None):
        self.moves, self.centre = moves, moves.vector
        self.centre_cost = moves.cost()

    cdef int64_t draw(self) except -1 nogil:
        cdef Move move
        cdef int kind = self.moves.mixture.any_type(self.moves.rng)
        # The user's own moves hold only for the solution from which they were drawn.
        if kind == OWN or not self.moves.draw(kind, &move):
            return 0  # A swap of the first position with itself.
        return self.pack(kind, move.a, move.b)

    cdef inline int64_t pack(self, int64_t kind, int64_t i, int64_t j) noexcept nogil:
        return kind << 60 | i << 31 | (j - self.centre.landscape.low[i] if kind >= FLIP else j)

    cdef inline Move unpack(self, int64_t code) noexcept nogil:
        cdef Move move
        move.kind, move.a, move.b = code >> 60, code >> 31 & 0x1FFFFFFF, code & 0x7FFFFFFF
        if move.kind == FLIP:
            move.b = 1 - self.centre.at[move.a]
        elif move.kind > FLIP:
            move.b += self.centre.landscape.low[move.a]
        return move

    cdef int step(self, int64_t code) except -1 nogil:
        """Make a move, and return 0 if the budget does not allow it."""
        cdef Move move = self.unpack(code)
        cdef Score after
        if not self.centre.is_changed_by(move.kind, move.a, move.b):
            return 1
        if self.moves.clock.expired() or not self.moves.clock.grant(1):
            return 0
        if self.moves.clock.out_of_evaluations():
            self.prepaid = True
            return 0
        self.centre.weigh_move(move.kind, move.a, move.b, NULL, &after)
        self.centre.make_move(move.kind, move.a, move.b, after)
        return 1

    cdef int follow(self, Trajectory& trajectory) except -1 nogil:
        cdef double cost
        cdef size_t i
        trajectory.cost, trajectory.prefix = self.centre_cost, 0
        self.centre.keep()
        try:
            for i in range(trajectory.moves.size()):
                if not self.step(trajectory.moves[i]):
                    break
                cost = rank(self.centre.score)
                if self.differs(cost) and (cost < trajectory.cost or trajectory.prefix == 0):
                    trajectory.cost, trajectory.prefix = cost, i + 1
        finally:
            self.centre.return_to_kept()
        trajectory.prefix = max(1, trajectory.prefix)
        return 0

    cdef inline bint differs(self, double cost) noexcept nogil:
        """Moves that undo one another would take over the population, with rounding on top."""
        cdef double rounding = self.centre.landscape.noise
        if self.centre.unverified and isfinite(self.centre_cost):
            rounding += 1e-15 * fabs(self.centre_cost)
        return cost != self.centre_cost and fabs(cost - self.centre_cost) > rounding

    cdef int64_t encode(self, move) except -1:
        name, i, *rest = move
        cdef int kind = self.centre.landscape.move_type(name)
        (j,) = [0, *rest] if kind == FLIP else rest
        self.centre.landscape.check_move(kind, i, j)
        if kind < FLIP and kind != INSERT:
            i, j = sorted((i, j))
        return self.pack(kind, i, j)

    cdef object decode(self, int64_t code):
        cdef Move move = self.unpack(code)
        return (MOVE_NAMES[move.kind], move.a, move.b)[: 2 if move.kind == FLIP else 3]

    cdef int lock(self, bint locked) except -1:
        return self.moves.lock(locked)

    def apply(self, moves):
        """Make the moves on the centre. That is one evaluation."""
        cdef Move move
        self.centre.check_idle()
        for code in [self.encode(each) for each in moves]:
            move = self.unpack(code)
            if self.centre.is_changed_by(move.kind, move.a, move.b):
                self.centre.shift(move.kind, move.a, move.b)
        self.centre.evaluate()
        self.moves.clock.spend(not self.prepaid)
        self.centre_cost = self.moves.cost()
