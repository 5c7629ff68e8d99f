"""The assignment problem: every city gets one successor, but subtours are allowed.

For asymmetric costs it plays the part that 1-trees play for symmetric ones. SciPy's solver
gives neither the dual values nor a way to stop at a deadline.
"""
cimport cython
from libc.stdint cimport INT64_MAX
from libcpp.algorithm cimport partial_sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t, int_array
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.costs cimport Costs
from metaheur_kernels.rng cimport Rng


@cython.final
cdef class Assignment:
    """`Assignment(costs, clock, rng, seconds)`: solved by shortest augmenting paths.

    Ties are broken at random. If the time runs out, `bound` and `rows` still hold, but are weaker.
    """

    cdef Costs costs
    cdef int n
    cdef vector[int] successor, predecessor, via, waiting
    # The dual values: no arc costs less than `leave` of its tail plus `enter` of its head.
    cdef vector[cost_t] leave, enter, reach

    def __cinit__(self, Costs costs not None, Clock clock not None, Rng rng not None, seconds):
        cdef double deadline = clock.seconds() + <double>seconds
        cdef int city
        check_range("the number of cities", costs.n, 2, 2**31 - 1)
        self.costs, self.n = costs, costs.n
        self.successor.assign(self.n, -1)
        self.predecessor.assign(self.n, -1)
        self.leave.assign(self.n, 0)
        self.enter.assign(self.n, 0)
        self.via.resize(self.n)
        self.reach.resize(self.n)
        self.waiting = range(self.n)
        rng.mix(self.waiting)
        cdef vector[int] turns = self.waiting
        with nogil:
            for city in turns:
                self.lower_to_cheapest(city)
                if not clock.expired() and clock.seconds() < deadline:
                    self.augment(city)
        clock.check()

    cdef inline cost_t reduced(self, int a, int b) noexcept nogil:
        return self.costs.arc(a, b) - self.leave[a] - self.enter[b]

    cdef void lower_to_cheapest(self, int city) noexcept nogil:
        cdef cost_t least = INT64_MAX
        cdef int other
        for other in range(self.n):
            if other != city:
                least = min(least, self.reduced(city, other))
        self.leave[city] += least

    cdef void augment(self, int start) noexcept nogil:
        """Dijkstra's search to a city with no predecessor. Reached ones go to `waiting`'s end."""
        cdef int i, head = -1, tail = start, left = self.n, nearest
        cdef cost_t base = 0, cost
        self.reach.assign(self.n, INT64_MAX)
        while tail >= 0:
            nearest = 0
            for i in range(left):
                head = self.waiting[i]
                cost = base + self.reduced(tail, head)
                if head != tail and cost < self.reach[head]:
                    self.reach[head], self.via[head] = cost, tail
                if self.comes_first(head, self.waiting[nearest]):
                    nearest = i
            head, left = self.waiting[nearest], left - 1
            self.waiting[nearest] = self.waiting[left]
            self.waiting[left] = head
            tail, base = self.predecessor[head], self.reach[head]
        self.leave[start] += base
        for i in range(left + 1, self.n):
            self.leave[self.predecessor[self.waiting[i]]] += base - self.reach[self.waiting[i]]
            self.enter[self.waiting[i]] -= base - self.reach[self.waiting[i]]
        while head >= 0:
            tail = self.via[head]
            self.predecessor[head] = tail
            nearest = self.successor[tail]
            self.successor[tail] = head
            head = nearest

    cdef inline bint comes_first(self, int a, int b) noexcept nogil:
        return self.reach[a] < self.reach[b] or (
            self.reach[a] == self.reach[b] and self.predecessor[a] < 0
        )

    @property
    def bound(self):
        """No tour has fewer units than this."""
        return sum(self.leave) + sum(self.enter)

    def rows(self, int count, bint incoming):
        """Return for each city the `count` arcs from it, or to it, of least reduced cost."""
        cdef vector[pair[cost_t, int]] arcs = vector[pair[cost_t, int]](self.n - 1)
        cdef vector[int] rows
        cdef int city, other, i
        cdef cost_t cost
        check_range("count", count, 1, 1000)
        count = min(count, self.n - 1)
        with nogil:
            for city in range(self.n):
                for i in range(self.n - 1):
                    other = (city + 1 + i) % self.n
                    cost = self.reduced(other, city) if incoming else self.reduced(city, other)
                    arcs[i] = pair[cost_t, int](cost, i)
                partial_sort(arcs.begin(), arcs.begin() + count, arcs.end())
                for i in range(count):
                    rows.push_back((city + 1 + arcs[i].second) % self.n)
        return int_array(rows).reshape(-1, count)

    def patched(self):
        """Return an order made by joining each subtour to the rest as cheaply as possible."""
        cdef vector[int] after = self.successor, order
        cdef vector[char] joined = vector[char](self.n)
        cdef int city, spare = 0
        with nogil:
            for city in range(self.n):  # The time may have left some without a successor.
                while after[city] < 0:
                    after[city] = spare if self.predecessor[spare] < 0 else -1
                    spare += 1
            for city in range(self.n):
                if not joined[city]:
                    patch(self.costs, after, joined, order, city)
            for city in range(1, self.n):
                order[city] = after[order[city - 1]]
        return int_array(order)


cdef void patch(
    Costs costs, vector[int]& after, vector[char]& joined, vector[int]& members, int city
) noexcept nogil:
    """Add the subtour through `city` to `members`, by exchanging two successors."""
    cdef int i, a, b, best_a = city, best_b = city, known = members.size()
    cdef cost_t change, least = INT64_MAX
    a = city
    while not joined[a]:
        joined[a] = True
        members.push_back(a)
        for i in range(known):
            b = members[i]
            change = costs.arc(a, after[b]) + costs.arc(b, after[a])
            change -= costs.arc(a, after[a]) + costs.arc(b, after[b])
            if change < least:
                least, best_a, best_b = change, a, b
        a = after[a]
    a = after[best_a]
    after[best_a] = after[best_b]
    after[best_b] = a
