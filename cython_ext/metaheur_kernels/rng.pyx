"""The random generator of a run, shared by Python components and kernels."""
cimport cython

from metaheur_kernels.arrays cimport check_range, int_array

cdef int LARGEST = 2147483647


@cython.final
cdef class Rng:
    """A seeded generator whose methods are named as in the `random` module."""

    def __cinit__(self, seed=0):
        self.state = seed.__index__() % 2**64
        # Scramble, so that no two small seeds give shifted copies of one stream.
        self.state = self.bits()

    def __reduce__(self):
        return Rng, (), self.state

    def __setstate__(self, uint64_t state):
        self.state = state

    cdef void mix(self, vector[int]& values) noexcept nogil:
        cdef int i, j
        for i in range(<int>values.size() - 1, 0, -1):
            j = self.below(i + 1)
            values[i], values[j] = values[j], values[i]

    def random(self):
        """Return a real number in [0, 1)."""
        return self.unit()

    def randrange(self, long long start, stop=None):
        """Return a whole number in range(start), or in range(start, stop)."""
        cdef long long low = 0 if stop is None else start
        cdef long long count = start if stop is None else stop - start
        check_range("the length of the range", count, 1, LARGEST)
        return low + self.below(<int>count)

    def randint(self, low, high):
        """Return a whole number from `low` to `high`, both included."""
        return self.randrange(low, high + 1)

    def choice(self, values):
        """Return one element of a non-empty sequence."""
        return values[self.randrange(len(values))]

    def shuffle(self, values):
        """Shuffle a mutable sequence in place."""
        for i in range(len(values) - 1, 0, -1):
            j = self.randrange(i + 1)
            values[i], values[j] = values[j], values[i]

    def sample(self, values, long long k):
        """Return `k` elements from different places of a sequence, in O(k) time."""
        cdef long long n = len(values)
        check_range("the sample size", k, 0, n)
        moved = {}  # The changed places of a shuffle that is never written out.
        picked = []
        for i in range(k):
            j = self.randrange(i, n)
            picked.append(values[moved.get(j, j)])
            moved[j] = moved.get(i, i)
        return picked

    def permutation(self, long long n):
        """Return 0 .. n-1 in random order, as an array."""
        check_range("n", n, 0, LARGEST)
        cdef vector[int] values = vector[int](n)
        cdef int i
        for i in range(n):
            values[i] = i
        self.mix(values)
        return int_array(values)

    def new_seed(self):
        """Return a seed for another generator, such as a thread's or a library's."""
        return self.bits() >> 1
