"""The engine of users' problems: it tries, makes and undoes changes, through one evaluator."""
from libc.math cimport INFINITY, NAN, fabs, isfinite

from metaheur_kernels.vectors._changes cimport rearrange, same_changes
from metaheur_kernels.vectors.function cimport FLIP, MOVE_TYPES, OWN, SWAP, rank

from metaheur_kernels.vectors.function import MOVE_NAMES

# Deltas and state are verified after this many moves, and one for each position: a wrong one
# could otherwise gain for ever, and real numbers would drift.
cdef int UNVERIFIED_MOVES = 1000
# The share of a violation that may be rounding error, if deltas or state have led to it.
cdef double VIOLATION_PRECISION = 1e-5
# The type of a move that comes as a list of changes.
cdef int CHANGES = MOVE_TYPES


cdef inline void note(Journal& journal, const int64_t* at, int n, int position) noexcept nogil:
    if journal.noted.empty():  # Many solutions never change.
        journal.noted.resize(n)
    if not journal.noted[position]:
        journal.noted[position] = True
        journal.positions.push_back(position)
        journal.old.push_back(at[position])


cdef inline void will_change(Evaluated solution, int position) noexcept nogil:
    note(solution.committed, solution.at, solution.n, position)
    note(solution.unseen, solution.at, solution.n, position)
    if solution.keeping:
        note(solution.kept, solution.at, solution.n, position)
    if solution.watched:
        note(solution.recent, solution.at, solution.n, position)


cdef inline int end_move(Evaluated solution, int kind, bint tried, Score after) except -1 nogil:
    """Take on the score of a move that is in the values. If it was `tried` last, commit that."""
    cdef double before = solution.score.value
    solution.score = solution.landscape.score_of(after.value, after.violation)
    if tried:
        solution.trying = solution.loaded = False
        solution.evaluator.commit()
        solution.loaded = True
        mark(solution.unseen, after)
    elif solution.calls is not None:  # Later, a violation within the tolerance would be lost.
        solution.catch_up(after)
    if solution.calls is None:
        return 0
    solution.unchecked += 1
    if solution.unchecked >= solution.n:
        solution.unchecked = 0
        solution.ready()
        solution.calls.check_unchanged(solution.at)
    if kind != CHANGES and solution.landscape.deltas[kind] != NULL and before != INFINITY:
        solution.unverified_types |= 1 << kind
    elif solution.landscape.update is None:
        return 0
    solution.unverified += 1
    if isfinite(after.value - before):
        solution.travelled += fabs(after.value - before)
    if solution.unverified >= UNVERIFIED_MOVES + solution.n or not isfinite(after.value):
        solution.verify()
    return 0


cdef inline bint is_open(Evaluated solution, int kind) noexcept nogil:
    """Whether a move of this type has been tried from the present values, and nothing since."""
    return solution.trying and solution.tried_kind == kind and solution.unseen.positions.empty()


cdef class Evaluated(Lockable):
    """The base of `ArraySolution`; see the .pxd file."""

    # Keeping the evaluator up

    cdef int make_evaluator(self) except -1:
        cdef Landscape landscape = self.landscape
        graph_alone = landscape.traced_cost and landscape.traced_violation == landscape.constrained
        if graph_alone and landscape.own_move is None and not landscape.named_deltas:
            self.evaluator = landscape.traced.evaluator()
        else:
            self.evaluator = self.calls = Calls(landscape)
        return 0

    cdef int catch_up(self, Score known) except -1 nogil:
        """Show the evaluator the present values. It need not compute what is `known` of them."""
        cdef int k, position, count = self.unseen.positions.size()
        cdef bint few_changes = self.loaded and 0 < count <= 8 + self.n // 4
        if self.evaluator is None:
            with gil:
                self.make_evaluator()
            self.listed.resize(self.n + 1)
            self.estimating = self.evaluator.estimates
        self.loaded = False
        self.evaluator.weights = NULL
        if self.trying:
            self.trying = False
            self.evaluator.rollback()
        if self.calls is not None:
            self.calls.known = known
        if few_changes:
            for k in range(count):
                position = self.unseen.positions[k]
                self.listed[k] = Change(position, self.at[position])
            self.evaluator.propose(self.listed.data(), count)
            self.evaluator.commit()
        else:
            self.evaluator.load(self.at)
        mark(self.unseen, known)
        self.loaded = True
        return 0

    cdef int evaluate(self) except -1 nogil:
        self.score.value = INFINITY  # If the function raises, these values must not seem good.
        self.catch_up(Score(NAN, NAN))
        self.landscape.check_value(self.evaluator.now.value)
        self.score = self.landscape.score_of(self.evaluator.now.value, self.evaluator.now.violation)
        if self.landscape.update is None:
            self.unverified, self.unverified_types, self.travelled = 0, 0, 0
        return 0

    cdef int verify(self) except -1 nogil:
        if not self.unverified:
            return 0
        cdef Score claimed = self.score
        cdef int moves = self.unverified, types = self.unverified_types
        cdef double travelled = self.travelled
        self.ready()  # With no change unseen, `evaluate` starts from scratch.
        self.evaluate()
        cdef double slack = self.landscape.tolerance
        slack += VIOLATION_PRECISION * max(1, self.score.violation)
        if (
            not self.landscape.agree(claimed.value, self.score.value, travelled)
            or fabs(claimed.violation - self.score.violation) > slack
        ):
            self.unverified, self.unverified_types, self.travelled = moves, types, travelled
            with gil:
                self.blame_deltas(claimed.value)
        self.unverified, self.unverified_types, self.travelled = 0, 0, 0
        return 0

    cdef int blame_deltas(self, double claimed) except -1:
        cdef Landscape landscape = self.landscape
        suspects = [
            delta for name, delta in landscape.named_deltas.items()
            if self.unverified_types >> MOVE_NAMES.index(name) & 1
        ]
        titles = " or ".join([each.title for each in [*suspects, landscape.update] if each])
        moves, self.unverified = self.unverified, 0
        if landscape.agree(claimed, self.score.value, self.travelled):
            wrong = f"another violation than {landscape.violation.title} gives"
        else:
            actual = landscape.sign * self.score.value + 0.0
            wrong = f"{landscape.sign * claimed + 0.0}, where {landscape.cost.title} gives {actual}"
        raise landscape.error(
            f"{titles} is wrong: after {moves} move{'s' * (moves > 1)} it claims {wrong}"
        )

    # Moves

    cdef bint is_changed_by(self, int kind, int i, int j) noexcept nogil:
        cdef const Change* changes
        if kind == OWN:
            return self.own_changes(i, &changes) > 0
        if kind >= FLIP:
            return self.at[i] != j
        return self.at[i] != self.at[j] and self.landscape.fits_swap(self.at, i, j)

    cdef void put(self, int position, int64_t value) noexcept nogil:
        will_change(self, position)
        self.at[position] = value

    cdef void shift(self, int kind, int i, int j) noexcept nogil:
        cdef const Change* changes = NULL
        cdef int k
        if kind == OWN:
            for k in range(self.own_changes(i, &changes)):
                self.put(changes[k].position, changes[k].value)
            return
        will_change(self, i)
        if kind == SWAP:
            will_change(self, j)
        elif kind < FLIP:
            for k in range(min(i, j), max(i, j) + 1):
                will_change(self, k)
        rearrange(self.at, kind, i, j)

    cdef int try_move(self, int kind, int i, int j, Score* after) except -1 nogil:
        self.weigh_move(kind, i, j, NULL, after)
        after[0] = self.landscape.score_of(after.value, after.violation)
        return 0

    cdef int make_move(self, int kind, int i, int j, Score after) except -1 nogil:
        cdef bint tried = is_open(self, kind) and self.tried_i == i and self.tried_j == j
        if kind == OWN and not self.is_changed_by(kind, i, j):
            return 0
        self.shift(kind, i, j)
        return end_move(self, kind, tried, after)

    cdef int weigh_changes(
        self, const Change* changes, int count, const double* weights, Score* after
    ) except -1 nogil:
        self.begin_try(CHANGES, 0, 0, weights)
        self.tried_changes.assign(changes, changes + count)
        self.evaluator.propose(changes, count)
        return self.end_try(after)

    cdef int make_changes(self, const Change* changes, int count, Score after) except -1 nogil:
        cdef bint same = same_changes(self.tried_changes, changes, count)
        cdef bint tried = same and is_open(self, CHANGES)
        cdef int k
        for k in range(count):
            self.put(changes[k].position, changes[k].value)
        return end_move(self, CHANGES, tried, after)

    cdef int draw_own(self, Rng rng) except -2 nogil:
        self.ready()
        self.calls.drawn.open()
        self.calls.draw(rng)
        return self.calls.drawn.close()

    cdef int own_changes(self, int number, const Change** changes) noexcept nogil:
        if self.calls is None or self.calls.drawn is None or not self.unseen.positions.empty():
            return 0
        return self.calls.drawn.find(number, changes)

    cdef object values_with(self, const Change* changes, int count):
        values = self.values.copy()
        for k in range(count):
            values.flat[changes[k].position] = changes[k].value
        return values

    cdef int64_t attribute(self, int position, int64_t value) except -1 nogil:
        return <int64_t>position << 32 | <unsigned int>value

    # Undoing

    cdef void undo(self, Journal& journal) noexcept nogil:
        cdef size_t k
        for k in range(journal.positions.size()):
            self.put(journal.positions[k], journal.old[k])
        self.score = journal.score
        mark(journal, self.score)

    cdef void keep(self) noexcept nogil:
        self.keeping = True
        mark(self.kept, self.score)

    cdef void keep_if_best(self) noexcept nogil:
        if rank(self.score) <= rank(self.kept.score):
            self.keep()

    cdef void return_to_kept(self) noexcept nogil:
        if self.keeping:
            self.undo(self.kept)
        self.keeping = False
