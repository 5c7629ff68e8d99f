"""The one interface through which a solution of a user's problem is evaluated."""


cdef class Evaluator:
    """The base of evaluators. _evaluator.pxd says what a subclass writes."""

    cdef int load(self, const int64_t* values) except -1 nogil:
        raise NotImplementedError

    cdef int propose(self, const Change* changes, int count) except -1 nogil:
        raise NotImplementedError

    cdef bint estimate(self, int position, int64_t value) noexcept nogil:
        return False

    cdef int commit(self) except -1 nogil:
        raise NotImplementedError

    cdef int rollback(self) except -1 nogil:
        raise NotImplementedError

    cdef int culprit(self, int constraint, Rng rng) noexcept nogil:
        return -1

    cdef double work(self) noexcept nogil:
        return 0

    cdef void set_constraints(self, int count) noexcept:
        self.violations.assign(count, 0)
        self.broken.clear()
        self.place.resize(count)
        self.breaches.resize(count + 1)

    cdef void settle(self) noexcept nogil:
        cdef Breach breach
        cdef int i, last
        self.now = self.proposed
        for i in range(self.breach_count):
            breach = self.breaches[i]
            if breach.violation and not self.violations[breach.constraint]:
                self.place[breach.constraint] = self.broken.size()
                self.broken.push_back(breach.constraint)
            elif self.violations[breach.constraint] and not breach.violation:
                last = self.broken.back()
                self.place[last] = self.place[breach.constraint]
                self.broken[self.place[last]] = last
                self.broken.pop_back()
            self.violations[breach.constraint] = breach.violation
