"""A route that knows, at each stop, how early it can leave and how late it may come."""
cimport cython
from libcpp.algorithm cimport reverse as reverse_range, rotate

from metaheur_kernels.arrays cimport int_array, read_permutation

import functools

# The cause of a delay is mostly within this many stops before it.
cdef int LEAD_IN = 200
cdef unsigned char ALL_MOVES = 255
cdef object UNFILLED = object()


@cython.final
cdef class Route(Lockable):
    """A solution with time windows and precedence. `cycle` is an order of all the rules' cities.

    Its `cost` is its length if it is `feasible`, and otherwise above that of any route that is.
    In that, lateness counts `weight` times as much as travel.
    With `in_order`, each city is put off until those that must precede it have come.
    """

    def __cinit__(self, Rules rules not None, cycle, *, bint in_order=False, double weight=100):
        cdef vector[int] order
        cdef int place = 0
        if not 0 < weight <= 1e6:
            raise ValueError(f"weight must be above 0 and at most a million, not {weight}")
        self.rules, self.warp_price = rules, weight * rules.units_per_tick
        if cycle is UNFILLED:
            return
        read_permutation(cycle, order, rules.n)
        while order[place] != rules.depot:
            place += 1
        rotate(order.begin(), order.begin() + place, order.end())
        order.push_back(rules.depot)
        if in_order:
            rules.put_in_order(order)
        _fill(self, order)

    def __reduce__(self):
        weight = self.warp_price / self.rules.units_per_tick
        return functools.partial(Route, weight=weight), (self.rules, self.to_array())

    def __repr__(self):
        return f"<Route of {self.rules.costs.metric.n} stops, cost {self.cost}>"

    cdef double score(self) noexcept nogil:
        cdef cost_t penalties = ((self.warp > 0) + (not self.ordered)) * self.rules.costs.penalty
        return self.units - self.rules.costs.offset + penalties + self.warp_price * self.warp

    cdef void refresh(self, int low, int high) noexcept nogil:
        cdef int place, city, following
        cdef Visit* visit
        for place in range(low - 1, high + 1):
            city, following = self.order[place], self.order[place + 1]
            visit = &self.visits[city]
            visit.place = place
            if visit.next != following:
                self.units -= visit.cost
                visit.next, visit.cost = following, self.rules.costs.arc(city, following)
                self.units += visit.cost
                if self.rules.timed:
                    visit.travel = self.rules.travel(city, following)
                self.awake[city] = self.awake[following] = ALL_MOVES
        if self.rules.timed:
            self.refresh_times(low, high)

    cdef void refresh_times(self, int low, int high) noexcept nogil:
        # Each pass ends where a wait, or a window that closes early, has absorbed the change.
        cdef Visit* visit = &self.visits[self.order[low - 1]]
        cdef Summary* window
        cdef tick_t time = visit.departure, warp = visit.warp_until
        cdef int place
        for place in range(low, self.last() + 1):
            time += visit.travel
            visit, window = &self.visits[self.order[place]], &self.rules.alone[self.order[place]]
            warp += max(time - window.latest, <tick_t>0)
            time = min(max(time, window.earliest), window.latest) + window.duration
            if place > high and time == visit.departure and warp == visit.warp_until:
                break
            visit.departure, visit.warp_until = time, warp
        visit = &self.visits[self.order[high + 1]]
        time, warp = visit.latest, visit.warp_from
        for place in range(high, 0, -1):
            visit, window = &self.visits[self.order[place]], &self.rules.alone[self.order[place]]
            time -= visit.travel + window.duration
            warp += max(window.earliest - time, <tick_t>0)
            time = min(max(time, window.earliest), window.latest)
            if place < low - 1 and time == visit.latest and warp == visit.warp_from:
                break
            visit.latest, visit.warp_from = time, warp
        self.warp = self.rules.join(self.rest(0, -1), self.rest(1, 1)).warp

    cdef void replace(self, const vector[int]& order) noexcept nogil:
        cdef int low = 1, high = self.rules.n - 1
        if self.missing.empty():
            while low <= high and self.order[low] == order[low]:
                low += 1
            while low <= high and self.order[high] == order[high]:
                high -= 1
        self.missing.clear()
        self.order = order
        self.refresh(low, high)

    cdef void exchange(self, int first, int middle, int last) noexcept nogil:
        cdef vector[int].iterator begin = self.order.begin()
        rotate(begin + first, begin + middle, begin + last + 1)
        self.refresh(first, last)

    cdef void reverse(self, int first, int last) noexcept nogil:
        reverse_range(self.order.begin() + first, self.order.begin() + last + 1)
        self.refresh(first, last)

    cdef void take_out(self, const vector[int]& cities) noexcept nogil:
        cdef int low = self.last() + 1, kept, place
        cdef Visit* visit
        cdef size_t i
        for i in range(cities.size()):
            visit = &self.visits[cities[i]]
            if visit.place > 0:
                low = min(low, visit.place)
                self.units -= visit.cost
                visit.place, visit.next, visit.cost = -1, -1, 0
                self.missing.push_back(cities[i])
        kept = low
        for place in range(low, self.last() + 2):
            if self.visits[self.order[place]].place >= 0:
                self.order[kept] = self.order[place]
                kept += 1
        self.order.resize(kept)
        self.refresh(low, self.last())

    cdef void put_in(self, int index, int place) noexcept nogil:
        cdef int later
        self.order.insert(self.order.begin() + place + 1, self.missing[index])
        self.missing[index] = self.missing.back()
        self.missing.pop_back()
        for later in range(place + 2, self.last() + 1):
            self.visits[self.order[later]].place = later
        self.refresh(place + 1, place + 1)

    cdef void put_in_order(self) noexcept nogil:
        if not self.ordered:
            self.rules.put_in_order(self.order)
            self.refresh(1, self.last())
            self.ordered = True

    cdef int trouble_spot(self, Rng rng) noexcept nogil:
        if self.warp == 0 or rng.below(4) == 0:
            return 1 + rng.below(self.last())
        cdef tick_t share = <tick_t>(rng.unit() * self.warp)
        cdef int place = 1
        while place < self.last() and self.visits[self.order[place]].warp_until <= share:
            place += 1
        return max(1, place - rng.below(1 + rng.below(min(LEAD_IN, place))))

    @property
    def cost(self):
        """The length, with a penalty for lateness and for each other broken constraint."""
        self.check_idle()
        if self.warp == 0 and self.ordered:
            return self.rules.costs.to_distance(self.units - self.rules.costs.offset)
        return self.score() / self.rules.costs.scale

    @property
    def violation(self):
        """Its lateness, as a distance, plus 1 for each other broken constraint."""
        self.check_idle()
        cdef cost_t broken = self.rules.costs.broken(self.units) + (not self.ordered)
        return broken + self.warp / self.rules.ticks_per_distance

    @property
    def feasible(self):
        """Whether `violation` is 0."""
        return self.violation == 0

    def to_array(self):
        """Return the cities in order, from the depot."""
        self.check_idle()
        return int_array(self.order)[:self.last() + 1]

    def distance(self, Route other not None):
        """Return how many of its arcs the other route lacks."""
        cdef int city, count = 0
        _check_alike(self, other)
        for city in range(self.rules.n):
            count += self.visits[city].next != other.visits[city].next
        return count

    cpdef Route copy(self):
        """Return an independent route in the same state, committed."""
        self.check_idle()
        cdef Route twin = Route(self.rules, UNFILLED)
        twin.order, twin.visits, twin.awake = self.order, self.visits, self.awake
        twin.units, twin.warp, twin.ordered = self.units, self.warp, self.ordered
        twin.warp_price = self.warp_price
        twin.commit()
        return twin

    def snapshot(self):
        """Remember the present state."""
        return self.copy()

    def restore(self, Route state not None):
        """Take on the state of a snapshot, or of another route."""
        _check_alike(self, state)
        self.replace(state.order)
        self.ordered = state.ordered

    def commit(self):
        """Make the present state the one that `rollback` returns to."""
        self.check_idle()
        self.committed_order, self.committed_awake = self.order, self.awake
        self.committed_ordered = self.ordered

    def rollback(self):
        """Undo every change since the last `commit`."""
        self.check_idle()
        self.replace(self.committed_order)
        self.awake, self.ordered = self.committed_awake, self.committed_ordered


cdef int _fill(Route route, const vector[int]& order) except -1:
    cdef Rules rules = route.rules
    route.order = order
    route.visits.assign(rules.n, Visit(0, -1, 0, 0, 0, 0, 0, 0))
    route.visits[rules.depot].latest = rules.alone[rules.depot].latest
    route.awake.resize(rules.n)
    route.ordered = rules.in_order(order)
    route.refresh(1, route.last())
    route.commit()
    return 0


cdef int _check_alike(Route first, Route second) except -1:
    if first.rules is not second.rules:
        raise ValueError("the routes belong to different problems")
    first.check_idle()
    return second.check_idle()


cdef class RouteOperator(Lockable):
    """A compiled operator: call it with a route, which it changes in place."""

    def __cinit__(self, Rules rules not None, Clock clock not None, *_args, **_options):
        self.rules, self.clock = rules, clock

    cdef void apply(self, Route route) noexcept nogil:
        pass

    def __call__(self, Route route not None):
        self.check(route)
        self.run(route)

    cdef int check(self, Route route) except -1:
        if route.rules is not self.rules:
            raise ValueError("the route belongs to another problem than the operator")
        self.check_idle()
        return route.check_idle()

    cdef int run(self, Route route) except -1:
        self.busy = route.busy = True  # By hand, for speed, as in `Operator`.
        with nogil:
            route.put_in_order()
            self.apply(route)
        self.busy = route.busy = False
        return self.clock.check()
