# What the built-in types of move do to an array of values.
from libc.stdint cimport int64_t
from libc.string cimport memmove
from libcpp.vector cimport vector

from metaheur_kernels.vectors._evaluator cimport Change
from metaheur_kernels.vectors.function cimport FLIP, INSERT, REVERSE, SWAP


cdef inline void rearrange(int64_t* at, int kind, int i, int j) noexcept nogil:
    cdef int64_t moved = at[i]
    if kind == SWAP:
        at[i], at[j] = at[j], moved
    elif kind == INSERT:
        if i < j:
            memmove(at + i, at + i + 1, (j - i) * sizeof(int64_t))
        else:
            memmove(at + j + 1, at + j, (i - j) * sizeof(int64_t))
        at[j] = moved
    elif kind == REVERSE:
        while i < j:
            at[i], at[j] = at[j], at[i]
            i, j = i + 1, j - 1
    else:
        at[i] = j


# Write what a move would change, which takes room for n + 1 changes, and return how many.
cdef inline int list_changes(
    const int64_t* at, int kind, int i, int j, Change* changes
) noexcept nogil:
    if kind >= FLIP:
        changes[0] = Change(i, j)
        return 1
    changes[0] = Change(j, at[i])
    if kind == SWAP:
        changes[1] = Change(i, at[j])
        return 1 + (i != j)
    cdef int k, step = 1 if i < j else -1
    for k in range(1, step * (j - i) + 1):
        changes[k].position = j - step * k
        changes[k].value = at[i + step * k] if kind == REVERSE else at[j - step * (k - 1)]
    return step * (j - i) + 1


cdef inline bint same_changes(
    const vector[Change]& known, const Change* changes, int count
) noexcept nogil:
    cdef int k
    if <int>known.size() != count:
        return False
    for k in range(count):
        if known[k].position != changes[k].position or known[k].value != changes[k].value:
            return False
    return True
