"""The vehicle routing problem."""

import collections
import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

import metaheur as mh
from metaheur.errors import unknown_name
from metaheur.tsp import read_stops
from metaheur_kernels.fleets.fleet import Fleet
from metaheur_kernels.fleets.plan import Plan, PlanState
from metaheur_kernels.geometry.metric import Metric
from metaheur_vrp import _compiling, _diagnosis
from metaheur_vrp._places import Places, placed, plain, travel_times, warn_of_columns
from metaheur_vrp._routes import Route
from metaheur_vrp._stops import Stops, capacities
from metaheur_vrp._times import Times
from metaheur_vrp._values import amounts, listed, ordinal, tidy
from metaheur_vrp.vehicle import Vehicle

Routes = list[tuple[int, list[int]]]
_PLACE_OPTIONS = ("labels", "columns", "metric")
# How long an impossible problem is searched: in any case, and for each place.
_BRIEF_SECONDS, _SECONDS_A_PLACE = 0.1, 0.001


class VRP(mh.Problem):
    """Serve stops with a fleet, at least cost. Make one with `from_matrix` or `from_coords`.

    A solution lists `(vehicle, stops)` for each route that is driven: a position in `vehicles`,
    and positions of places, without the depots. A depot is any place where a vehicle starts or
    ends. The cost is that of the routes, plus the prizes of the stops that are left out.

    What concerns stops is one value for all, one for each place, or a dict by position or label.
    `None` is no rule.

    Args:
        places: The places and their distances.
        vehicles: The fleet.
        durations: A matrix of travel times. Without it or `speed`, a distance is a time.
        speed: Units of distance an hour, which makes times minutes.
        demand: What a stop gets, in one part or several.
        windows: When its service may start: a pair (earliest, latest), or a list of pairs.
        service: How long that takes.
        prizes: What it costs to leave a stop out. One without a prize must be served.
        pairs: A list of (pickup, delivery). One vehicle takes the pickup's demand to the delivery.
        backhauls: The stops whose demand is collected, after all of a route's deliveries.
            No route has only backhauls.
        skills: What a vehicle needs to serve a stop.
        minimize: "total" sums the costs of the routes, and "longest" takes the greatest.
        name: What results call the problem.
    """

    type_name = "vrp"
    solution_name = "plan"

    def __init__(
        self,
        places: mh.TSP,
        vehicles: Iterable[Vehicle],
        *,
        durations: Any = None,
        speed: Any = None,
        demand: Any = None,
        windows: Any = None,
        service: Any = None,
        prizes: Any = None,
        pairs: Any = None,
        backhauls: Any = None,
        skills: Any = None,
        minimize: Literal["total", "longest"] = "total",
        name: str = "",
    ) -> None:
        if minimize not in ("total", "longest"):
            raise unknown_name("value of minimize", minimize, ("total", "longest"))
        self.name, self.minimize, self.places = name, minimize, plain(places, "distance")
        self.labels: Sequence[Any] = places.labels
        #: How the input was understood.
        self.reading: Any = places.reading
        #: The fleet, with its depots by position.
        self.vehicles = placed(vehicles, places)
        ends = (place for each in self.vehicles for place in (each.start, each.end))
        self.depots = frozenset(int(place) for place in ends if place is not None)
        #: The places that are no depots.
        self.customers = [place for place in range(places.n) if place not in self.depots]
        where = Places(places, self.depots)
        parts = max(len(amounts(each.capacity, "a capacity")) for each in self.vehicles)
        self.stops = Stops.of(
            where,
            parts,
            demand=demand,
            prizes=prizes,
            pairs=pairs,
            backhauls=backhauls,
            skills=skills,
        )
        if any(self.stops.prizes) or any(v.fixed_cost or v.unit_cost != 1 for v in self.vehicles):
            self.reading = self.reading._replace(unit="")  # The cost is not a distance.
        self.capacities = capacities(self.vehicles, self.stops.demand.shape[1])
        travel = places if durations is None else travel_times(durations, places, speed)
        self.durations: Metric | None = None if durations is None else travel.metric
        rules = [durations, speed, windows, service]
        rules += (rule for each in self.vehicles for rule in (each.shift, each.max_duration))
        self.times: Times | None = None
        if any(rule is not None for rule in rules):
            unit = travel.reading.unit
            self.times = Times.of(where, self.vehicles, windows, service, unit, speed)

    @classmethod
    def from_matrix(cls, distances: Any, vehicles: Iterable[Vehicle], **options: Any) -> Self:
        """Return the problem on a matrix, in any form that `TSP.from_matrix` takes.

        `inf` forbids an arc, and `labels` names the places. For the other options, see `VRP`.
        """
        of_places = {key: options.pop(key) for key in _PLACE_OPTIONS if key in options}
        return cls(mh.TSP.from_matrix(distances, **of_places), vehicles, **_known(options))

    @classmethod
    def from_coords(cls, places: Any, vehicles: Iterable[Vehicle], **options: Any) -> Self:
        """Return the problem on points, in any form that `TSP.from_coords` takes.

        `metric`, `labels` and `columns` are as there. For the other options, see `VRP`.
        """
        of_places = {key: options.pop(key) for key in _PLACE_OPTIONS if key in options}
        points, table = read_stops(places, read=mh.TSP.from_coords, **of_places)
        problem = cls(points, vehicles, **_known(options))
        warn_of_columns(table, options, problem.depots)
        return problem

    def __repr__(self) -> str:
        counts = [each.count for each in self.vehicles]
        count = "any number of" if None in counts else sum(filter(None, counts))
        name = f"{self.name}, " if self.name else ""
        return f"<VRP {name}{len(self.customers)} stops, {count} vehicle{'s' * (count != 1)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "fleet"}

    @property
    def size(self) -> int:
        """The number of places, depots included."""
        return self.places.n

    @property
    def has_windows(self) -> bool:
        """Whether any stop has a window."""
        return self.times is not None and not all(map(self.times.is_always_open, self.customers))

    @cached_property
    def fleet(self) -> Fleet:
        """What the kernels search on."""
        return _compiling.compiled(self)

    @property
    def defaults(self) -> Mapping[str, Any]:
        return {
            "method": "sisr",
            "constructor": "route-insertion",
            "destroy": "route-strings",
            "repair": "route-insertion",
            "perturbation": "rebuild",
            "local_search": "rebuild-descent",
            "vnd": ["rebuild-descent"],
            "neighbourhood": "rebuild",
            "crossover": "route-exchange",
        }

    def identity(self) -> Any:
        stops, times, metric = self.stops, self.times, self.places.metric
        ends = [(v.count, v.start, v.end, v.max_distance) for v in self.vehicles]
        costs = [(v.fixed_cost, v.unit_cost) for v in self.vehicles]
        able = [[needs.issubset(v.skills) for v in self.vehicles] for needs in stops.skills]
        return (
            (metric.name, metric.data, self.durations and self.durations.data, self.minimize),
            (ends, costs, self.capacities, np.array(able)),
            (stops.demand, stops.prizes, stops.pairs, sorted(stops.backhauls)),
            times
            and (times.timing.pace, times.windows, times.service, [*map(tuple, times.shifts)]),
        )

    def is_own_solution(self, solution: Any) -> bool:
        return getattr(solution, "fleet", None) is self.fleet

    def solution(self, values: Any) -> Plan:
        """Return the plan for pairs of `(vehicle, stops)`. It may break rules.

        Routes beyond a vehicle's count have nobody to drive them, so their stops are left out.
        """
        routes, used = [], collections.Counter[int]()
        for kind, stops in self._checked(values):
            used[kind] += bool(stops)
            if (count := self.vehicles[kind].count) is None or used[kind] <= count:
                routes.append((kind, stops))
        return Plan(self.fleet, routes)

    def decode(self, solution: Plan) -> Routes:
        return solution.to_list()

    def recompute(self, solution: Plan | PlanState) -> float:
        return solution.copy().cost  # A copy is worked out afresh from the stops.

    def distance(self, first: Plan, second: Plan) -> int:
        """Return how many stops have another successor in one plan than in the other."""
        return first.distance(second)

    def routes(self, values: Any) -> list[Route]:
        """Return each route with its `name`, `distance`, `cost`, `loads` and `schedule`."""
        routes, used = [], collections.Counter[int]()
        for position, (kind, stops) in enumerate(self._checked(values), 1):
            if not stops:  # It keeps its number, as in a .sol file.
                continue
            vehicle = self.vehicles[kind]
            used[kind] += 1
            name = f"route {position}" + f" ({ordinal(kind)} kind)" * self._is_mixed
            if vehicle.name:
                name = vehicle.name + f" {used[kind]}" * (vehicle.count != 1)
            routes.append(Route(self, kind, stops, name))
        return routes

    def left_out(self, values: Any) -> list[int]:
        """Return the stops that a plan does not serve."""
        served = {stop for _, stops in values for stop in stops}
        return [stop for stop in self.customers if stop not in served]

    def evaluate(self, values: Any) -> float:
        """Return a plan's cost. Raises InfeasibleError, which names each rule that it breaks."""
        plan, prizes = self._checked(values), self.stops.prizes
        routes, left_out = self.routes(plan), self.left_out(plan)
        costs = [route.cost for route in routes]
        driving = max(costs, default=0) if self.minimize == "longest" else math.fsum(costs)
        cost = tidy(driving + math.fsum(prizes[stop] or 0 for stop in left_out))
        faults = self._overuse(plan)
        if missing := [self.labels[stop] for stop in left_out if prizes[stop] is None]:
            faults.append(f"no route serves {listed(missing)}")
        faults += (f"{route.name} {fault}" for route in routes for fault in route.faults())
        if faults:
            raise mh.InfeasibleError("; ".join(faults), cost=cost)
        return cost

    def why_infeasible(self) -> str | None:
        return _diagnosis.why_infeasible(self)

    def during_search(self, search: mh.Search, executor: Any) -> AbstractContextManager[object]:
        """Where no plan can exist, search only briefly, for a partial one."""
        usual = super().during_search(search, executor)
        if self.why_infeasible() is None:
            return usual
        return search.stage(_BRIEF_SECONDS + _SECONDS_A_PLACE * self.size)

    def vehicle_name(self, vehicle: int) -> str:
        """Return what messages call the `Vehicle` at this position."""
        usual = f"the {ordinal(vehicle)} kind of" if self._is_mixed else "the"
        return self.vehicles[vehicle].name or f"{usual} vehicle"

    @cached_property
    def _is_mixed(self) -> bool:
        return any(each.count != 0 for each in self.vehicles[1:])

    def _overuse(self, routes: Routes) -> list[str]:
        used = collections.Counter(kind for kind, stops in routes if stops)
        return [
            f"{self.vehicle_name(kind)} has {used[kind]} routes, and a count of {each.count}"
            for kind, each in enumerate(self.vehicles)
            if each.count is not None and used[kind] > each.count
        ]

    def _checked(self, values: Any) -> Routes:
        """Return the routes as lists, if the values are a plan for this problem at all."""
        try:
            routes = [(operator.index(kind), [*map(operator.index, s)]) for kind, s in values]
        except (TypeError, ValueError):
            raise mh.InputError("a plan is a list of (vehicle, stops), by position") from None
        seen = set()
        for kind, stops in routes:
            if not 0 <= kind < len(self.vehicles):
                raise mh.InputError(f"vehicle {kind} is outside 0 to {len(self.vehicles) - 1}")
            for stop in stops:
                if not 0 <= stop < self.size:
                    raise mh.InputError(f"stop {stop} is outside 0 to {self.size - 1}")
                if stop in self.depots:
                    raise mh.InputError(f"{self.labels[stop]} is a depot; a route lists only stops")
                if stop in seen:
                    raise mh.InputError(f"{self.labels[stop]} is visited twice")
                seen.add(stop)
        return routes


def _known(options: dict[str, Any]) -> dict[str, Any]:
    known = [*(VRP.__init__.__kwdefaults__ or ()), *_PLACE_OPTIONS]
    for key in options.keys() - known:
        raise unknown_name("option of a VRP", key, known)
    return options
