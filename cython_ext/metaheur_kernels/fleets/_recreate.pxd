cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.fleets._draft cimport Draft
from metaheur_kernels.fleets._insertion cimport Insertion
from metaheur_kernels.fleets.fleet cimport Fleet, Route
from metaheur_kernels.rng cimport Rng


# The second half of a step: it chooses which stops to put in, and in what order.
@cython.final
cdef class Recreate:
    cdef Fleet fleet
    cdef Rng rng
    cdef Insertion insertion
    cdef vector[double] forfeits  # What leaving out each required stop is taken to cost.
    cdef vector[pair[double, int]] queue
    cdef vector[unsigned char] queued

    # The cost of the routes, with a slope where it has plateaus.
    cdef inline double driving(self, Draft plan) noexcept nogil:
        cdef double total = plan.totals.cost + self.insertion.surcharge * plan.totals.distance
        return plan.totals.longest + self.insertion.weight * total

    # What a search minimises beside the faults.
    cdef inline double score(self, Draft plan) noexcept nogil:
        cdef double tolls = plan.toll_on(plan.totals.excess) if plan.totals.overloaded else 0
        return self.driving(plan) - plan.totals.prizes + tolls

    # Put in the stops of `pool`, which are out, and tally. It may give up and return False as
    # soon as the score, with the forfeits, is not going to be within `limit`.
    cdef bint run(self, Draft plan, vector[int]& pool, double limit) noexcept nogil
    # Put in all of them that fit, whatever their prizes, and keep that.
    cdef void fill(self, Draft plan, vector[int]& pool) noexcept nogil

    cdef void add_missing(self, Draft plan, vector[int]& pool) noexcept nogil
    cdef void add_optional(self, Draft plan, vector[int]& pool) noexcept nogil
    cdef double line_up(self, const vector[int]& pool, size_t urgent) noexcept nogil
    cdef inline double key(self, int stop, int order) noexcept nogil
    cdef void drop_losses(self, Draft plan, vector[int]& pool) noexcept nogil
    cdef void choose_vehicle(self, Draft plan, int index) noexcept nogil
    cdef inline double bid(self, Route* route, int vehicle) noexcept nogil
    cdef inline double prize_of(self, int stop) noexcept nogil
