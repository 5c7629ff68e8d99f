# A trial path laid over the tour, so that a deep search changes nothing until it succeeds.
#
# A city's rank is its number of steps from the first t2. The path is a short list of pieces,
# each a run of ranks that it passes through upwards or downwards. The joints between pieces
# are exactly the edges added so far.
from libcpp.algorithm cimport rotate

from metaheur_kernels.local_search.steps cimport FLIP, SWAP, StepKind

cdef enum:
    MAX_PIECES = 128

cdef struct Piece:
    int first, last

cdef struct Overlay:
    int count
    Piece pieces[MAX_PIECES]


cdef inline int way_of(Piece piece) noexcept nogil:
    return 1 if piece.last >= piece.first else -1


cdef inline int find_piece(const Overlay* path, int rank) noexcept nogil:
    cdef int i = 0
    while <long long>(rank - path.pieces[i].first) * (rank - path.pieces[i].last) > 0:
        i += 1
    return i


cdef inline int cut_after(Overlay* path, int rank) noexcept nogil:
    """Cut the path after `rank`, which ends no piece. Returns the pieces before the cut."""
    cdef int i, index = find_piece(path, rank)
    for i in range(path.count, index, -1):
        path.pieces[i] = path.pieces[i - 1]
    path.count += 1
    path.pieces[index + 1].first = rank + way_of(path.pieces[index])
    path.pieces[index].last = rank
    return index + 1


cdef inline void turn(Overlay* path, int start, int stop) noexcept nogil:
    cdef Piece low, high
    stop -= 1
    while start <= stop:
        low, high = path.pieces[start], path.pieces[stop]
        path.pieces[start] = Piece(high.last, high.first)
        path.pieces[stop] = Piece(low.last, low.first)
        start += 1
        stop -= 1


cdef inline void overlay_step(
    const Overlay* old, Overlay* path, StepKind kind, int t3, int t5, int end
) noexcept nogil:
    """Write to `path` what a step, given in ranks, makes of `old`."""
    cdef int i, front, cycle
    path.count = old.count
    for i in range(old.count):
        path.pieces[i] = old.pieces[i]
    front = cut_after(path, t5 if kind == SWAP else end)
    if kind == FLIP:
        turn(path, 0, front)
        return
    cycle = cut_after(path, t3)
    if kind == SWAP:
        rotate(&path.pieces[0], &path.pieces[front], &path.pieces[cycle])
    else:
        turn(path, 0, front)
        turn(path, front, cycle)
