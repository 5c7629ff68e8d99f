"""The base class of compiled operators."""


cdef class Operator(Lockable):
    """A compiled operator: call it with a tour, which it changes in place."""

    def __cinit__(self, Costs costs not None, Clock clock not None, *_args, **_options):
        self.costs = costs
        self.clock = clock

    cdef void apply(self, Tour tour) noexcept nogil:
        pass

    cdef int check(self, Tour tour) except -1:
        if tour.costs is not self.costs:
            raise ValueError("the tour belongs to another problem than the operator")
        self.check_idle()
        return tour.check_idle()

    def __call__(self, Tour tour not None):
        self.check(tour)
        # Not `Locked`, which would make a Python loop of small steps, as in ILS, a tenth slower.
        self.busy = tour.busy = True
        with nogil:
            self.apply(tour)
        self.busy = tour.busy = False
        self.clock.check()
