from libc.math cimport INFINITY, isnan
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from metaheur_kernels._lock cimport Lockable
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.vectors._calls cimport Calls
from metaheur_kernels.vectors._changes cimport list_changes
from metaheur_kernels.vectors._evaluator cimport Change, Evaluator
from metaheur_kernels.vectors.function cimport FLIP, Landscape, Score, Values


# The values that positions had at a mark, for those that have changed since.
cdef struct Journal:
    vector[int] positions
    vector[int64_t] old
    vector[char] noted
    Score score


cdef inline void mark(Journal& journal, Score score) noexcept nogil:
    cdef int position
    for position in journal.positions:
        journal.noted[position] = False
    journal.positions.clear()
    journal.old.clear()
    journal.score = score


# Values, their score, and what kernels do to them. The evaluator follows lazily: a try stays open
# in case it is made, and other changes reach it when it is next needed.
cdef class Evaluated(Lockable):
    cdef readonly Landscape landscape
    cdef readonly object values  # A read-only NumPy view of `at`, in the problem's shape.
    cdef int64_t* at             # Read it freely, and write through `put`.
    cdef int n
    cdef Values view
    cdef Score score
    cdef public Clock clock      # Of the search that works on it; it counts Python's moves.
    # The changes since the commit, since `keep`, since the last snapshot, and those that the
    # evaluator has not seen.
    cdef Journal committed, kept, recent, unseen
    cdef bint keeping, watched   # Whether `kept` and `recent` are in use.

    cdef Evaluator evaluator     # Read it after a try, or after `ready`.
    cdef Calls calls             # The evaluator, unless that is a graph.
    cdef bint loaded, trying
    cdef bint estimating         # There is an evaluator, and it estimates.
    cdef int tried_kind, tried_i, tried_j
    cdef vector[Change] listed, tried_changes
    # Since the cost was last computed in full: moves made by delta or state, the sum of their
    # sizes, and a bit for each of their types.
    cdef int unverified, unverified_types
    cdef double travelled
    cdef int unchecked           # Moves made since the functions' values were compared with ours.

    # Whether a move would change the values, and keep them within their bounds.
    cdef bint is_changed_by(self, int kind, int i, int j) noexcept nogil
    # These change values and leave the score behind: follow them with `evaluate`.
    cdef void put(self, int position, int64_t value) noexcept nogil
    cdef void shift(self, int kind, int i, int j) noexcept nogil
    cdef int evaluate(self) except -1 nogil

    # Set `after` to the score that a move would lead to. It is one evaluation.
    cdef int try_move(self, int kind, int i, int j, Score* after) except -1 nogil

    # The same, but a violation within the tolerance is left as it is. The evaluator weighs the
    # constraints by `weights`, which may be NULL.
    cdef inline int weigh_move(
        self, int kind, int i, int j, const double* weights, Score* after
    ) except -1 nogil:
        cdef int count
        if self.landscape.deltas[kind] != NULL and self.score.value != INFINITY:
            if self.try_delta(kind, i, j, after):
                return 0
        elif kind >= FLIP and self.estimating and self.try_estimate(i, j, weights, after):
            return 0
        self.begin_try(kind, i, j, weights)
        if self.calls is not None:
            self.calls.propose_move(kind, i, j)
        else:
            count = list_changes(self.at, kind, i, j, self.listed.data())
            self.evaluator.propose(self.listed.data(), count)
        return self.end_try(after)

    # Make a move, given what one of those said of it.
    cdef int make_move(self, int kind, int i, int j, Score after) except -1 nogil
    # The same for new values, within their bounds, at any number of different positions.
    cdef int weigh_changes(
        self, const Change* changes, int count, const double* weights, Score* after
    ) except -1 nogil
    cdef int make_changes(self, const Change* changes, int count, Score after) except -1 nogil
    # Compute the cost in full if deltas or state have led to it, and raise if they were wrong.
    cdef int verify(self) except -1 nogil

    # Draw one of the user's own moves, and return its number, or -1 if it changes nothing. The
    # move is (OWN, number, 0) until the values change, and after that it changes nothing.
    cdef int draw_own(self, Rng rng) except -2 nogil
    # Point to the changes of that move, and return how many there are.
    cdef int own_changes(self, int number, const Change** changes) noexcept nogil
    # A copy of the values as the user's functions take them, with these changes.
    cdef object values_with(self, const Change* changes, int count)
    # A number, not negative, for "this value stands at this position".
    cdef int64_t attribute(self, int position, int64_t value) except -1 nogil

    # A second mark, beside the commit, for the best state within one call of a kernel.
    cdef void keep(self) noexcept nogil
    cdef void keep_if_best(self) noexcept nogil
    cdef void return_to_kept(self) noexcept nogil

    # Bring the evaluator to the present values, with no try open.
    cdef inline int ready(self) except -1 nogil:
        if self.trying:
            self.trying = self.loaded = False
            self.evaluator.rollback()
            self.loaded = True
        if not (self.loaded and self.unseen.positions.empty()):
            self.catch_up(self.score)
        return 0

    # Return whether the move's delta tells all. If not, what it does tell is not computed again.
    cdef inline int try_delta(self, int kind, int i, int j, Score* after) except -1 nogil:
        self.ready()
        self.loaded = False  # It stays so if a function raises, which may leave its state torn.
        self.calls.call_delta(kind, i, j, after)
        self.loaded = True
        if self.calls.deltas_suffice and not isnan(after.violation):
            return True
        self.calls.known = after[0]
        return False

    cdef inline int try_estimate(
        self, int position, int value, const double* weights, Score* after
    ) except -1 nogil:
        self.ready()
        self.evaluator.weights = weights
        if not self.evaluator.estimate(position, value):
            return False
        after[0] = Score(self.evaluator.proposed.value, self.evaluator.proposed.violation)
        self.landscape.check_value(after.value)
        return True

    cdef inline int begin_try(self, int kind, int i, int j, const double* weights) except -1 nogil:
        if not (self.loaded and self.unseen.positions.empty()):
            self.catch_up(self.score)
        self.tried_kind, self.tried_i, self.tried_j = kind, i, j
        self.evaluator.weights = weights
        self.loaded = self.trying = False
        return 0

    cdef inline int end_try(self, Score* after) except -1 nogil:
        self.loaded = self.trying = True
        after[0] = Score(self.evaluator.proposed.value, self.evaluator.proposed.violation)
        return 0 if self.calls is not None else self.landscape.check_value(after.value)

    cdef void undo(self, Journal& journal) noexcept nogil
    cdef int catch_up(self, Score known) except -1 nogil
    cdef int make_evaluator(self) except -1
    cdef int blame_deltas(self, double claimed) except -1
