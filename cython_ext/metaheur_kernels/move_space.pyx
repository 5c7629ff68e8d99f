"""Spaces of moves, in which sequences are evaluated without copying the solution.

A sequence costs the least that any of its prefixes leads to. Prefixes that leave the cost as it
was count only if there are no others: moves that do nothing would take over the population.
"""
cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from metaheur_kernels.arrays cimport check_city, check_range, cost_t
from metaheur_kernels.candidates cimport Candidates
from metaheur_kernels.structures.journal cimport Reversal
from metaheur_kernels.moves cimport apply_two_opt, two_opt_change
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport Tour


cdef class MoveSpace:
    """The base of move spaces. Each has `apply(moves)`, which changes its centre."""

    cdef int64_t draw(self) except -1 nogil:
        raise NotImplementedError

    cdef int follow(self, Trajectory& trajectory) except -1 nogil:
        raise NotImplementedError

    cdef int64_t encode(self, move) except -1:
        raise NotImplementedError

    cdef object decode(self, int64_t code):
        raise NotImplementedError

    cdef int lock(self, bint locked) except -1:
        return self.hold(locked)

    cdef int hold(self, bint held) except -1:
        return 0


@cython.final
cdef class CallbackSpace(MoveSpace):
    """`CallbackSpace(centre, draw, make)`: moves of any kind, on any solution.

    `draw(solution)` returns a move, and `make(solution, move)` makes it in place.
    """

    cdef object centre, state, draw_move, make_move
    cdef list known

    def __cinit__(self, centre, draw, make):
        self.centre, self.draw_move, self.make_move = centre, draw, make
        self.centre_cost = centre.cost
        self.state = centre.snapshot()
        self.known = []

    cdef int64_t draw(self) except -1 nogil:
        with gil:
            return self.encode(self.draw_move(self.centre))

    cdef int follow(self, Trajectory& trajectory) except -1 nogil:
        cdef size_t i
        cdef double cost
        trajectory.cost, trajectory.prefix = INFINITY, 1
        with gil:
            try:
                for i in range(trajectory.moves.size()):
                    self.make_move(self.centre, self.known[trajectory.moves[i]])
                    cost = self.centre.cost
                    if cost < trajectory.cost and cost != self.centre_cost:
                        trajectory.cost, trajectory.prefix = cost, i + 1
            finally:
                self.centre.restore(self.state)
        if trajectory.cost == INFINITY:
            trajectory.cost = self.centre_cost
        return 0

    cdef int64_t encode(self, move) except -1:
        self.known.append(move)
        return len(self.known) - 1

    cdef object decode(self, int64_t code):
        return self.known[code]

    def apply(self, moves):
        """Make the moves on the centre."""
        for move in moves:
            self.make_move(self.centre, move)


# An arc is 2 * city + direction, and a move is two arcs in one number.
cdef inline int64_t pair_of(int64_t first_arc, int64_t second_arc) noexcept nogil:
    return first_arc << 32 | second_arc


cdef inline void mirror(int* positions, int count, Reversal span) noexcept nogil:
    cdef int i, position, inside
    for i in range(count):  # Without a branch, so that the compiler does several at once.
        position = positions[i]
        inside = -((position >= span.a) & (position <= span.b))
        positions[i] = position + (inside & (span.a + span.b - 2 * position))


cdef inline int wrapped(int position, int n) noexcept nogil:
    return position + n * ((position < 0) - (position >= n))


@cython.final
cdef class ExchangeSpace(MoveSpace):
    """`ExchangeSpace(tour, rng, candidates=None)`: 2-exchanges, each as the two arcs it deletes.

    An arc is (city, 1) for the one to the city's successor, and (city, 0) for the one to its
    predecessor. With candidates, a move joins a city to one of its candidates.
    """

    cdef Tour tour
    cdef Rng rng
    cdef Candidates near
    cdef bint guided
    cdef cost_t units
    cdef vector[int] order, place  # The centre, and each city's position in it.
    cdef vector[Reversal] made     # What each move of a sequence reverses.
    cdef vector[cost_t] changes    # What each adds to the cost.
    cdef vector[int] spots

    def __cinit__(self, Tour tour not None, Rng rng not None, Candidates candidates=None):
        self.tour, self.rng, self.near = tour, rng, candidates
        self.guided = candidates is not None
        if self.guided and candidates.costs is not tour.costs:
            raise ValueError("the candidates belong to another problem")
        self.read_centre()

    cdef int read_centre(self) except -1:
        cdef int i
        self.tour.check_idle()
        self.centre_cost = self.tour.cost
        self.tour.ring.store(self.order)
        self.units = self.tour.units
        self.place.resize(self.tour.n)
        for i in range(self.tour.n):
            self.place[self.order[i]] = i
        return 0

    cdef int64_t draw(self) except -1 nogil:
        cdef int n = self.tour.n, a = self.rng.below(n), b, start, direction
        if self.guided and self.near.stop(a, 1) > self.near.start(a, 1):
            start, direction = self.near.start(a, 1), self.rng.below(2)
            b = self.near.items[start + self.rng.below(self.near.stop(a, 1) - start)].city
            return pair_of(2 * a + direction, 2 * b + direction)
        b = (a + 1 + self.rng.below(max(n - 1, 1))) % n
        return pair_of(self.arc_after(a), self.arc_after(b))

    cdef inline int arc_after(self, int city) noexcept nogil:
        """An arc has two codes. This is the one that names the lower city."""
        cdef int following = self.tour.after(city)
        return 2 * city + 1 if city < following else 2 * following

    cdef inline Reversal tails(self, int64_t move) noexcept nogil:
        """The cities that the move's arcs leave, in the order that reverses the shorter path."""
        cdef int first = move >> 32, second = move & 0xFFFFFFFFLL
        cdef int a = first >> 1 if first & 1 else self.tour.before(first >> 1)
        cdef int b = second >> 1 if second & 1 else self.tour.before(second >> 1)
        return Reversal(a, b) if 2 * self.tour.steps(a, b, 1) <= self.tour.n else Reversal(b, a)

    cdef int follow(self, Trajectory& trajectory) except -1 nogil:
        cdef cost_t change = 0, least = INT64_MAX
        cdef size_t i
        self.changes.resize(trajectory.moves.size())
        if self.tour.costs.symmetric:
            self.imagine(trajectory.moves)
        else:
            self.try_out(trajectory.moves)
        trajectory.prefix = 1
        for i in range(self.changes.size()):
            change += self.changes[i]
            if change < least and change != 0:
                least, trajectory.prefix = change, i + 1
        change = 0 if least == INT64_MAX else least
        trajectory.cost = (self.units + change - self.tour.costs.offset) / self.tour.costs.scale
        return 0

    cdef void imagine(self, vector[int64_t]& moves) noexcept nogil:
        """Fill `changes` by following a few positions through the reversals, making none.

        Forwards, it finds where each arc's named city stands when its move comes. Backwards,
        it finds which city of the centre stands at the arc's other end.
        """
        cdef int i, count = moves.size(), heading = 1
        self.spots.resize(2 * count)
        self.made.resize(count)
        for i in range(count):
            self.spots[2 * i] = self.place[moves[i] >> 33]
            self.spots[2 * i + 1] = self.place[(moves[i] & 0xFFFFFFFFLL) >> 1]
        for i in range(count):
            heading = self.cut(moves[i], heading, &self.spots[2 * i], &self.made[i])
            mirror(self.spots.data() + 2 * i + 2, 2 * (count - i - 1), self.made[i])
        for i in range(count - 1, -1, -1):
            mirror(self.spots.data() + 2 * i + 2, 2 * (count - i - 1), self.made[i])
        for i in range(count):
            self.changes[i] = 0 if self.made[i].a < 0 else self.exchange(
                moves[i], self.order[self.spots[2 * i]], self.order[self.spots[2 * i + 1]]
            )

    cdef inline int cut(self, int64_t move, int heading, int* ends, Reversal* span) noexcept nogil:
        """Step `ends` along the two arcs, set the span to reverse, and return the new heading.

        The heading is +1 while the tour runs through rising positions.
        """
        cdef int n = self.tour.n, p = ends[0], q = ends[1]
        cdef int way_p = heading if move >> 32 & 1 else -heading
        cdef int way_q = heading if move & 1 else -heading
        ends[0], ends[1] = wrapped(p + way_p, n), wrapped(q + way_q, n)
        p, q = p if way_p > 0 else ends[0], q if way_q > 0 else ends[1]
        span[0] = Reversal(-1, -1) if p == q else Reversal(min(p, q) + 1, max(p, q))
        if 2 * wrapped((q - p) * heading, n) > n:
            p, q = q, p
        # A move turns the shorter path. If that is outside the span, the whole tour turns too.
        return -heading if (q - p) * heading < 0 else heading

    cdef inline cost_t exchange(self, int64_t move, int a2, int b2) noexcept nogil:
        cdef int a = move >> 33, b = (move & 0xFFFFFFFFLL) >> 1
        cdef cost_t removed = self.tour.costs.arc(a, a2) + self.tour.costs.arc(b, b2)
        if (move >> 32 ^ move) & 1:
            b, b2 = b2, b
        return self.tour.costs.arc(a, b) + self.tour.costs.arc(a2, b2) - removed

    cdef void try_out(self, vector[int64_t]& moves) noexcept nogil:
        """Fill `changes` by making and undoing the moves: asymmetric costs need whole paths."""
        cdef Reversal tails
        cdef size_t i
        self.made.clear()
        for i in range(moves.size()):
            tails = self.tails(moves[i])
            self.changes[i] = two_opt_change(self.tour, tails.a, tails.b)
            if tails.a != tails.b:
                self.made.push_back(Reversal(self.tour.after(tails.a), tails.b))
                self.tour.ring.reverse(self.made.back().a, tails.b)
        while not self.made.empty():
            self.tour.ring.reverse(self.made.back().b, self.made.back().a)
            self.made.pop_back()

    cdef int64_t encode(self, move) except -1:
        (a, a_direction), (b, b_direction) = move
        for city, direction in move:
            check_city(city, self.tour.n)
            check_range("an arc's direction", direction, 0, 1)
        return pair_of(2 * a + a_direction, 2 * b + b_direction)

    cdef object decode(self, int64_t code):
        return divmod(code >> 32, 2), divmod(code & 0xFFFFFFFFLL, 2)

    cdef int lock(self, bint locked) except -1:
        if locked:
            self.tour.check_idle()
        self.tour.busy = locked
        return 0

    def apply(self, moves):
        """Make the moves on the centre."""
        cdef Reversal tails
        for code in [self.encode(move) for move in moves]:
            self.tour.check_idle()
            tails = self.tails(code)
            apply_two_opt(self.tour, tails.a, tails.b)
        self.read_centre()
