"""The moves of a user's problem: one at random, all at a position, and what each changes."""
from libc.math cimport pow

from metaheur_kernels.clock cimport Clock
from metaheur_kernels.neighbourhood cimport Attributes
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors.function cimport INSERT, OWN
from metaheur_kernels.vectors.mixture cimport BLOCK, Axis

# A position with more values than this is searched by steps of 1, 2, 4 and so on.
cdef int FEW_VALUES = 64
# A partner for a swap is sought at random, and then, as most values seem equal, in turn.
cdef int RANDOM_PARTNERS = 6, MOST_PARTNERS = 1000
# Moves that cannot be listed are stood in for by this many draws at each position.
cdef int SCANNED_DRAWS = 3


# `count` positions from `first` on, `step` apart.
cdef struct Block:
    int first, count, step


cdef inline int index_on(Axis axis, int position) noexcept nogil:
    return position // axis.stride % axis.length


# A random other position that differs from this one on the axis alone.
cdef inline int partner_on(Axis axis, int position, Rng rng) noexcept nogil:
    cdef int index = index_on(axis, position), other = rng.below(axis.length - 1)
    return position + (other + (other >= index) - index) * axis.stride


# A random run `along` an axis that holds the position, and has one index `across`. Short runs
# are the likeliest. If `along` is the later of the two, the axes after it are taken whole, so that
# a run of days takes all their shifts with it.
cdef inline Block block_at(Axis across, Axis along, int position, Rng rng) noexcept nogil:
    cdef int length = min(along.length, <int>(2 * pow(along.length, rng.unit())))
    cdef int index = index_on(along, position)
    cdef int start = min(max(0, index - rng.below(length)), along.length - length)
    position += (start - index) * along.stride
    if along.stride > across.stride:
        return Block(position, length, along.stride)
    return Block(position - position % along.stride, length * along.stride, 1)


cdef class Repertoire(Moves):
    """The base of `VectorMoves`; see the .pxd file."""

    def __cinit__(self, ArraySolution solution, Clock clock, _rng, Mixture mixture not None):
        if solution.landscape is not mixture.landscape:
            raise ValueError("the solution belongs to another problem than the neighbourhood")
        self.vector, self.landscape, solution.clock = solution, solution.landscape, clock
        self.mixture, self.sweep = mixture, mixture.sweep
        self.parts = self.sweep.movable.size()

    # Drawing

    cdef int draw(self, int kind, Move* move) except -1 nogil:
        cdef Way way = Way(kind, Axis(0, 0), Axis(0, 0), kind)
        return self.parts and self.draw_at(&way, self.sweep.any_movable(self.rng), move, True)

    cdef inline int draw_pair(self, const Way* way, Move* move, bint anywhere) except -1 nogil:
        if way.across.length:
            move.b = partner_on(way.across, move.a, self.rng)
        else:
            move.b = self.partner_of(move.a, anywhere)
        if way.kind != INSERT:
            move.a, move.b = min(move.a, move.b), max(move.a, move.b)
        cdef const int64_t* at = self.vector.at
        return at[move.a] != at[move.b] and (
            self.landscape.same_bounds or self.landscape.fits_swap(at, move.a, move.b)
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

    cdef int list_part(self, int part, vector[Move]& moves) except -1 nogil:
        cdef int kind, other, position = self.sweep.movable[part]
        cdef Move move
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
