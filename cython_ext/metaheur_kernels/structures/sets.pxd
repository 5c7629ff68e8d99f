# Disjoint sets in a vector: each item names another of its set, and the root names itself.
from libcpp.vector cimport vector


cdef inline int find_set(vector[int]& parent, int item) noexcept nogil:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item
