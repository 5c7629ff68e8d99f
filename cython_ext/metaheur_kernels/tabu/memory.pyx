"""One step of tabu search: scan the moves, and make the best that the memory allows."""
cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libcpp.algorithm cimport find
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range
from metaheur_kernels.neighbourhood cimport Attributes, Move, Walk

# A gain below this share of the cost is rounding error, and does not lift a ban.
cdef double LEAST_GAIN = 2.0**-46

# The best of the moves seen so far in a scan, and how many were as good.
cdef struct Leader:
    Move move
    int ties


@cython.final
cdef class TabuWalk(Walk):
    """`TabuWalk(search, shortest, longest, breadth, reach)` keeps the memory of a tabu search.

    What a move drops may not come back for `shortest` to `longest` steps. A step evaluates at
    most `breadth` moves. If moves are local, it scans the `reach` parts that changed last.
    """

    cdef int shortest, longest, reach
    cdef long long breadth, steps
    cdef unordered_map[int64_t, long long] banned_until
    cdef vector[int] focus, changed
    cdef vector[Move] listed
    cdef int next_part
    cdef Leader allowed, banned
    cdef bint aspired
    cdef int random_moves  # How many to make instead of a step.

    def __cinit__(self, _search, int shortest, int longest, long long breadth, int reach):
        check_range("the shortest tenure", shortest, 0, 10**9)
        check_range("the longest tenure", longest, shortest, 2 * 10**9)
        check_range("breadth", breadth, 1, 2**62)
        check_range("reach", reach, 1, 10**6)
        self.shortest, self.longest, self.breadth, self.reach = shortest, longest, breadth, reach

    @property
    def local(self):
        """Whether the neighbourhood has told where its moves act, so that scans stay there."""
        return not self.changed.empty()

    def step(self, moves):
        """Make the best move that is allowed. Return False if there is no move at all."""
        self.random_moves = 0
        return bool(self.follow(moves, INFINITY))

    def jump(self, moves, int count):
        """Forget every ban, and start afresh with `count` random moves."""
        self.random_moves = max(1, count)
        self.follow(moves, INFINITY)

    cdef int run(self) except -1 nogil:
        if self.random_moves:
            self.banned_until.clear()
            self.focus.clear()
            return self.wander(self.random_moves)
        self.scan()
        if self.allowed.ties:
            return self.take(&self.allowed.move)
        # If every move is tabu, the best of them will have to do.
        return self.take(&self.banned.move) if self.banned.ties else self.wander(1)

    cdef int wander(self, int count) except -1 nogil:
        cdef Move move
        for _ in range(count):
            if not self.draw(&move):
                return self.over
            if move.delta < INFINITY:
                self.take(&move)
        return True

    cdef int take(self, const Move* move) except -1 nogil:
        self.remember(move)
        self.make(move)
        return True

    cdef int scan(self) except -1 nogil:
        """Fill `allowed` and `banned`. Stop early at a part that leads to a new best."""
        cdef long long left = self.breadth
        cdef int i, part
        self.aspired, self.allowed.ties, self.banned.ties = False, 0, 0
        for i in range(min(self.moves.parts, <int>self.focus.size() or self.moves.parts)):
            if self.focus.empty():
                part = self.next_part = (self.next_part + 1) % self.moves.parts
            else:
                part = self.focus[self.focus.size() - 1 - i] % self.moves.parts
            left -= self.scan_part(part, left)
            if self.aspired or self.over or left <= 0:
                break
        return 0

    cdef long long scan_part(self, int part, long long most) except -1 nogil:
        self.listed.clear()
        self.moves.scan(part, self.listed)
        cdef long long count = min(<long long>self.listed.size(), most)
        cdef size_t at = self.rng.below(self.listed.size()) if count == most else 0
        for _ in range(count):
            if not self.evaluate(&self.listed[at]):
                break
            if self.allowed.ties == 0 or self.listed[at].delta <= self.allowed.move.delta:
                self.consider(&self.listed[at])
            at = at + 1 if at + 1 < self.listed.size() else 0
        return count

    cdef int consider(self, const Move* move) except -1 nogil:
        cdef double cost = self.moves.cost()
        if move.delta == INFINITY:
            return 0
        if cost + move.delta < self.best - LEAST_GAIN * fabs(cost) and not self.moves.worsens(move):
            self.aspired = True
        elif self.is_tabu(move):
            return self.offer(&self.banned, move)
        return self.offer(&self.allowed, move)

    cdef int offer(self, Leader* leader, const Move* move) noexcept nogil:
        """Keep the better move. Among equals each has the same chance, as plateaus need."""
        if leader.ties == 0 or move.delta < leader.move.delta:
            leader.move, leader.ties = move[0], 1
        elif move.delta == leader.move.delta:
            leader.ties += 1
            if self.rng.below(leader.ties) == 0:
                leader.move = move[0]
        return 0

    cdef int is_tabu(self, const Move* move) except -1 nogil:
        cdef Attributes attributes
        cdef int i
        self.moves.describe(move, &attributes)
        for i in range(attributes.count):
            if self.banned_until.count(attributes.added[i]):
                if self.banned_until[attributes.added[i]] > self.steps:
                    return True
        return False

    cdef int remember(self, const Move* move) except -1 nogil:
        cdef Attributes attributes
        cdef int i, tenure = self.shortest + self.rng.below(self.longest - self.shortest + 1)
        self.steps += 1
        if self.steps % (4 * <long long>self.longest + 256) == 0:
            self.forget_expired()
        self.moves.describe(move, &attributes)
        for i in range(attributes.count):
            self.banned_until[attributes.dropped[i]] = self.steps + tenure
        return self.refocus(move)

    cdef void forget_expired(self) noexcept nogil:
        cdef unordered_map[int64_t, long long] running
        for ban in self.banned_until:
            if ban.second > self.steps:
                running.insert(ban)
        self.banned_until.swap(running)

    cdef int refocus(self, const Move* move) except -1 nogil:
        """Put the parts that the move changes last in `focus`, and drop the oldest."""
        cdef int part
        self.changed.clear()
        self.moves.locate(move, self.changed)
        if self.changed.empty():
            self.focus.clear()
        for part in self.changed:
            place = find(self.focus.begin(), self.focus.end(), part)
            if place != self.focus.end():
                self.focus.erase(place)
            self.focus.push_back(part)
        if <int>self.focus.size() > self.reach:
            self.focus.erase(self.focus.begin(), self.focus.end() - self.reach)
        return 0
