"""Tournament selection, and the order crossover for tours."""
cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range
from metaheur_kernels.crossover cimport Crossover
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.tour cimport Tour


def tournaments(vector[double] costs, int count, int size, Rng rng not None):
    """Return the places of `count` winners, each the cheapest of `size` drawn at random."""
    cdef vector[int] winners
    cdef int winner, rival
    check_range("the size of a tournament", size, 1, 10000)
    if costs.empty() and count > 0:
        raise ValueError("a tournament needs a population")
    for _ in range(count):
        winner = rng.below(costs.size())
        for _ in range(size - 1):
            rival = rng.below(costs.size())
            if costs[rival] < costs[winner]:
                winner = rival
        winners.push_back(winner)
    return winners


@cython.final
cdef class OrderCrossover(Crossover):
    """`OrderCrossover(costs, rng)`: a stretch of the first tour, then the order of the second.

    A tour has no first position, so the second is read on from the stretch's last city.
    """

    cdef vector[char] taken

    cdef void cross(self, Tour first, Tour second) noexcept nogil:
        cdef int side = direction(first, second), city = self.rng.below(first.n)
        self.order.clear()
        self.taken.assign(first.n, False)
        for _ in range(1 + self.rng.below(first.n)):
            city = first.after(city)
            self.order.push_back(city)
            self.taken[city] = True
        for _ in range(first.n - 1):
            city = second.neighbour(city, side)
            if not self.taken[city]:
                self.order.push_back(city)


cdef int direction(Tour first, Tour second) noexcept nogil:
    """Return the side towards which the second tour follows more of the first one's arcs.

    With symmetric costs the direction in which a tour is stored is an accident.
    """
    cdef int city, following, votes = 0
    for city in range(first.n if first.costs.symmetric else 0):
        following = first.after(city)
        votes += (second.after(city) == following) - (second.before(city) == following)
    return -1 if votes < 0 else 1
