from libcpp.vector cimport vector

from metaheur_kernels._incremental.graph cimport Cell, Graph, Link, Node
from metaheur_kernels._incremental.sums cimport Total
from metaheur_kernels._incremental.trail cimport Trail, Woken
from metaheur_kernels.vectors._evaluator cimport Evaluator


# What the leaves add to the value, the violation and the weighted violation. A real total takes
# its terms one by one instead.
cdef struct Gains:
    double value, violation, excess
    const double* weights


# A graph's cells and totals for one solution.
cdef class Flow(Evaluator):
    cdef Graph graph
    cdef vector[Cell] room
    cdef Cell* cells
    cdef const Node* nodes
    cdef const Cell* first_constraint
    cdef Total value, violation, committed_value, committed_violation
    cdef Trail trail
    cdef bint large    # Its cells do not fit into the cache.
    cdef bint inexact  # A real sum can no longer be trusted.
    cdef bint faulty   # An index is out of range, or a result is not allowed.

    cdef inline void restore_totals(self) noexcept nogil
    cdef void recompute(self) noexcept nogil
    cdef inline void set_input(self, size_t position, double new) noexcept nogil
    cdef inline void send(self, size_t cell, double old, double new, double change) noexcept nogil
    cdef inline void fetch_readers(self, const Link* link, const Link* end) noexcept nogil
    cdef void send_to_real_sum(self, const Link* link, double old, double new) noexcept nogil
    cdef inline void update_layers(self) noexcept nogil
    cdef void update_layer(self, const Woken* entry, const Woken* end) noexcept nogil
    cdef inline void move_deposit(self, Cell* deposit, double old_key) noexcept nogil
    cdef inline void price_leaves(self) noexcept nogil
    cdef inline int price_flat(self, size_t position, double new) noexcept nogil
    cdef inline Gains no_gains(self) noexcept nogil
    cdef inline void price_leaf(self, Cell* leaf, double sum, Gains* gains) noexcept nogil
    cdef inline void take_on(self, Gains gains) noexcept nogil
    cdef void update_leaves(self) noexcept nogil
    cdef inline double compute(self, const Cell* cells, Cell* cell, double sum) noexcept nogil
    cdef double compute_rarer(self, Cell* cell, double sum) noexcept nogil
    cdef inline double fail(self) noexcept nogil
