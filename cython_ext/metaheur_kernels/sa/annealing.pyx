"""The Metropolis loop, and the thermostat that sets its temperature."""
cimport cython
from libc.math cimport INFINITY, exp, fabs, sqrt
from libcpp.vector cimport vector

from metaheur_kernels.neighbourhood cimport Move, Walk

# A move that adds this many times the temperature is refused without drawing a number.
cdef double HOPELESS = 20
# A delta below this share of the cost is rounding error.
cdef double ROUNDING = 2.0**-46
# The thermostat changes log T by a step that is RESPONSE over the number of worsening moves that
# it should have made so far: coarse in a short run, which must react, and fine in a long one.
cdef double RESPONSE = 30, FINEST_STEP = 0.001, COARSEST_STEP = 0.2


@cython.final
cdef class Annealer(Walk):
    """`Annealer(search)` draws moves, and makes each with probability exp(-delta / temperature).

    Set `temperature` to anneal at that. Or set `acceptance`, the share of the worsening moves to
    make, and the temperature follows: each one that is tried raises it a little, and each one
    that is made lowers it by so much more that the two cancel at that share.
    """

    cdef public double temperature
    cdef public double acceptance
    cdef long long count, tried
    cdef bint sampling
    cdef vector[double] rises  # The sample of worsening deltas.
    cdef double largest_rise

    def calibrate(self, moves, long long count, double seconds=INFINITY):
        """Sample `count` deltas, and set the temperature at which `acceptance` of them pass.

        Moves that do not worsen are made meanwhile, so that no evaluation is wasted.
        """
        self.count, self.sampling = count, True
        self.rises.clear()
        self.follow(moves, seconds)
        self.temperature = 0 if self.rises.empty() else temperature_for(self.rises, self.acceptance)

    def anneal(self, moves, long long count, double seconds=INFINITY):
        """Try `count` moves, or fewer if `seconds` pass. Return False if there is no move."""
        self.count, self.sampling = count, False
        return bool(self.follow(moves, seconds))

    cdef int run(self) except -1 nogil:
        cdef Move move
        cdef double step = RESPONSE / (1 + self.acceptance * self.tried)
        step = min(max(step, FINEST_STEP), COARSEST_STEP)
        cdef double warming = exp(step * self.acceptance), cooling = exp(-step)
        cdef double level = self.rounding_error()
        for _ in range(self.count):
            if not self.draw(&move):
                return self.over
            self.tried += 1
            if move.delta <= level:
                self.make(&move)
            elif move.delta == INFINITY:
                continue
            elif self.sampling:
                self.rises.push_back(move.delta)
                self.largest_rise = max(self.largest_rise, move.delta)
            elif self.acceptance <= 0:
                if self.passes(move.delta):
                    self.make(&move)
            else:
                # A sample from a plateau held no worsening move, and then this is the first.
                self.temperature = min(warming * (self.temperature or move.delta), 1e300)
                if self.passes(move.delta):
                    self.temperature *= cooling
                    self.make(&move)
        return True

    cdef inline bint passes(self, double delta) noexcept nogil:
        return delta < HOPELESS * self.temperature and (
            self.rng.unit() < exp(-delta / self.temperature)
        )

    cdef double rounding_error(self) noexcept nogil:
        """Deltas up to this are level. As worsening ones, they would freeze the thermostat."""
        cdef double cost = fabs(self.moves.cost())
        # The cost of an infeasible solution is too large to say anything about its precision.
        return ROUNDING * cost if cost < 1e100 else 1e-12 * self.largest_rise


cdef double temperature_for(const vector[double]& rises, double share) noexcept nogil:
    """Solve mean(exp(-rise / T)) = share for T, by bisection on a logarithmic scale."""
    cdef double low = 1e-150, high = 1e150, middle = 1, passed
    cdef size_t i
    for _ in range(50):
        middle, passed = sqrt(low * high), 0
        for i in range(rises.size()):
            passed += exp(-rises[i] / middle)
        if passed > share * rises.size():
            high = middle
        else:
            low = middle
    return middle
