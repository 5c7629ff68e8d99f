# The 2-exchange as GNS codes it (section 3.1 of the paper), and what it does to a tour's positions.
# A move names the two arcs that it deletes, and is packed into one number.
from libc.stdint cimport int64_t

from metaheur_kernels.structures.journal cimport Reversal

# A city and a direction: 1 for the arc to its successor, and 0 for the one from its predecessor.
cdef struct Arc:
    int city
    bint forward


cdef inline int64_t move_of(Arc first, Arc second) noexcept nogil:
    return <int64_t>(2 * first.city + first.forward) << 32 | (2 * second.city + second.forward)


cdef inline Arc first_arc(int64_t move) noexcept nogil:
    return Arc(move >> 33, move >> 32 & 1)


cdef inline Arc second_arc(int64_t move) noexcept nogil:
    return Arc((move & 0xFFFFFFFFLL) >> 1, move & 1)


cdef inline void mirror(int* positions, int count, Reversal span) noexcept nogil:
    """Move each position to where reversing the span takes it. Twice is the same as never."""
    cdef int i, position, inside
    for i in range(count):  # Without a branch, so that the compiler does several at once.
        position = positions[i]
        inside = -((position >= span.a) & (position <= span.b))
        positions[i] = position + (inside & (span.a + span.b - 2 * position))


cdef inline int wrapped(int position, int n) noexcept nogil:
    return position + n * ((position < 0) - (position >= n))


cdef inline int cut(int64_t move, int n, int heading, int* ends, Reversal* span) noexcept nogil:
    """Step `ends` along the two arcs, set the span to reverse, and return the new heading.

    The heading is +1 while the tour runs through rising positions, and otherwise -1.
    """
    cdef int p = ends[0], q = ends[1]
    cdef int way_p = heading if first_arc(move).forward else -heading
    cdef int way_q = heading if second_arc(move).forward else -heading
    ends[0], ends[1] = wrapped(p + way_p, n), wrapped(q + way_q, n)
    # From here on, the cuts come just after the positions p and q.
    p, q = p if way_p > 0 else ends[0], q if way_q > 0 else ends[1]
    span[0] = Reversal(-1, -1) if p == q else Reversal(min(p, q) + 1, max(p, q))
    if 2 * wrapped((q - p) * heading, n) > n:
        p, q = q, p
    # A move turns the shorter path. If that is outside the span, the whole tour turns too.
    return -heading if (q - p) * heading < 0 else heading
