"""The solution of a vehicle routing problem."""
cimport cython
from libcpp.vector cimport vector

from metaheur_kernels.arrays cimport check_range, read_ints
from metaheur_kernels.fleets._draft cimport Draft
from metaheur_kernels.fleets.fleet cimport DEPOT, Fleet, Route, length, stops_of


@cython.final
cdef class PlanState:
    """A remembered state of a plan."""

    def __cinit__(self, Fleet fleet not None):
        self.fleet = fleet

    def __reduce__(self):
        return Plan.snapshot, (self.copy(),)

    cdef void record(self, Draft plan) noexcept nogil:
        cdef size_t index
        self.vehicles.resize(plan.routes.size())
        self.stops.resize(plan.routes.size())
        for index in range(plan.routes.size()):
            self.vehicles[index] = plan.routes[index].vehicle
            self.stops[index] = plan.routes[index].stops
        self.cost, self.value, self.violation = plan.ranked(), plan.value(), plan.faults()

    def copy(self):
        """Return a plan in this state."""
        cdef Plan plan = Plan(self.fleet)
        plan.load(self)
        plan.commit()
        return plan

    def snapshot(self):
        """Return the same state, which stays as it is if a kernel records another in this one."""
        cdef PlanState state = PlanState(self.fleet)
        state.cost, state.value, state.violation = self.cost, self.value, self.violation
        state.vehicles, state.stops = self.vehicles, self.stops
        return state


@cython.final
cdef class Plan(Draft):
    """`Plan(fleet, routes)` gives vehicles their stops, as pairs `(vehicle, stops)`.

    Stops may be left out, and routes may break rules. Both count in `violation`.
    """

    def __cinit__(self, Fleet fleet not None, routes=()):
        cdef vector[int] stops
        cdef int index, stop
        for vehicle, given in routes:
            check_range("a vehicle", vehicle, 0, <int>fleet.vehicles.size() - 1)
            read_ints(given, stops, 0, fleet.n, "a route")
            if stops.empty():
                continue
            if not self.has_spare(vehicle):
                raise ValueError(f"vehicle {vehicle} has more routes than its count")
            index = self.open(vehicle)
            for stop in stops:
                if self.serves(stop) or fleet.stops[stop].role == DEPOT:
                    raise ValueError(f"place {stop} is a depot, or is visited twice")
                self.spots[stop].route = index
                self.routes[index].stops.insert(self.routes[index].stops.end() - 1, stop)
            self.settle(index, vehicle)
        self.missing = fleet.customers
        self.tally()
        self.keep()
        self.recount()
        self.committed = self.snapshot()

    def __reduce__(self):
        return Plan, (self.fleet, self.to_list())

    @property
    def cost(self):
        """The value to minimise. An infeasible plan's is above that of every feasible one."""
        self.check_idle()
        return self.ranked()

    @property
    def violation(self):
        """How many required stops are left out, and routes break a rule, with their stops."""
        self.check_idle()
        return self.faults()

    def to_list(self):
        """Return `(vehicle, stops)` for each route that is driven, in a fixed order."""
        self.check_idle()
        cdef size_t index
        return sorted([
            (self.routes[index].vehicle, stops_of(&self.routes[index]))
            for index in range(self.routes.size())
            if length(&self.routes[index])
        ])

    def assign(self, routes):
        """Take on these pairs of `(vehicle, stops)`. `rollback` undoes that."""
        self.restore(Plan(self.fleet, routes))

    def copy(self):
        """Return an independent plan in the same state, committed."""
        cdef Plan plan = self.snapshot().copy()
        plan.searched = self.searched
        return plan

    def snapshot(self):
        """Remember the present state."""
        cdef PlanState state = PlanState(self.fleet)
        self.check_idle()
        state.record(self)
        return state

    def commit(self):
        """Make the present state the one that `rollback` returns to."""
        self.check_idle()
        self.committed.record(self)

    def rollback(self):
        """Undo every change since the last `commit`."""
        self.restore(self.committed)

    def restore(self, state):
        """Take on the state of a snapshot, or of another plan."""
        self.check_idle()
        self.load(self.state_of(state))

    def distance(self, other):
        """Return how many stops have another successor in the other plan."""
        cdef Plan second = self.state_of(other).copy()
        self.check_idle()
        return sum([self.successor(a) != second.successor(a) for a in self.fleet.customers])

    cdef PlanState state_of(self, other):
        cdef PlanState state = other.snapshot() if isinstance(other, Plan) else other
        if state is None or state.fleet is not self.fleet:
            raise ValueError("the plan belongs to another problem")
        return state

    cdef void load(self, PlanState state) noexcept nogil:
        cdef int index, vehicle
        cdef Route* route
        while self.routes.size() < state.stops.size():
            self.add_route()
        for index in range(<int>self.routes.size()):
            if index >= <int>state.stops.size() or (
                self.routes[index].stops != state.stops[index]
                or self.routes[index].vehicle != state.vehicles[index]
            ):
                self.edit(index)
                self.vacate(index)
                self.routes[index].stops.resize(2)
        for index in self.edited:
            route, vehicle = &self.routes[index], 0
            if index < <int>state.stops.size():
                route.stops, vehicle = state.stops[index], state.vehicles[index]
            self.settle(index, vehicle)
        self.tally()
        self.keep()
        self.recount()
