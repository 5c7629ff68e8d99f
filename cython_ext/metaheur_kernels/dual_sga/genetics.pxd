# The simple GA's crossover and selection, on plain orders of cities.
from libc.math cimport NAN
from libc.string cimport memcmp, memcpy
from libcpp.vector cimport vector

from metaheur_kernels.rng cimport Rng

ctypedef vector[int] Order

# A member's order stays in its slot, so that shuffling the population moves no cities.
cdef struct Member:
    double length
    int slot


cdef inline void one_point(
    Order& head, Order& tail, int cut, Order& child, vector[int]& spare
) noexcept nogil:
    """Keep `head` up to `cut`, and add the others in the order of `tail`."""
    cdef int i, length = head.size(), done = 0
    spare.resize(2 * length + 1)  # One more, so that the second loop needs no branch.
    child.resize(length)
    cdef int* wanted = spare.data()
    cdef int* rest = wanted + length
    for i in range(length):
        wanted[head[i]] = i >= cut
    for i in range(length):
        rest[done] = tail[i]
        done += wanted[tail[i]]
    memcpy(child.data(), head.data(), cut * sizeof(int))
    memcpy(child.data() + cut, rest, done * sizeof(int))


cdef inline bint agree(Order& a, Order& b, int start, int stop) noexcept nogil:
    return memcmp(a.data() + start, b.data() + start, (stop - start) * sizeof(int)) == 0


cdef inline int draw_cut(Rng rng, int length) noexcept nogil:
    return 1 + rng.below(length - 1) if length > 1 else length


cdef inline void rank(
    vector[Member]& members, double sign, int* found, int count, int spared, int also_spared
) noexcept nogil:
    """Find the `count` members of least `sign` * length, in order; among equals, the first."""
    cdef int i, place, filled = 0
    cdef double key, bar = NAN  # No key is at or above it until `count` are found.
    for i in range(<int>members.size()):
        key = sign * members[i].length
        if key >= bar or i == spared or i == also_spared:
            continue
        place, filled = min(filled, count - 1), min(filled + 1, count)
        while place and sign * members[found[place - 1]].length > key:
            found[place] = found[place - 1]
            place -= 1
        found[place] = i
        if filled == count:
            bar = sign * members[found[count - 1]].length


cdef inline int choose_heirs(vector[Member]& members, int* longest, int* heirs) noexcept nogil:
    """Name the 4 longest members and, for each, one of the 2 shortest. Return how many: fewer
    in a population of under 8."""
    cdef int count = min(4, <int>members.size() // 2)
    heirs[0] = heirs[1] = 0
    if count:
        rank(members, 1, heirs, min(2, count), -1, -1)
        rank(members, -1, longest, count, heirs[0], heirs[count > 1])
        heirs[2], heirs[3] = heirs[0], heirs[count > 1]
    return count
