"""Block E-sets for the edge assembly crossover, found by a short tabu search."""
cimport cython
from libcpp.algorithm cimport sort

from metaheur_kernels.eax.ab_cycles cimport across

# The search ends after this many steps without a record; a cycle stays tabu for up to this many.
cdef int IDLE_STEPS = 20
cdef int LONGEST_TABU = 10


@cython.final
cdef class Blocks:
    """E-sets for Cython callers; Python reaches them through `eax`."""

    def __cinit__(self, Rng rng not None, AbCycles cycles not None):
        self.rng, self.cycles = rng, cycles

    cdef void prepare(self) noexcept nogil:
        cdef int cycle, i, port, previous, count = self.cycles.count()
        self.keys.clear()
        for cycle in range(count):
            self.keys.push_back(pair[int, int](-self.cycles.size(cycle), cycle))
        sort(self.keys.begin(), self.keys.end())
        self.by_size.resize(count)
        self.touching.resize(max(count, <int>self.touching.size()))
        for i in range(count):
            self.by_size[i] = self.keys[i].second
            self.touching[i].clear()
        self.keys.clear()
        for cycle in range(count):
            for i in range(self.cycles.bounds[cycle], self.cycles.bounds[cycle + 1], 2):
                port = self.cycles.ports[i]
                port = port if port & 1 else across(port, self.cycles.n)
                self.keys.push_back(pair[int, int](port, cycle))
        sort(self.keys.begin(), self.keys.end())
        for i in range(<int>self.keys.size()):
            cycle = self.keys[i].second
            previous = self.keys[(i or self.keys.size()) - 1].second
            if cycle != previous:
                self.touching[cycle].push_back(previous)
                self.touching[previous].push_back(cycle)
        self.inside.assign(count, False)
        self.listed.assign(count, False)
        self.contacts.assign(count, 0)
        self.free_at.assign(count, 0)
        self.fringe.clear()

    cdef void choose(self, int rank, vector[int]& chosen) noexcept nogil:
        cdef int i, cycle, centre = self.by_size[rank], step = 0, idle = 0, record = 2**30
        for cycle in self.fringe:
            self.inside[cycle] = self.listed[cycle] = False
            self.contacts[cycle] = self.free_at[cycle] = 0
        self.fringe.clear()
        self.border = 0
        self.toggle(centre)
        for i in range(<int>self.fringe.size()):
            cycle = self.fringe[i]
            if self.cycles.size(cycle) < self.cycles.size(centre) and self.rng.below(2):
                self.toggle(cycle)
        while idle < IDLE_STEPS:
            step, idle = step + 1, idle + 1
            if self.border < record:
                record, idle = self.border, 0
                chosen.clear()
                for cycle in self.fringe:
                    if self.inside[cycle]:
                        chosen.push_back(cycle)
            cycle = self.best_move(centre, step, record)
            if cycle >= 0:
                self.toggle(cycle)
                self.free_at[cycle] = step + 1 + self.rng.below(LONGEST_TABU + 1)

    cdef int best_move(self, int centre, int step, int record) noexcept nogil:
        """The cycle to put in or take out. A tabu one may move if that sets a record."""
        cdef int cycle, change, best = -1, least = 2**30
        for cycle in self.fringe:
            change = <int>self.touching[cycle].size() - 2 * self.contacts[cycle]
            if self.inside[cycle]:
                change = -change
            elif self.contacts[cycle] == 0:
                continue
            if change < least and cycle != centre:
                if step >= self.free_at[cycle] or self.border + change < record:
                    best, least = cycle, change
        return best

    cdef void toggle(self, int cycle) noexcept nogil:
        cdef int other, sign = -1 if self.inside[cycle] else 1
        self.border += sign * (<int>self.touching[cycle].size() - 2 * self.contacts[cycle])
        self.inside[cycle] = sign > 0
        self.enlist(cycle)
        for other in self.touching[cycle]:
            self.contacts[other] += sign
            self.enlist(other)

    cdef void enlist(self, int cycle) noexcept nogil:
        if not self.listed[cycle]:
            self.listed[cycle] = True
            self.fringe.push_back(cycle)
