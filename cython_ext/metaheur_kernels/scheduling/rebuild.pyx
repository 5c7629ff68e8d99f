"""Build routes: choose stops to take out, put them back, or try every order of a few."""
cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport nth_element
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, cost_t, read_ints
from metaheur_kernels.clock cimport Clock
from metaheur_kernels.rng cimport Rng
from metaheur_kernels.scheduling.route cimport Route, RouteOperator
from metaheur_kernels.scheduling.rules cimport Rules, Summary, clash, tick_t

# An insertion overlooks each place with this probability (Christiaens and Vanden Berghe, 2020).
cdef double BLINK = 0.03
MOST_TRIED_STOPS = 10


def strings(Route route not None, Rng rng not None, count, longest):
    """Return up to `count` stops, in strings of up to `longest` that are near in space and time."""
    cdef vector[int] chosen
    check_range("count", count, 1, 2**31 - 1)
    check_range("longest", longest, 1, 2**31 - 1)
    route.check_idle()
    if route.last() > 0:
        _choose_strings(route, rng, min(count, route.last()), 1 + rng.below(longest), chosen)
    return list(dict.fromkeys(chosen))


cdef void _choose_strings(
    Route route, Rng rng, size_t count, int longest, vector[int]& chosen
) noexcept nogil:
    cdef int city = route.order[route.trouble_spot(rng)], length, first, place
    cdef vector[pair[cost_t, int]] near = _nearest(route, city, count)
    while chosen.size() < count:
        length = min(1 + rng.below(longest), <int>(count - chosen.size()))
        first = route.visits[city].place - rng.below(length)
        for place in range(max(1, first), min(route.last() + 1, first + length)):
            chosen.push_back(route.order[place])
        city = near[rng.below(near.size())].second


cdef vector[pair[cost_t, int]] _nearest(Route route, int seed, size_t count) noexcept nogil:
    """Return the stops nearest to one, of those that the windows allow on either side of it."""
    cdef vector[pair[cost_t, int]] near
    cdef Summary* alone = route.rules.alone.data()
    cdef int place, city
    cdef cost_t cost
    for place in range(1, route.last() + 1):
        city = route.order[place]
        if city == seed or not (
            clash(alone[city], alone[seed], 1) or clash(alone[city], alone[seed], -1)
        ):
            cost = min(route.rules.costs.arc(seed, city), route.rules.costs.arc(city, seed))
            near.push_back(pair[cost_t, int](cost, city))
    if count < near.size():
        nth_element(near.begin(), near.begin() + count, near.end())
        near.resize(count)
    return near


@cython.final
cdef class Reinsertion(RouteOperator):
    """Take stops out, and put each back, in random order, where it adds least to the cost."""

    cdef Rng rng
    cdef vector[int] removed, stack
    cdef vector[long long] seen
    cdef long long stamp

    def __cinit__(self, Rules rules, Clock clock, Rng rng not None):
        self.rng = rng
        self.seen.resize(rules.n)

    def __call__(self, Route route not None, removed):
        self.check(route)
        read_ints(removed, self.removed, 0, self.rules.n, "the removed stops")
        self.run(route)

    cdef void apply(self, Route route) noexcept nogil:
        cdef vector[int] whole = route.order
        cdef int index
        route.take_out(self.removed)
        while not route.missing.empty():
            if self.clock.expired():
                route.replace(whole)
                return
            index = self.rng.below(route.missing.size())
            route.put_in(index, self.best_place(route, route.missing[index]))

    cdef int best_place(self, Route route, int city) noexcept nogil:
        """Return the place after which to insert a city."""
        cdef int place, best_place = -1
        cdef double best = INFINITY, value
        cdef Summary until
        cdef cost_t change
        cdef tick_t warp = 0
        for place in range(self.limit(route, city, -1), self.limit(route, city, 1)):
            change = (
                self.rules.costs.arc(route.order[place], city) - route.arc_at(place, 1)
                + self.rules.costs.arc(city, route.order[place + 1])
            )
            if change >= best:
                continue
            if self.rules.timed:
                until = self.rules.join(route.rest(place, -1), self.rules.alone[city])
                warp = self.rules.join(until, route.rest(place + 1, 1)).warp
            value = route.change(change, warp)
            if value < best and (best_place < 0 or self.rng.unit() >= BLINK):
                best, best_place = value, place
        return best_place

    cdef int limit(self, Route route, int city, int side) noexcept nogil:
        """Return the nearest place of a stop that must lie towards `side` of a city."""
        cdef int found = route.last() + 1 if side > 0 else 0, other, place
        cdef vector[int]* others
        cdef size_t i
        while 0 < found - side <= route.last():
            if (self.rules.rank[route.order[found - side]] - self.rules.rank[city]) * side <= 0:
                break
            found -= side
        # A chain of precedences may lead through stops that are taken out too.
        self.stamp += 1
        self.stack.assign(1, city)
        while not self.stack.empty():
            others = self.rules.beyond(self.stack.back(), side)
            self.stack.pop_back()
            for i in range(others.size()):
                other = others[0][i]
                place = route.visits[other].place
                if place >= 0:
                    found = min(found, place) if side > 0 else max(found, place)
                elif self.seen[other] != self.stamp:
                    self.seen[other] = self.stamp
                    self.stack.push_back(other)
        return found


@cython.final
cdef class Enumeration(RouteOperator):
    """Make a route of up to `MOST_TRIED_STOPS` the best there is, by branch and bound.

    If no route is on time, that is the least late.
    """

    cdef vector[int] order, best_order
    cdef vector[cost_t] cheapest     # For each city, of the arcs into it.
    cdef vector[unsigned] required   # For each city, a bit for each that must precede it.
    cdef double best, warp_price

    def __cinit__(self, Rules rules, Clock clock):
        cdef int a, b
        check_range("the number of stops", rules.n - 1, 0, MOST_TRIED_STOPS)
        self.order.assign(rules.n + 1, rules.depot)
        self.required.resize(rules.n)
        for b in range(rules.n):
            arcs = [rules.costs.arc(a, b) for a in range(rules.n) if a != b]
            self.cheapest.push_back(min(arcs, default=0))
            for a in range(rules.n):
                if rules.rank[a] < rules.rank[b] and a != rules.depot:
                    self.required[b] |= 1u << a
            for a in rules.predecessors[b]:
                self.required[b] |= 1u << a

    cdef void apply(self, Route route) noexcept nogil:
        cdef cost_t bound = -self.rules.costs.offset, arc
        for arc in self.cheapest:
            bound += arc
        self.best, self.best_order = route.score(), route.order
        self.warp_price = route.warp_price
        self.extend(route.rest(0, -1), 1, 0, bound)
        route.replace(self.best_order)

    cdef void extend(self, Summary path, int place, unsigned visited, cost_t bound) noexcept nogil:
        """Try each way on from a path. `bound` counts the cheapest arc into each city left."""
        cdef double score = bound + (path.warp > 0) * self.rules.costs.penalty
        cdef int city
        score += self.warp_price * path.warp
        if score >= self.best:
            return
        if place > self.rules.n:
            self.best, self.best_order = score, self.order
            return
        for city in range(self.rules.n):
            if (city == self.rules.depot) != (place == self.rules.n) or visited >> city & 1:
                continue
            if city == self.rules.depot or self.required[city] & ~visited == 0:
                self.order[place] = city
                self.extend(
                    self.rules.join(path, self.rules.alone[city]), place + 1, visited | 1u << city,
                    bound + self.rules.costs.arc(path.last, city) - self.cheapest[city],
                )
