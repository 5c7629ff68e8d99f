"""The part of `choice` and `adaptive` that runs in every call: the draw and the records."""
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from metaheur_kernels.clock cimport Clock
from metaheur_kernels.rng cimport Rng


cdef class Chooser:
    """`Chooser(search, options, uses, descends, weights)` calls an option, drawn by `weights`.

    It records in `uses` what each call cost and brought. The gain of an option that `descends` is
    what it takes off its solution's cost; that of any other is what the best cost has lost by the
    next call, or by `settle`.
    """

    cdef object search
    cdef Clock clock
    cdef Rng rng
    cdef tuple options, uses
    cdef bint descends
    cdef vector[double] weights
    cdef int pending
    cdef object best_before

    def __cinit__(self, search, options, uses, bint descends, weights, *_args):
        self.search, self.clock, self.rng = search, search.clock, search.rng
        self.options, self.uses, self.weights = tuple(options), tuple(uses), weights
        self.descends, self.pending = descends, -1
        if self.clock is None or self.rng is None:
            raise TypeError("a chooser needs a search with a clock and a generator")
        if not 0 < len(self.options) == len(self.uses) == <int>self.weights.size():
            raise ValueError("a chooser needs options, with a record and a weight for each")

    def __call__(self, *arguments):
        if self.descends and not arguments:
            raise TypeError("a local search takes a solution")
        self.settle()
        cdef int index = self.draw()
        before = arguments[0].cost if self.descends else self.search.best_cost
        cdef double began = self.clock.seconds()
        returned = self.options[index](*arguments)
        use = self.uses[index]
        use.seconds += self.clock.seconds() - began
        use.calls += 1
        if self.descends:
            self.credit(index, before - arguments[0].cost)
        else:
            self.pending, self.best_before = index, before
        return returned

    cpdef settle(self):
        """Credit the last call. What an escape was worth shows only after the descent from it."""
        cdef int index = self.pending
        if index >= 0:
            self.pending = -1
            self.credit(index, self.best_before - self.search.best_cost)

    cdef int draw(self) noexcept:
        cdef int index, count = self.weights.size()
        cdef double left = 0
        for index in range(count):
            left += self.weights[index]
        left *= self.rng.unit()
        for index in range(count):
            left -= self.weights[index]
            if left < 0:
                return index
        return self.rng.below(count)  # Every weight is 0.

    cdef int credit(self, int index, double gain) except -1:
        if gain > 0:
            self.uses[index].gains += 1
            self.uses[index].gained += gain if gain < INFINITY else 0
        return 0


cdef class Learner(Chooser):
    """`Learner(search, options, uses, descends, scores, memory, floor)`: probability matching.

    It chooses in proportion to a running mean of each option's rewards, which starts at `scores`.
    """

    cdef vector[double] scores
    cdef double memory, floor

    def __cinit__(self, _search, _options, _uses, _descends, _scores, double memory, double floor):
        self.scores, self.memory, self.floor = self.weights, memory, floor
        self.reweigh()

    cdef int credit(self, int index, double gain) except -1:
        self.scores[index] += (1 - self.memory) * (<int>(gain > 0) - self.scores[index])
        self.reweigh()
        return Chooser.credit(self, index, gain)

    cdef void reweigh(self) noexcept:
        cdef int index, count = self.scores.size()
        cdef double total = 0
        for index in range(count):
            total += self.scores[index]
        for index in range(count):
            self.weights[index] = self.floor / count
            if total > 0:
                self.weights[index] += (1 - self.floor) * (self.scores[index] / total)
