"""Which moves a search on a user's problem draws, and which it passes over."""
cimport cython
from libc.math cimport sqrt
from libc.string cimport memcpy

from metaheur_kernels.vectors.function cimport CHANGE, FLIP, OWN, SWAP

from metaheur_kernels.vectors.function import MOVE_NAMES

# A move that rose by r times HOPELESS times the typical rise sits out its next r² draws, up to a
# limit: drawing takes time too.
cdef double HOPELESS = 2.5
cdef int MOST_SKIPS = 20
# What blocks the change of a single value is often soon gone.
cdef int MOST_SKIPS_OF_A_CHANGE = 4
# Where more of the moves are made, as on a plateau, the solution changes too fast to go by.
cdef double FASTEST_FLOW = 0.1
# In sweeps. A position with more than two values takes more draws to show that it has settled.
cdef int LIFE_OF_BITS = 70, LIFE_OF_OTHERS = 350
# A sweep holds this many settled positions, and one more for every so many lively ones.
cdef int FEWEST_SETTLED = 8, LIVELY_FOR_A_SETTLED = 3
# The settings of the adaptive choice, which is reviewed after this many draws.
cdef int REVIEW_DRAWS = 2000
cdef double MEMORY = 0.9, FLOOR = 0.06, GREED = 2


@cython.final
cdef class Screen:
    """Spares a cold search the evaluation of moves that were hopeless when it last tried them."""

    def __cinit__(self):
        self.slots.resize(1 << SCREEN_BITS)

    cdef void note_tried(self, uint64_t key, double delta, int most) noexcept nogil:
        cdef double ratio = delta / (HOPELESS * self.typical) if self.typical else 0
        self.flow -= self.flow / FLOW_MEMORY
        if ratio > 1 and self.flow < FASTEST_FLOW:
            self.slots[key >> (64 - SCREEN_BITS)] = (
                key >> 24 & 0xFF00 | <int>min(ratio * ratio, most)
            )

    cdef void note_made(self, double delta) noexcept nogil:
        if delta > 0:
            self.typical += 0.02 * (delta - self.typical) if self.typical else delta


@cython.final
cdef class Sweep:
    """`Sweep(landscape, every, ages)`: see the .pxd file. `every` takes in fixed positions too."""

    def __cinit__(self, Landscape landscape not None, bint every, bint ages):
        cdef int position
        for position in range(landscape.n):
            if every or landscape.low[position] < landscape.high[position]:
                self.movable.push_back(position)
        self.lively = self.planned = self.movable
        self.size, self.ages = self.movable.size(), ages
        self.life = LIFE_OF_BITS if landscape.allows[FLIP] else LIFE_OF_OTHERS
        self.lives.resize(landscape.n, self.life)

    cdef void plan(self, Rng rng) noexcept nogil:
        cdef int position
        if self.ages:
            self.age()
        self.size, self.cursor = self.lively.size(), 0
        memcpy(self.planned.data(), self.lively.data(), self.size * sizeof(int))
        cdef int settled = FEWEST_SETTLED + self.size // LIVELY_FOR_A_SETTLED
        cdef int wanted = min(self.size + settled, <int>self.movable.size())
        while self.size < wanted:
            position = self.next_movable()
            self.planned[self.size] = position
            self.size += not self.lives[position]
        # A few give way to others at random, or level moves would go round in a circle.
        for _ in range(self.size // 16 + 1):
            position = self.planned[rng.below(self.size)]
            self.planned[rng.below(self.size)] = position
        self.plan_partners(rng)

    cdef void age(self) noexcept nogil:
        cdef int position, kept = 0
        for position in self.lively:
            self.lives[position] -= 1
            self.lively[kept] = position
            kept += self.lives[position] > 0
        self.lively.resize(kept)


@cython.final
cdef class Mixture:
    """`Mixture(landscape, drawn, scanned, screened=False)`: types of move, by their names.

    A type is drawn more often the more of its moves are made, for the work that they take. Where
    the values have a shape, swaps bring moves along its axes with them.
    """

    def __cinit__(self, Landscape landscape not None, drawn, scanned, bint screened=False):
        cdef int kind
        cdef Way way
        self.landscape, self.penalty = landscape, Penalty(landscape.constraints)
        self.screen = Screen() if screened else None
        self.drawn = [landscape.move_type(name) for name in drawn]
        self.scanned = [landscape.move_type(name) for name in scanned]
        if self.drawn.empty():
            raise ValueError("a neighbourhood needs a type of move")
        self.sweep = Sweep(landscape, "own" in drawn, screened and not landscape.permutation)
        for kind in self.drawn:
            self.ways.push_back(Way(kind, Axis(0, 0), Axis(0, 0), kind))
            self.most_skips[kind] = self.skips_of(kind)
        if "swap" in drawn and len(drawn) > 1:
            self.add_axes()
        self.price.resize(MOVE_TYPES + self.ways.size())
        self.share = self.tried = self.made = self.price
        for way in self.ways:
            self.price[way.slot] = self.price_of(way.kind)
        prices = [self.price[way.slot] for way in self.ways]
        self.choice = AdaptiveChoice([0] * len(prices), MEMORY, FLOOR, GREED, prices)
        self.review()
        self.adapting_period = min(max(landscape.n, 50), 1000)

    cdef void add_axes(self) noexcept:
        cdef vector[Axis] axes
        cdef Axis across, along
        cdef int length, stride = self.landscape.n
        for length in self.landscape.shape:
            stride //= length
            if 1 < length < self.landscape.n:
                axes.push_back(Axis(length, stride))
        for across in axes:
            self.ways.push_back(Way(SWAP, across, Axis(0, 0), MOVE_TYPES + self.ways.size()))
            for along in axes:
                if along.stride != across.stride:
                    self.ways.push_back(Way(BLOCK, across, along, MOVE_TYPES + self.ways.size()))

    cdef int skips_of(self, int kind) noexcept:
        """For how many draws the screen may pass over a move."""
        if self.screen is None or kind in (FLIP, OWN):  # The sweep screens bits.
            return 0
        cdef int most = MOST_SKIPS_OF_A_CHANGE if kind == CHANGE else MOST_SKIPS
        if self.landscape.deltas[kind] != NULL:  # A small problem's delta costs only a few draws.
            return min(max(1, (self.landscape.n - 22) // 6), most)
        return most

    cdef double price_of(self, int kind) noexcept:
        """Guess the work of a move, until a graph tells. Timing would make seeded runs differ."""
        cdef Landscape landscape = self.landscape
        if kind != BLOCK and (kind == OWN or landscape.deltas[kind] != NULL):
            return 1
        return max(2, landscape.n / 4.0) if landscape.named_deltas else 1

    @property
    def shares(self):
        """How often each type is drawn at present, apart from the moves along an axis."""
        return {MOVE_NAMES[kind]: self.share[kind] for kind in self.drawn}

    cdef Way* next_way(self, Rng rng, int draws) noexcept nogil:
        if self.ways.size() == 1:
            return &self.ways[0]
        self.until_review -= draws
        if self.until_review <= 0:
            self.review()
        cdef Way* way = &self.ways[self.choice.draw(rng)]
        self.tried[way.slot] += draws
        return way

    cdef void review(self) noexcept nogil:
        cdef int i, slot
        cdef double reach
        for i in range(<int>self.ways.size()):
            slot = self.ways[i].slot
            self.choice.prices[i] = self.price[slot]
            reach = sqrt(self.price[slot])  # A move that takes more work also changes more.
            if self.tried[slot]:
                self.choice.reward(i, self.made[slot] / self.tried[slot] * reach)
            self.tried[slot] = self.made[slot] = 0
        for i in range(<int>self.ways.size()):
            self.share[self.ways[i].slot] = self.choice.chances[i]
        self.until_review = REVIEW_DRAWS
