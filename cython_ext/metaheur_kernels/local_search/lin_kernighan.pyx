"""Variable-depth Lin-Kernighan search with backtracking."""
cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t, read_ints
from metaheur_kernels.descent cimport Descent
from metaheur_kernels.local_search.overlay cimport (
    MAX_PIECES,
    Overlay,
    Piece,
    find_piece,
    overlay_step,
    way_of,
)
from metaheur_kernels.local_search.steps cimport FLIP, SWAP, TWIST, Step, make_step
from metaheur_kernels.tour cimport Tour

cdef enum:
    MAX_BREADTH = 64

# One level of the search: the path so far, and the most promising steps from it.
cdef struct Level:
    Overlay path
    int breadth, count, chosen
    Step options[MAX_BREADTH]


@cython.final
cdef class LinKernighan(Descent):
    """`LinKernighan(costs, clock, candidates, depth, breadth, or_depth)`.

    A chain has at most `depth` steps. Level i tries its `breadth[i]` best steps, and later
    levels one. The first `or_depth` levels also try the 3-opt steps that exchange two paths;
    with asymmetric costs every level uses the reversal-free one, and nothing else.
    As in the original, an added edge is never removed, nor a removed edge added.
    """

    cdef int or_depth
    cdef vector[Level] levels
    cdef int t1, origin, side
    cdef cost_t best
    cdef vector[Step] best_chain
    cdef unsigned int nodes
    cdef bint halted

    def __cinit__(self, _costs, _clock, _candidates, int depth, breadth, int or_depth):
        cdef vector[int] widths
        cdef size_t i
        check_range("depth", depth, 1, (MAX_PIECES - 1) // 2)
        read_ints(breadth, widths, 1, MAX_BREADTH + 1, "breadth")
        self.or_depth = or_depth if self.costs.symmetric else depth
        self.levels.resize(depth)
        for i in range(self.levels.size()):
            self.levels[i].breadth = widths[i] if i < widths.size() else 1
        self.levels[0].path.count = 1
        self.levels[0].path.pieces[0] = Piece(0, self.costs.n - 1)

    cdef bint improve(self, Tour tour, int t2, int side) noexcept nogil:
        cdef Step step
        self.t1, self.origin, self.side = tour.neighbour(t2, -side), t2, side
        self.best, self.halted = 0, False
        self.extend(tour, 0, t2, self.costs.along(self.t1, t2, side))
        if self.best == 0:
            return False
        for step in self.best_chain:
            make_step(tour, t2, step, side)
            t2 = step.end
        tour.units -= self.best
        return True

    cdef inline int rank(self, Tour tour, int city) noexcept nogil:
        return tour.steps(self.origin, city, self.side)

    cdef void extend(self, Tour tour, int depth, int t2, cost_t gain) noexcept nogil:
        """Search on from a path that starts at t2; backtrack only while nothing gains."""
        cdef Level* level = &self.levels[depth]
        cdef Step step
        cdef int i
        self.nodes += 1
        if self.nodes % 4096 == 0 and self.clock.expired():  # Wide settings can take long.
            self.halted = True
        self.gather(tour, depth, t2, gain)
        if depth + 1 == <int>self.levels.size():
            return
        for i in range(level.count):
            level.chosen, step = i, level.options[i]
            overlay_step(
                &level.path,
                &self.levels[depth + 1].path,
                step.kind,
                self.rank(tour, step.t3),
                self.rank(tour, step.t5),
                self.rank(tour, step.end),
            )
            self.extend(tour, depth + 1, step.end, step.gain)
            if self.best or self.halted:
                return

    cdef void gather(self, Tour tour, int depth, int t2, cost_t opened) noexcept nogil:
        """Offer every step from t2 that keeps the gain above the best found."""
        cdef Overlay* path = &self.levels[depth].path
        cdef int side = self.side, start = path.pieces[0].first, i, t3, t4, rank, index
        cdef cost_t gain
        cdef Piece piece
        self.levels[depth].count = 0
        for i in range(self.near.start(t2, -side), self.near.stop(t2, -side)):
            t3, gain = self.near.items[i].city, opened - self.near.items[i].cost
            if gain <= self.best:
                break
            rank = self.rank(tour, t3)
            if t3 == self.t1 or self.was_joined(rank, start):
                continue
            index = find_piece(path, rank)
            piece = path.pieces[index]
            if self.costs.symmetric and rank != piece.first:
                t4 = tour.neighbour(t3, -side * way_of(piece))
                self.offer(depth, Step(gain + self.costs.arc(t3, t4), FLIP, t3, t3, t4))
            if depth < self.or_depth and rank != piece.last:
                self.gather_exchanges(tour, depth, t3, rank, index, gain)

    cdef void gather_exchanges(
        self, Tour tour, int depth, int t3, int rank3, int index3, cost_t gain
    ) noexcept nogil:
        cdef Overlay* path = &self.levels[depth].path
        cdef int side = self.side, way3 = way_of(path.pieces[index3])
        cdef int t4 = tour.neighbour(t3, side * way3), i, t5, t6, rank, index
        cdef cost_t opened = gain + self.costs.along(t3, t4, side)
        cdef Piece piece
        for i in range(self.near.start(t4, -side), self.near.stop(t4, -side)):
            t5, gain = self.near.items[i].city, opened - self.near.items[i].cost
            if gain <= self.best:
                break
            rank = self.rank(tour, t5)
            index = find_piece(path, rank)
            if index > index3 or (index == index3 and (rank - rank3) * way3 >= 0):
                continue  # t5 must lie on the cycle that was cut off.
            if self.was_joined(rank, rank3 + way3):
                continue
            piece = path.pieces[index]
            if rank != piece.last:
                t6 = tour.neighbour(t5, side * way_of(piece))
                self.offer(depth, Step(gain + self.costs.along(t5, t6, side), SWAP, t3, t5, t6))
            if self.costs.symmetric and rank != piece.first:
                t6 = tour.neighbour(t5, -side * way_of(piece))
                self.offer(depth, Step(gain + self.costs.arc(t5, t6), TWIST, t3, t5, t6))

    cdef inline bint was_joined(self, int tail, int head) noexcept nogil:
        """Whether the untouched tour has an arc between these two ranks."""
        return head - tail == 1 or (head - tail == -1 and self.costs.symmetric)

    cdef inline void offer(self, int depth, Step step) noexcept nogil:
        """Note what closing the tour after `step` gains, and keep it if it is among the best."""
        cdef Level* level = &self.levels[depth]
        cdef cost_t closed = step.gain - self.costs.along(self.t1, step.end, self.side)
        cdef int i
        if closed > self.best:
            self.best = closed
            self.best_chain.clear()
            for i in range(depth):
                self.best_chain.push_back(self.levels[i].options[self.levels[i].chosen])
            self.best_chain.push_back(step)
        if level.count < level.breadth:
            level.count += 1
        elif step.gain <= level.options[level.count - 1].gain:
            return
        i = level.count - 1
        while i > 0 and level.options[i - 1].gain < step.gain:
            level.options[i] = level.options[i - 1]
            i -= 1
        level.options[i] = step
