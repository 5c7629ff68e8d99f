"""Spaces of moves, in which sequences are evaluated without copying the solution."""
cimport cython
from libc.math cimport INFINITY

from metaheur_kernels.arrays cimport check_city, check_range, cost_t
from metaheur_kernels.candidates cimport Candidates
from metaheur_kernels.journal cimport Reversal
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
                    if cost < trajectory.cost:
                        trajectory.cost, trajectory.prefix = cost, i + 1
            finally:
                self.centre.restore(self.state)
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
    cdef vector[Reversal] made

    def __cinit__(self, Tour tour not None, Rng rng not None, Candidates candidates=None):
        self.tour, self.rng, self.near = tour, rng, candidates
        self.guided = candidates is not None
        if self.guided and candidates.costs is not tour.costs:
            raise ValueError("the candidates belong to another problem")
        self.centre_cost = tour.cost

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
        # Reversals go straight to the ring, past the journal, as all are undone at once.
        cdef cost_t units = self.tour.units, least = 0
        cdef Reversal tails
        cdef size_t i
        for i in range(trajectory.moves.size()):
            tails = self.tails(trajectory.moves[i])
            units += two_opt_change(self.tour, tails.a, tails.b)
            if i == 0 or units < least:
                least, trajectory.prefix = units, i + 1
            if tails.a != tails.b and i + 1 < trajectory.moves.size():
                self.made.push_back(Reversal(self.tour.after(tails.a), tails.b))
                self.tour.ring.reverse(self.made.back().a, tails.b)
        while not self.made.empty():
            self.tour.ring.reverse(self.made.back().b, self.made.back().a)
            self.made.pop_back()
        trajectory.cost = (least - self.tour.costs.offset) / self.tour.costs.scale
        return 0

    cdef int64_t encode(self, move) except -1:
        (a, a_direction), (b, b_direction) = move
        for city, direction in move:
            check_city(city, self.tour.n)
            check_range("an arc's direction", direction, 0, 1)
        return pair_of(2 * a + a_direction, 2 * b + b_direction)

    cdef object decode(self, int64_t code):
        return divmod(code >> 32, 2), divmod(code & 0xFFFFFFFFLL, 2)

    cdef int hold(self, bint held) except -1:
        if held:
            self.tour.check_idle()
        self.tour.busy = held
        return 0

    def apply(self, moves):
        """Make the moves on the centre."""
        cdef Reversal tails
        for code in [self.encode(move) for move in moves]:
            self.tour.check_idle()
            tails = self.tails(code)
            apply_two_opt(self.tour, tails.a, tails.b)
