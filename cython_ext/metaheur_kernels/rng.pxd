cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector


# SplitMix64 (Steele, Lea and Flood, 2014): one word of state, the same on every platform.
@cython.final
cdef class Rng:
    cdef uint64_t state

    cdef inline uint64_t bits(self) noexcept nogil:
        self.state += 0x9E3779B97F4A7C15ULL
        cdef uint64_t z = self.state
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
        z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
        return z ^ (z >> 31)

    # A whole number in 0 .. n-1, for n >= 1.
    cdef inline int below(self, int n) noexcept nogil:
        return <int>(((self.bits() >> 32) * <uint64_t>n) >> 32)

    # A real number in [0, 1).
    cdef inline double unit(self) noexcept nogil:
        return (self.bits() >> 11) * (1.0 / 9007199254740992.0)

    cdef void mix(self, vector[int]& values) noexcept nogil
