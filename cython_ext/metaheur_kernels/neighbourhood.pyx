"""The interface through which annealing, tabu search and descents see any problem's moves."""
cimport cython
from libc.limits cimport LLONG_MAX
from libc.math cimport INFINITY

# The clock is read between batches of evaluations. A batch is sized to take about this long, so
# that it is one evaluation if they are slow.
cdef double BATCH_SECONDS = 50e-6
cdef long long LARGEST_BATCH = 256
# After this many empty draws in a row, a neighbourhood is taken to have no move.
cdef int EMPTY_DRAWS = 10000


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

    cdef int locate(self, const Move* move, vector[int]& parts) except -1 nogil:
        return 0

    cdef int sift(self, Temperature temperature, long long* granted, Move* move) except -1 nogil:
        while granted[0] and self.sample(move):
            granted[0] -= 1
            self.evaluate(move)
            if temperature.takes(move.delta, self.rng):
                return 1
        return 0

    @property
    def interpreted(self):
        """Whether an evaluation calls Python."""
        return isinstance(self, CallbackMoves)

    @property
    def violation(self):
        """How far the solution is from feasible. One that does not say is feasible."""
        return getattr(self.solution, "violation", 0)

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


@cython.final
cdef class CallbackMoves(Moves):
    """`CallbackMoves(solution, clock, rng, source, parts)`: moves that Python code makes.

    `source` has the methods `sample()`, `scan(part)`, `delta(move)`, `apply(move, delta)` and
    `attributes(move)`. A move is any object but None. `delta` returns the delta, and whether the
    move would raise the solution's cost.
    """

    cdef object source
    cdef dict known  # The moves by their numbers, which are what kernels see.
    cdef int numbered
    cdef bint moved  # Those in `known` lead from an earlier state.
    cdef double present_cost

    def __cinit__(self, _solution, _clock, _rng, source not None, int parts):
        self.source, self.parts, self.known = source, max(0, parts), {}

    cdef Move numbering(self, move) except *:
        if self.moved:
            self.known.clear()
            self.moved = False
        self.numbered = (self.numbered + 1) & 0x3FFFFFFF
        self.known[self.numbered] = move
        return Move(0, self.numbered, 0, 0, 0, 0, 0)

    cdef int sample(self, Move* move) except -1 nogil:
        with gil:
            drawn = self.source.sample()
            if drawn is None:
                return 0
            move[0] = self.numbering(drawn)
        return 1

    cdef int scan(self, int part, vector[Move]& moves) except -1 nogil:
        with gil:
            for each in self.source.scan(part):
                moves.push_back(self.numbering(each))
                if self.clock.expired():
                    break
        return 0

    cdef int evaluate(self, Move* move) except -1 nogil:
        cdef long long spent
        with gil:
            # The caller has counted this evaluation. Some solutions count their own as well.
            self.clock.refund(1)
            spent = self.clock.spent.load()
            move.delta, move.note = self.source.delta(self.known[move.a])
            if self.clock.spent.load() <= spent:
                self.clock.spent.fetch_add(1)
        return 0

    cdef int apply(self, const Move* move) except -1 nogil:
        with gil:
            self.moved = True
            self.source.apply(self.known[move.a], move.delta)
            self.present_cost = self.solution.cost
        return 0

    cdef int describe(self, const Move* move, Attributes* attributes) except -1 nogil:
        with gil:
            added, dropped = self.source.attributes(self.known[move.a])
            attributes.count = 0
            for new, old, _ in zip(added, dropped, range(4)):
                attributes.added[attributes.count] = hash(new) & 0x7FFFFFFFFFFFFFFFLL
                attributes.dropped[attributes.count] = hash(old) & 0x7FFFFFFFFFFFFFFFLL
                attributes.count += 1
        return 0

    cdef double cost(self) noexcept nogil:
        return self.present_cost

    cdef bint worsens(self, const Move* move) noexcept nogil:
        return move.note != 0

    cdef int lock(self, bint locked) except -1:
        self.present_cost = self.solution.cost
        return 0


cdef class Walk(Lockable):
    """The base of searches that go from move to move; see the .pxd file."""

    def __cinit__(self, search not None, *_args, **_options):
        if search.clock is None or search.rng is None:
            raise TypeError("a walk needs a search with a clock and a generator")
        self.search, self.clock, self.rng = search, search.clock, search.rng
        self.batch = 1

    cdef int follow(self, moves, double seconds) except -1:
        if not isinstance(moves, Moves):
            raise TypeError(
                f"a neighbourhood gave {type(moves).__name__} instead of its moves: "
                "subclass metaheur.Neighbourhood, and write sample and apply"
            )
        self.check_idle()
        cdef int outcome
        self.best, self.unreported, self.over = self.search.best_cost, False, False
        self.until, self.ungranted = self.clock.seconds() + seconds, LLONG_MAX
        # Python code may count evaluations of its own or be slow, and a batch would pass a limit.
        self.largest_batch = 1 if moves.interpreted else LARGEST_BATCH
        self.batch = min(self.batch, self.largest_batch)
        (<Moves>moves).lock(True)
        self.moves, self.busy = moves, True
        try:
            with nogil:
                outcome = self.run()
        finally:
            self.refund()
            self.busy = False
            self.moves.lock(False)
        if self.unreported:
            self.search.report(self.moves.solution)
        self.clock.check()
        return outcome

    cdef int run(self) except -1 nogil:
        return 0

    cdef int keep_sampling(self, Move* move) except -1 nogil:
        cdef int attempt
        for attempt in range(EMPTY_DRAWS):
            if self.moves.sample(move):
                return 1
            if attempt % 4 == 3 and self.clock.expired():
                self.over = True
                break
        return 0

    cdef int make(self, const Move* move) except -1 nogil:
        # Of a run of ever better states, only the last needs to be kept.
        if self.unreported and self.moves.worsens(move):
            with gil:
                self.report()
        self.moves.apply(move)
        cdef double cost = self.moves.cost()
        if cost < self.best:
            self.best, self.unreported = cost, True
        return 0

    cdef int renew(self) except -1 nogil:
        """Look at the clock, and take another batch of evaluations unless the walk is over."""
        cdef double now = self.clock.seconds()
        if now - self.last_look < BATCH_SECONDS:
            self.batch = min(2 * self.batch, self.largest_batch)
        else:
            self.batch = max(1, <long long>(self.batch * BATCH_SECONDS / (now - self.last_look)))
        self.last_look = now
        if self.ungranted and not (self.over or now >= self.until or self.clock.expired()):
            self.granted = self.clock.grant(min(self.batch, self.ungranted))
            self.ungranted -= self.granted
        self.over = self.granted == 0
        return not self.over

    cdef void refund(self) noexcept nogil:
        self.clock.refund(self.granted)
        self.ungranted += self.granted
        self.granted = 0

    cdef int report(self) except -1:
        self.refund()
        self.unreported = False
        self.moves.lock(False)
        self.search.report(self.moves.solution)
        self.over = self.over or self.search.halted
        return self.moves.lock(True)
