"""The neighbourhood of a user's problem: its types of move, alone or mixed."""
cimport cython
from libc.math cimport INFINITY, fabs, pow
from libc.stdint cimport int64_t

from metaheur_kernels.clock cimport Clock
from metaheur_kernels.neighbourhood cimport Attributes
from metaheur_kernels.structures.temperature cimport Temperature
from metaheur_kernels.vectors._axes cimport Axis, Block, block_at, partner_on
from metaheur_kernels.vectors.mixture cimport BLOCK
from metaheur_kernels.vectors.function cimport CHANGE, FLIP, INSERT, OWN, rank

from metaheur_kernels.vectors._ahead import look_ahead


# A position with more values than this is searched by steps of 1, 2, 4 and so on.
cdef int FEW_VALUES = 64
# A partner for a swap is sought at random, and then, as most values seem equal, in turn.
cdef int RANDOM_PARTNERS = 6, MOST_PARTNERS = 1000
# Moves that cannot be listed are stood in for by this many draws at each position.
cdef int SCANNED_DRAWS = 3
# While a constraint is broken, this share of the moves starts at a position that takes part in one.
cdef double AIMED = 0.25
# Such a position takes time to find, so it is tried with this many others.
cdef int AIMED_PARTNERS = 4
# A move keeps its positions lively if it adds at most this many times the typical accepted rise.
cdef double NEAR = 4
# The draws of a stint, unless the functions are so slow that a run may have few in all.
cdef int STINT = 16
# The weights adapt by this factor after each move of a search that lists them, as `tabu` does.
cdef double STEP_FACTOR = 1.1


@cython.final
cdef class VectorMoves(Moves):
    """`VectorMoves(solution, clock, rng, mixture)`: the moves of the mixture's types.

    On a problem with a violation, deltas include the mixture's penalty.
    """

    def __cinit__(self, ArraySolution solution, Clock clock, _rng, Mixture mixture not None):
        if solution.landscape is not mixture.landscape:
            raise ValueError("the solution belongs to another problem than the neighbourhood")
        self.vector, self.landscape = solution, solution.landscape
        self.mixture, self.penalty = mixture, mixture.penalty
        self.sweep, self.screen = mixture.sweep, mixture.screen
        self.parts = self.sweep.movable.size()
        self.strictness, self.adapting = 1, True
        self.ahead, solution.clock = look_ahead(self.landscape), clock

    @property
    def interpreted(self):
        """Whether an evaluation calls Python."""
        return self.landscape.interpreted

    # Drawing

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
        self.draws_left = 1 if self.landscape.interpreted else STINT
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

    cdef int draw(self, int kind, Move* move) except -1 nogil:
        cdef Way way = Way(kind, Axis(0, 0), Axis(0, 0), kind)
        return self.parts and self.draw_at(&way, self.sweep.any_movable(self.rng), move, True)

    cdef inline int draw_at(
        self, const Way* way, int position, Move* move, bint anywhere
    ) except -1 nogil:
        move.kind, move.a = way.kind, position
        if way.kind == FLIP:
            move.b = 1 - self.vector.at[position]
            return 1
        if way.kind < FLIP:
            return self.draw_pair(way, move, anywhere)
        if way.kind > CHANGE:
            return self.draw_rarer(way, move)
        move.b = self.other_value(position)
        return move.b != self.vector.at[position]

    cdef inline int draw_pair(self, const Way* way, Move* move, bint anywhere) except -1 nogil:
        if way.across.length:
            move.b = partner_on(way.across, move.a, self.rng)
        else:
            move.b = self.partner_of(move.a, anywhere)
        if way.kind != INSERT:
            move.a, move.b = min(move.a, move.b), max(move.a, move.b)
        cdef const int64_t* at = self.vector.at
        return at[move.a] != at[move.b] and (
            self.landscape.permutation or self.landscape.fits_swap(at, move.a, move.b)
        )

    cdef int draw_rarer(self, const Way* way, Move* move) except -1 nogil:
        if way.kind == OWN:
            move.a, move.b = self.vector.draw_own(self.rng), 0
            return move.a >= 0
        cdef Block block = block_at(way.across, way.along, move.a, self.rng)
        move.kind, move.a, move.c = BLOCK + block.step, block.first, block.count
        move.b = partner_on(way.across, block.first, self.rng)
        return self.list_exchange(move) > 0

    cdef inline int partner_of(self, int position, bint anywhere) noexcept nogil:
        """Return a position with another value, if one is found."""
        cdef const int64_t* at = self.vector.at
        cdef int other = position
        for _ in range(RANDOM_PARTNERS):
            if anywhere:
                other = self.sweep.any_movable(self.rng)
            else:
                other = self.sweep.next_partner()
            if at[other] != at[position]:
                return other
        for _ in range(min(self.parts, MOST_PARTNERS)):
            other = self.sweep.next_movable()
            if at[other] != at[position]:
                break
        return other

    cdef inline int other_value(self, int position) noexcept nogil:
        cdef int64_t value = self.vector.at[position], other
        cdef int low = self.landscape.low[position], high = self.landscape.high[position]
        if high - low <= 1:
            return low + high - value
        if high - low >= FEW_VALUES:
            return self.distant_value(value, low, high)
        other = low + self.rng.below(high - low)
        return other + (other >= value)

    cdef int distant_value(self, int64_t value, int low, int high) noexcept nogil:
        """A value at a distance whose logarithm is uniform."""
        cdef int64_t step = <int64_t>pow(high - low + 1.0, self.rng.unit())
        if value == high or (value > low and self.rng.below(2)):
            return max(low, value - step)
        return min(high, value + step)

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

    cdef int list_exchange(self, const Move* move) noexcept nogil:
        cdef const int64_t* at = self.vector.at
        cdef int k, i, j, step = move.kind - BLOCK
        self.changes.clear()
        for k in range(move.c):
            i, j = move.a + k * step, move.b + k * step
            if at[i] != at[j] and self.landscape.fits_swap(at, i, j):
                self.changes.push_back(Change(i, at[j]))
                self.changes.push_back(Change(j, at[i]))
        return self.changes.size()

    # Listing

    cdef int scan(self, int part, vector[Move]& moves) except -1 nogil:
        cdef int kind, other, position = self.sweep.movable[part]
        cdef Move move
        self.sampling = False
        if self.ahead is not None:
            self.ahead.part = part
        for kind in self.mixture.scanned:
            if kind == OWN:
                for _ in range(SCANNED_DRAWS):
                    if self.draw(OWN, &move):
                        moves.push_back(move)
            elif kind >= FLIP:
                self.scan_values(kind, position, moves)
            else:
                for other in range(part + 1, self.parts):
                    move = Move(kind, position, self.sweep.movable[other], 0, 0, 0, 0)
                    if self.vector.is_changed_by(kind, move.a, move.b):
                        moves.push_back(move)
                for other in range(part - 1 if kind == INSERT else 0):  # One back is one on.
                    moves.push_back(Move(kind, part, other, 0, 0, 0, 0))
        return 0

    cdef void scan_values(self, int kind, int position, vector[Move]& moves) noexcept nogil:
        cdef int64_t value = self.vector.at[position], other, step = 1
        cdef int low = self.landscape.low[position], high = self.landscape.high[position]
        if high - low < FEW_VALUES:
            for other in range(low, high + 1):
                if other != value:
                    moves.push_back(Move(kind, position, other, 0, 0, 0, 0))
            return
        while 2 * step <= high - low:
            step *= 2
        while step:  # The longest first, or a first-improvement descent would creep.
            if value - step >= low:
                moves.push_back(Move(kind, position, value - step, 0, 0, 0, 0))
            if value + step <= high:
                moves.push_back(Move(kind, position, value + step, 0, 0, 0, 0))
            step //= 2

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

    cdef int describe(self, const Move* move, Attributes* attributes) except -1 nogil:
        cdef const int64_t* at = self.vector.at
        cdef Change ends[2]
        cdef const Change* changes = ends
        cdef int k, i = move.a, j = move.b, count = 2
        if move.kind >= BLOCK:
            count = self.list_exchange(move)
            changes = self.changes.data()
        elif move.kind == OWN:
            count = self.vector.own_changes(i, &changes)
        elif move.kind >= FLIP:
            count, ends[0] = 1, Change(i, j)
        else:
            k = j if move.kind != INSERT else i + 1 if i < j else i - 1
            ends[0], ends[1] = Change(j, at[i]), Change(i, at[k])
        attributes.count = min(count, 4)
        for k in range(attributes.count):
            i = changes[k].position
            attributes.added[k] = self.vector.attribute(i, changes[k].value)
            attributes.dropped[k] = self.vector.attribute(i, at[i])
        return 0

    cdef double cost(self) noexcept nogil:
        return rank(self.vector.score)

    cdef bint worsens(self, const Move* move) noexcept nogil:
        return rank(self.score_after(move)) > rank(self.vector.score)

    cdef int lock(self, bint locked) except -1:
        return self.vector.set_locked(locked)


cdef inline int64_t placed(int position, int64_t value) noexcept nogil:
    return <int64_t>position << 32 | <unsigned int>value
