"""Descents by lexicographic search (Savelsbergh, 1990; Gambardella and Dorigo, 2000).

A scan grows a stretch one stop at a time, and extends its summary by that stop, so each move's
time warp is known in constant time. The stops that must follow the stretch are marked as it
grows, so precedence is one look-up. A scan ends at the first stop that precedence or the windows
keep it from passing, which drops the arcs that they rule out.
"""
cimport cython
from libc.math cimport fabs
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport cost_t
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.scheduling.route cimport Route, RouteOperator
from metaheur_kernels.scheduling.rules cimport Rules, Summary, clash, tick_t

# The bits of `Route.awake`.
cdef enum:
    OR_OPT = 1
    TWO_OPT = 2
    THREE_EXCHANGE = 4

MOVES = {"or-opt": OR_OPT, "two-opt": TWO_OPT, "three-exchange": THREE_EXCHANGE}

cdef int OR_OPT_STOPS = 3
# A 3-exchange gives up after this many stops in a row that cannot come before its first.
cdef int MOST_RULED_OUT = 12
# A move that may make a route less late is tried if it adds no more than this many mean arcs.
cdef double DETOUR = 2


# A stretch that is to move towards `side`. `back` is the place of its trailing end.
cdef struct Block:
    int back, front, side, rank
    Summary kept, turned     # As it lies, and reversed.
    cost_t turning           # What reversing it adds to the cost.
    bint may_turn

# The arc just beyond `place`, with the route on either side of it once a block has moved there.
cdef struct Gap:
    int place
    Summary passed, after

# Where to put a block, and what that adds to the route's score.
cdef struct Placement:
    double value
    int place
    bint turned


@cython.final
cdef class RouteDescent(RouteOperator):
    """Make improving `moves`, each type until it finds none, and the first again after a gain.

    On a late route, a move that makes it less late is an improvement.
    """

    cdef vector[int] moves
    cdef vector[long long] marks
    cdef long long mark     # A city with this mark must lie beyond the present block.
    cdef cost_t detour
    cdef bint stopped

    def __cinit__(self, Rules rules, Clock clock, moves):
        self.moves = [MOVES[name] for name in moves]
        self.marks.resize(rules.n)

    cdef void apply(self, Route route) noexcept nogil:
        cdef size_t k = 0
        self.detour = <cost_t>(DETOUR * fabs(route.units - self.rules.costs.offset) / self.rules.n)
        self.stopped = False
        while k < self.moves.size() and not self.stopped:
            k = 0 if self.exhaust(route, self.moves[k]) and k > 0 else k + 1

    cdef bint exhaust(self, Route route, int move) noexcept nogil:
        """Try one type of move at every stop that is awake, and return whether any was made."""
        cdef bint gained = False, again = True
        cdef int city, tried = 0
        while again:
            again = False
            for city in range(self.rules.n):
                if not route.awake[city] & move:
                    continue
                tried += 1
                if tried % 16 == 0 and self.clock.expired():
                    self.stopped = True
                    return False
                route.awake[city] &= ~move
                if self.improve_at(route, city, move):
                    gained = again = True
        return gained

    cdef bint improve_at(self, Route route, int city, int move) noexcept nogil:
        """Look for a move that takes away an arc of this city, towards either side."""
        cdef int place = route.visits[city].place
        if self.improve_from(route, place + 1, 1, move):
            return True
        return self.improve_from(route, place - 1 if place else route.last(), -1, move)

    cdef bint improve_from(self, Route route, int back, int side, int move) noexcept nogil:
        if not 0 < back <= route.last():
            return False
        if move == OR_OPT:
            return self.or_opt(route, back, side)
        if move == TWO_OPT:
            return self.two_opt(route, back, side)
        return self.three_exchange(route, back, side)

    cdef bint or_opt(self, Route route, int back, int side) noexcept nogil:
        """Move up to three stops elsewhere, either way round."""
        cdef Block block = self.block_at(route, back, side, True)
        # A stop that is late, or that keeps the route waiting, is worth any detour.
        cdef cost_t detour = self.rules.costs.penalty if route.is_amiss(back) else self.detour
        while True:
            if self.slide(route, &block, detour):
                return True
            if abs(block.front - back) + 1 == OR_OPT_STOPS or not self.grow(route, &block):
                return False

    cdef bint two_opt(self, Route route, int back, int side) noexcept nogil:
        """Reverse a stretch."""
        cdef Block block = self.block_at(route, back, side, True)
        cdef int behind = route.order[back - side], ahead
        cdef Summary before = block.turned, after = block.turned  # Read only if there are times.
        cdef cost_t change
        cdef tick_t warp = 0
        while self.grow(route, &block) and block.may_turn:
            ahead = block.front + side
            if self.rules.timed:
                before, after = route.rest(back - side, -side), route.rest(ahead, side)
                warp = before.warp + clash(before, block.turned, side) + block.turned.warp
                if warp + after.warp > route.warp:
                    break
            change = (
                block.turning - route.arc_at(back, -side) - route.arc_at(ahead, -side)
                + self.rules.costs.along(behind, route.order[block.front], side)
                + self.rules.costs.along(route.order[back], route.order[ahead], side)
            )
            if change >= (self.detour if route.warp else 0):
                continue
            if self.rules.timed:
                warp = self.warp_of(before, block.turned, after, side)
            if _gains(route.change(change, warp), change):
                route.reverse(min(back, block.front), max(back, block.front))
                return True
        return False

    cdef bint three_exchange(self, Route route, int back, int side) noexcept nogil:
        """Swap two stretches that follow one another. The first new arc must be a gain."""
        cdef Block block = self.block_at(route, back, side, False)
        cdef int behind = route.order[back - side], city, front = back, ruled_out = 0
        cdef int end = route.last() if side > 0 else 1
        cdef cost_t old = route.arc_at(back, -side)
        while front != end and ruled_out < MOST_RULED_OUT:
            city = route.order[front + side]
            ruled_out = ruled_out + 1 if self.is_barred(&block, city) else 0
            if not ruled_out and self.rules.costs.along(behind, city, side) < old:
                while block.front != front:
                    self.grow(route, &block)
                if self.slide(route, &block, self.detour):
                    return True
            front += side
        return False

    cdef inline Block block_at(
        self, Route route, int place, int side, bint may_turn
    ) noexcept nogil:
        cdef Summary stop = self.rules.alone[route.order[place]]
        self.mark += 1
        self.mark_beyond(stop.first, side)
        return Block(place, place, side, self.rules.rank[stop.first], stop, stop, 0, may_turn)

    cdef inline void mark_beyond(self, int city, int side) noexcept nogil:
        cdef vector[int]* others = self.rules.beyond(city, side)
        cdef size_t i
        for i in range(others.size()):
            self.marks[others[0][i]] = self.mark

    cdef inline bint is_barred(self, Block* block, int city) noexcept nogil:
        """Whether precedence or the windows keep the block from passing a city."""
        return (
            self.marks[city] == self.mark
            or self.rules.rank[city] != block.rank
            or (self.rules.timed and clash(self.rules.alone[city], block.kept, block.side))
        )

    cdef inline bint grow(self, Route route, Block* block) noexcept nogil:
        """Take the next stop into the block, unless the route ends there."""
        cdef int side = block.side, city = route.order[block.front + side]
        if city == self.rules.depot:
            return False
        block.may_turn = block.may_turn and not self.is_barred(block, city)
        if block.may_turn and not self.rules.costs.symmetric:
            block.turning += self.rules.costs.along(city, route.order[block.front], side)
            block.turning -= route.arc_at(block.front, side)
        if self.rules.timed:
            block.kept = route.along(block.kept, block.front + side, side)
            if block.may_turn:
                block.turned = self.rules.extend(self.rules.alone[city], block.turned, side)
        block.front += side
        self.mark_beyond(city, side)
        return True

    cdef bint slide(self, Route route, Block* block, cost_t detour) noexcept nogil:
        """Move the block past one stop after another, and leave it where that gains most."""
        cdef int side = block.side, city = route.order[block.front + side], ahead
        if city == self.rules.depot or self.is_barred(block, city):
            return False
        cdef int back = route.order[block.back], front = route.order[block.front]
        cdef bint may_turn = block.may_turn and back != front
        cdef Gap gap = Gap(block.front + side, route.rest(block.back - side, -side), block.kept)
        cdef Placement best = Placement(0, 0, False)
        cdef tick_t least_warp = 0
        cdef cost_t limit = 0, change, opened, taken_out = (
            self.rules.costs.along(gap.passed.first, city, side)
            - route.arc_at(block.back, -side) - route.arc_at(block.front, side)
        )
        if self.rules.timed:
            gap.passed = self.rules.extend(gap.passed, self.rules.alone[city], side)
        while True:
            if self.rules.timed:
                gap.after = route.rest(gap.place + side, side)
                least_warp = gap.passed.warp + block.kept.warp + gap.after.warp
                least_warp += clash(gap.passed, block.kept, side)
                if least_warp > route.warp:
                    break
                limit = detour if least_warp < route.warp else 0
            ahead, opened = route.order[gap.place + side], taken_out - route.arc_at(gap.place, side)
            change = opened + self.arcs(city, back, front, ahead, side)
            if change < limit:
                self.weigh(route, block, &gap, False, change, &best)
            if may_turn:
                change = opened + block.turning + self.arcs(city, front, back, ahead, side)
                if change < limit:
                    self.weigh(route, block, &gap, True, change, &best)
            gap.place, city = gap.place + side, ahead
            if city == self.rules.depot or self.is_barred(block, city):
                break
            if self.rules.timed:
                gap.passed = route.along(gap.passed, gap.place, side)
        if best.place:
            _move(route, block, best.place, best.turned)
        return best.place > 0

    cdef inline cost_t arcs(self, int a, int b, int c, int d, int side) noexcept nogil:
        """The cost of a to b and of c to d, towards `side`."""
        if side < 0:
            a, b, c, d = b, a, d, c
        return self.rules.costs.arc(a, b) + self.rules.costs.arc(c, d)

    cdef void weigh(
        self, Route route, Block* block, Gap* gap, bint turned, cost_t change, Placement* best
    ) noexcept nogil:
        """Make the gap the best placement, if it is, once the windows are counted."""
        cdef Summary stops = block.turned if turned else block.kept
        cdef tick_t warp = 0
        if self.rules.timed:
            warp = self.warp_of(gap.passed, stops, gap.after, block.side)
        cdef double value = route.change(change, warp)
        if value < best.value and _gains(value, change):
            best[0] = Placement(value, gap.place, turned)

    cdef inline tick_t warp_of(self, Summary a, Summary b, Summary c, int side) noexcept nogil:
        """The warp of three stretches that follow one another towards `side`."""
        if side < 0:
            a, c = c, a
        return self.rules.join(self.rules.join(a, b), c).warp


cdef inline bint _gains(double value, cost_t change) noexcept nogil:
    # Where length and warp nearly cancel, rounding must not let moves go round in a circle.
    return value < -1e-9 * fabs(<double>change)


cdef void _move(Route route, Block* block, int place, bint turn) noexcept nogil:
    if turn:
        route.reverse(min(block.back, block.front), max(block.back, block.front))
    if block.side > 0:
        route.exchange(block.back, block.front + 1, place)
    else:
        route.exchange(place, block.front, block.back)
