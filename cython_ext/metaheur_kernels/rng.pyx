"""The random generator of a run, shared by Python components and kernels."""
cimport cython

from operator import index
from types import MethodType

from metaheur_kernels.arrays cimport check_range, int_array

cdef int LARGEST = 2147483647
# These methods of `random.Random` need only `random` and `getrandbits`, so they are borrowed.
BORROWED = (
    "betavariate binomialvariate choices expovariate gammavariate lognormvariate normalvariate "
    "paretovariate randbytes triangular uniform vonmisesvariate weibullvariate"
).split()


@cython.final
cdef class Rng:
    """A seeded generator with the methods of `random.Random`, and `permutation`."""

    def __cinit__(self, seed=0):
        self.seed(seed)

    def __getattr__(self, name):
        if name not in BORROWED:
            raise AttributeError(f"'Rng' object has no attribute {name!r}")
        from random import Random  # Most runs never need it.

        return MethodType(getattr(Random, name), self)

    def seed(self, seed=0):
        """Start the stream of a whole number."""
        self.state = seed.__index__() % 2**64
        # Scramble, so that no two small seeds give shifted copies of one stream.
        self.state = self.bits()

    def __reduce__(self):
        return Rng, (), self.state

    def __setstate__(self, uint64_t state):
        self.state = state

    def getstate(self):
        """Return the state, for `setstate`."""
        return self.state

    def setstate(self, uint64_t state):
        """Return to a state that `getstate` gave."""
        self.state = state

    cdef void mix(self, vector[int]& values) noexcept nogil:
        cdef int i, j
        for i in range(<int>values.size() - 1, 0, -1):
            j = self.below(i + 1)
            values[i], values[j] = values[j], values[i]

    def random(self):
        """Return a real number in [0, 1)."""
        return self.unit()

    def gauss(self, mu=0.0, sigma=1.0):
        """Return a normal deviate."""
        return self.normalvariate(mu, sigma)

    def getrandbits(self, long long k):
        """Return a whole number of `k` random bits."""
        check_range("the number of bits", k, 0, LARGEST)
        words = [(<object>self.bits()).to_bytes(8, "little") for _ in range((k + 63) // 64)]
        return int.from_bytes(b"".join(words), "little") >> (64 * len(words) - k)

    def randrange(self, start, stop=None, step=1):
        """Return a whole number in range(start), or in range(start, stop, step)."""
        low, high = (0, index(start)) if stop is None else (index(start), index(stop))
        count = high - low if step == 1 else -((low - high) // index(step))
        if count < 1:
            raise ValueError(f"the length of the range must be 1 or more, not {count}")
        if count <= LARGEST:
            return low + step * self.below(count)
        # With 64 bits to spare, the remainder is as good as uniform.
        return low + step * (self.getrandbits(count.bit_length() + 64) % count)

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

    def sample(self, values, long long k, *, counts=None):
        """Return `k` elements from different places of a sequence, in O(k) time."""
        if counts is not None:
            values = [value for value, count in zip(values, counts) for _ in range(count)]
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
