"""The neighbourhood of a user's problem: its types of move, alone or mixed."""
cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels.neighbourhood cimport Moves
from metaheur_kernels.structures.temperature cimport Temperature
from metaheur_kernels.vectors.function cimport FLIP, INSERT, OWN, rank
from metaheur_kernels.vectors.mixture cimport BLOCK

from metaheur_kernels.vectors._ahead import look_ahead

# While a constraint is broken, this share of the moves starts at a position that takes part in one.
cdef double AIMED = 0.25
# Such a position takes time to find, so it is tried with this many others.
cdef int AIMED_PARTNERS = 4
# A move keeps its positions lively if it adds at most this many times the typical accepted rise.
cdef double NEAR = 4
# Stints grow to this many draws. The first is short, since a caller may want only one.
cdef int LONGEST_STINT = 16
# The weights adapt by this factor after each move of a search that lists them, as `tabu` does.
cdef double STEP_FACTOR = 1.1


@cython.final
cdef class VectorMoves(Repertoire):
    """`VectorMoves(solution, clock, rng, mixture)`: the moves of the mixture's types.

    On a problem with a violation, deltas include the mixture's penalty.
    """

    def __cinit__(self, _solution, _clock, _rng, Mixture mixture not None):
        self.penalty, self.screen = mixture.penalty, mixture.screen
        self.strictness, self.adapting, self.stint = 1, True, 1
        self.ahead = look_ahead(self.landscape)

    @property
    def interpreted(self):
        """Whether an evaluation calls Python."""
        return self.landscape.interpreted

    # Choosing

    cdef int sample(self, Move* move) except -1 nogil:
        if self.ahead is not None and self.ahead.take(self.vector, move):
            return 1
        self.sampling = True
        return self.draw_next(move)

    cdef inline int draw_next(self, Move* move) except -1 nogil:
        if self.draws_left == 0:
            if self.parts == 0:
                return 0
            self.begin_stint()
        self.draws_left -= 1
        self.key = 0
        cdef int position = self.aim() if self.aiming and self.vector.score.violation else -1
        if position < 0:
            if self.most_skips:
                return self.draw_screened(move)
            position = self.sweep.next_position(self.rng)
        return self.draw_at(&self.way, position, move, False)

    cdef int begin_stint(self) except -1 nogil:
        self.draws_left = self.stint
        if not self.landscape.interpreted:  # Else a run may have few draws in all.
            self.stint = min(2 * self.stint, LONGEST_STINT)
        if self.adapting and self.landscape.constrained:
            self.mixture.until_adapting -= self.draws_left
            if self.mixture.until_adapting < 0:
                self.mixture.until_adapting += self.mixture.adapting_period
                self.adapt(self.penalty.next_factor())
        self.way = self.mixture.next_way(self.rng, self.draws_left)[0]
        self.most_skips = 0 if self.way.kind == BLOCK else self.mixture.most_skips[self.way.kind]
        if self.way.kind < FLIP:
            self.sweep.plan_partners(self.rng)
        self.aiming = self.landscape.constrained and self.rng.unit() < AIMED
        self.partners_left = 0
        return 0

    cdef int draw_screened(self, Move* move) except -1 nogil:
        while self.draw_at(&self.way, self.sweep.next_position(self.rng), move, False):
            self.key = self.key_of(move)
            if self.screen.passes(self.key):
                return 1
        return 0

    cdef int aim(self) except -2 nogil:
        """Return a position that takes part in a broken constraint, or -1."""
        if self.partners_left:
            self.partners_left -= 1
            return self.culprit
        self.vector.ready()
        cdef vector[int]* broken = &self.vector.evaluator.broken
        self.culprit = -1
        if not broken.empty():
            self.culprit = self.vector.evaluator.culprit(
                broken[0][self.rng.below(broken.size())], self.rng
            )
        self.aiming = self.culprit >= 0  # Only a graph knows any.
        self.partners_left = AIMED_PARTNERS - 1 if self.way.kind < FLIP else 0
        return self.culprit

    cdef inline uint64_t key_of(self, const Move* move) noexcept nogil:
        """A hash of the move and of the values that it moves."""
        cdef uint64_t first = placed(move.a, self.vector.at[move.a]), second = move.b
        if move.kind == INSERT:  # Other insertions shift a value, and do not change the move much.
            first = self.vector.at[move.a]
        elif move.kind < FLIP:
            second = placed(move.b, self.vector.at[move.b])
        first = first * 0x9E3779B97F4A7C15ULL + second + (<uint64_t>move.kind << 61)
        first *= 0xBF58476D1CE4E5B9ULL
        return (first ^ first >> 32) * 0x94D049BB133111EBULL

    cdef int scan(self, int part, vector[Move]& moves) except -1 nogil:
        self.sampling = False
        if self.ahead is not None:
            self.ahead.part = part
        return self.list_part(part, moves)

    # Pricing and making

    cdef int evaluate(self, Move* move) except -1 nogil:
        if self.ahead is not None:
            self.ahead.prepare(self, move, self.sampling)
            self.key = 0
        self.try_out(move)
        if self.sampling:
            self.note_tried(move)
        return 0

    cdef int sift(self, Temperature temperature, long long* granted, Move* move) except -1 nogil:
        """As in `Moves`, but with all of it inline: a cheap move takes no longer than the calls."""
        if self.ahead is not None:
            return Moves.sift(self, temperature, granted, move)
        self.sampling = True
        while granted[0] and self.draw_next(move):
            granted[0] -= 1
            self.try_out(move)
            self.note_tried(move)
            if temperature.takes(move.delta, self.rng):
                return 1
        return 0

    cdef inline int try_out(self, Move* move) except -1 nogil:
        cdef const double* weights = self.penalty.weights.data()
        cdef Score after
        if move.kind < BLOCK:
            self.vector.weigh_move(move.kind, move.a, move.b, weights, &after)
        else:
            self.list_exchange(move)
            self.vector.weigh_changes(self.changes.data(), self.changes.size(), weights, &after)
        move.note, move.second_note = after.value, after.violation
        move.delta = self.price(self.score_after(move))
        return 0

    cdef inline double price(self, Score after) noexcept nogil:
        """The delta of the move that was tried last."""
        cdef Score before = self.vector.score
        if fabs(after.value - before.value) <= self.landscape.noise:
            after.value = before.value
        # A descent heeds the tilt only among equals, so that it never raises the cost.
        if self.vector.evaluator.tilted and (
            self.adapting or (after.value == before.value and after.violation == before.violation)
        ):
            before.value += self.vector.evaluator.now.tilt
            after.value += self.vector.evaluator.proposed.tilt
        if not self.landscape.constrained:
            return after.value - before.value if after.value != before.value else 0
        if self.strictness < INFINITY:
            after.violation = before.violation + self.penalty.excess(
                self.vector.evaluator, before.violation, after.violation
            )
        return self.penalty.change(before, after, self.strictness)

    cdef inline void note_tried(self, const Move* move) noexcept nogil:
        if self.draws_left == 0 and self.mixture.ways.size() > 1:
            self.mixture.note_work(self.way.slot, self.vector.evaluator.work())
        if self.sweep.ages and move.kind < OWN and move.delta <= NEAR * self.screen.typical:
            self.sweep.enliven(move.a)
            if move.kind < FLIP:
                self.sweep.enliven(move.b)
        if self.key:
            self.screen.note_tried(self.key, move.delta, self.most_skips)

    cdef inline Score score_after(self, const Move* move) noexcept nogil:
        return self.landscape.score_of(move.note, move.second_note)

    cdef int apply(self, const Move* move) except -1 nogil:
        cdef Score after = Score(move.note, move.second_note)
        cdef int count
        self.partners_left = 0
        if move.kind < BLOCK:
            self.vector.make_move(move.kind, move.a, move.b, after)
        else:
            count = self.list_exchange(move)
            self.vector.make_changes(self.changes.data(), count, after)
        if not self.sampling:
            return self.adapt(STEP_FACTOR) if self.adapting else 0
        # A level move says nothing for its type, and nor does a short one: all types have those.
        if move.delta != 0 and not (
            self.landscape.permutation and move.kind < FLIP and -2 <= move.a - move.b <= 2
        ):
            self.mixture.count_made(self.way.slot)
        if self.screen is not None:
            self.screen.note_made(move.delta)
        if self.key:
            self.screen.note_flow()
        return 0

    cdef int adapt(self, double factor) except -1 nogil:
        cdef double heat = 0 if self.screen is None else self.screen.typical
        if self.landscape.constrained:
            self.vector.ready()
            self.penalty.follow(self.vector.evaluator, factor, heat)
        return 0

    cdef double cost(self) noexcept nogil:
        return rank(self.vector.score)

    cdef bint worsens(self, const Move* move) noexcept nogil:
        return rank(self.score_after(move)) > rank(self.vector.score)

    cdef int lock(self, bint locked) except -1:
        return self.vector.set_locked(locked)


cdef inline int64_t placed(int position, int64_t value) noexcept nogil:
    return <int64_t>position << 32 | <unsigned int>value
