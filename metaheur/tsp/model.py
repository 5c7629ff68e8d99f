"""The travelling salesman problem."""

import functools
import math
from collections.abc import Iterable, Mapping, Sequence, Sized
from functools import cached_property
from typing import Any, ClassVar, Self, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metaheur.errors import InfeasibleError, InputError
from metaheur.files._reading import Reading
from metaheur.problem import Problem
from metaheur.tables._timing import checked_unit
from metaheur.tsp import _diagnosis, places, relaxations
from metaheur.tsp._cities import Cities
from metaheur.tsp.constraints import Constraints, Order, without_return
from metaheur.tsp.scheduling import Schedule, Timetable
from metaheur_kernels.arrays import permutation
from metaheur_kernels.construction.forbidden import avoid_forbidden
from metaheur_kernels.costs import Costs
from metaheur_kernels.geometry.metric import Metric
from metaheur_kernels.tour import Tour

_UNITS = {"great-circle": "km", "geo": "km", "geom": "m"}


class TSP(Problem):
    """Find the cheapest route through all cities. Make one with `from_coords` or `from_matrix`.

    Cities in `start`, `end`, `depot`, `fixed_edges` and `backhauls` are given by 0-based
    position if they are integers, and by label if they are text.

    A route is closed unless `closed` is False or `end` differs from `start`. With `backhauls`
    it leaves the `depot` (by default `start`, or else the first city) and visits those last.

    `windows` gives each stop (earliest, latest) or None, `service` the time spent there, and
    `before` lists pairs of which the first must be visited first; see `ScheduledTSP`. A distance
    is a time, unless `speed`, in units of distance an hour, turns it into minutes. `unit` names
    that of the costs, such as "s" or "km", so that times in other units can be converted.
    """

    type_name = "tsp"
    solution_name = "route"
    _scheduled: ClassVar[type["TSP"]]  # ScheduledTSP, which sets this.
    _inputs: ClassVar[Any]  # The module that reads for the factories, which the package sets.
    #: From `from_graph` with `stops`: the roads between them.
    roads: Any = None

    def __init__(
        self,
        metric: Metric,
        *,
        labels: Iterable[Any] | None = None,
        start: int | str | None = None,
        end: int | str | None = None,
        closed: bool | None = None,
        fixed_edges: Iterable[tuple[int | str, int | str]] = (),
        backhauls: Iterable[int | str] = (),
        depot: int | str | None = None,
        windows: Any = None,
        service: Any = None,
        before: Iterable[tuple[int | str, int | str]] | None = None,
        speed: float | str | None = None,
        unit: str | None = None,
        name: str = "",
    ) -> None:
        if _is_scheduled(windows, before):
            raise InputError(
                f"for windows or before, {type(self).__name__} must extend ScheduledTSP"
            )
        self.name = name
        self.metric = metric
        #: How the input was understood.
        self.reading = _reading_of(metric, unit)
        #: The number of cities.
        self.n = metric.n
        self.symmetric = metric.symmetric
        self.labels: Sequence[Any] = range(self.n) if labels is None else list(labels)
        #: Whether the input had labels of its own. If not, they are the positions.
        self.labelled = labels is not None
        if len(self.labels) != self.n:
            raise InputError(f"there are {len(self.labels)} labels for {self.n} cities")
        self.constraints: Constraints = Cities(self.labels).constraints(
            self.symmetric, closed, start, end, depot, fixed_edges, backhauls
        )
        #: What the kernels search on.
        self.costs: Costs = self.constraints.costs(metric)
        timed = service is not None or speed is not None
        #: The stops' times, or None if the problem has none.
        self.timetable = Timetable.of(self, None, service, speed) if timed else None

    def __new__(cls, *_arguments: Any, **options: Any) -> Any:
        scheduled = cls is TSP and _is_scheduled(options.get("windows"), options.get("before"))
        return super().__new__(TSP._scheduled if scheduled else cls)

    functools.update_wrapper(__new__, __init__, assigned=())  # The class has that signature.

    @classmethod
    def from_coords(cls, coords: Any, metric: str | None = None, **options: Any) -> Self:
        """Return the problem on points of shape (n, 2) or (n, 3). For `options`, see `TSP`.

        The points may be a list, an array, a mapping from name to point, or a table: a DataFrame,
        a mapping of columns or a list of records, of which `columns=` chooses the columns.
        The metrics "euclidean" (the default), "manhattan", "chebyshev" and "great-circle" are not
        rounded. The last takes latitude and then longitude, and is the default for columns
        with those names. TSPLIB's metrics go by their own names, such as "EUC_2D", and
        "dimacs" is Euclidean, cut after one decimal.
        """
        return cast(Self, cls._inputs.of_stops(cls, coords, options | {"metric": metric}))

    @classmethod
    def from_matrix(cls, matrix: Any, **options: Any) -> Self:
        """Return the problem in which going from i to j costs `matrix[i][j]`.

        Symmetry is detected, the diagonal is ignored, and `inf` forbids an arc. So does None.
        A DataFrame keeps its labels. It may also be a triangle, a table of arcs, a mapping
        `{a: {b: cost}}` or `{(a, b): cost}`, a vector from `pdist` or a sparse matrix.
        For `options`, see `TSP`.
        """
        return cast(Self, cls._inputs.of_costs(cls, matrix, options))

    @classmethod
    def from_table(cls, source: Any, **options: Any) -> Self:
        """Return the problem in a DataFrame or a mapping, whose layout is found as a file's is.

        The options are those of `load`. `problem.reading` tells what was found.
        """
        return cast(Self, cls._inputs.of_table(cls, source, options))

    @classmethod
    def from_graph(
        cls, graph: Any, weight: str | None = "weight", *, stops: Any = None, **options: Any
    ) -> Self:
        """Return the problem on a networkx graph, whose edges cost their attribute `weight`.

        The route visits every node once, along edges. With `stops` it visits only those nodes,
        by shortest paths, and `result.walk` gives every node on the way. In `options`, as for
        `TSP`, a city is given by its node, even if that is an integer.
        """
        return cast(Self, cls._inputs.of_graph(cls, graph, weight, stops, options))

    @classmethod
    def from_tsplib(cls, parsed: Any, **options: Any) -> Self:
        """Return the problem that tsplib95 has loaded. For `options`, see `TSP`."""
        return cast(Self, cls._inputs.of_tsplib(cls, parsed, options))

    def __repr__(self) -> str:
        return f"<TSP {self.name + ', ' if self.name else ''}{self.n} cities, {self.metric.name}>"

    @property
    def size(self) -> int:
        """The number of cities in a `Tour`: `n`, and one more if the route is open."""
        return self.costs.n

    @property
    def closed(self) -> bool:
        """Whether the route returns to its start."""
        return self.constraints.closed

    @property
    def coords(self) -> NDArray[np.float64] | None:
        """The points, or None if the problem is a matrix."""
        return None if self.metric.name == "matrix" else self.metric.data

    @cached_property
    def quick_order(self) -> Order:
        """All `size` cities, along a space-filling curve or a nearest-neighbour tour."""
        return places.quick_order(self)

    @cached_property
    def shared_places(self) -> places.Places | None:
        """The stops by place, if many are at one place or nearly so, and otherwise None."""
        return places.find_places(self)

    @property
    def defaults(self) -> Mapping[str, Any]:
        return {
            "method": "ils",
            "constructor": "random",
            "perturbation": "double-bridge",
            "local_search": "lk",
            "crossover": "dpx",
            "move": "two-exchange",
            "candidates": "quadrant",
        }

    def position(self, city: int | str) -> int:
        """Return the position of a city that is given by position or by label."""
        return self._cities.position(city)

    def solution(self, values: ArrayLike) -> Tour:
        """Return the tour for a route: a sequence of 0-based positions, each once."""
        return Tour(self.costs, self.constraints.to_cycle(self._route(values)))

    def repaired(self, cycle: Order) -> Tour:
        """Return a tour near to `cycle`, an order of all `size` cities, that keeps constraints.

        Where few arcs are allowed, forbidden ones may remain for the search to remove.
        """
        tour = Tour(self.costs, cycle)
        if tour.feasible:
            return tour
        tour = Tour(self.costs, self.constraints.repair(cycle))
        if self.metric.forbids:
            avoid_forbidden(tour)
        return tour

    def reduced_form(self) -> places.MergedStops | None:
        # A subclass may have constraints or costs that tell the stops of a place apart.
        shared = self.shared_places if type(self) is TSP else None
        return None if shared is None else places.MergedStops(self, shared)

    def why_infeasible(self) -> str | None:
        return _diagnosis.why_infeasible(self)

    def doubt_about(self, values: ArrayLike) -> str | None:
        return _diagnosis.lost_precision(self, values)

    def is_own_solution(self, solution: Any) -> bool:
        return getattr(solution, "costs", None) is self.costs

    def cost_unit(self, best_cost: float, measured: float) -> float:
        """Return the mean edge. A matrix may have a constant in each, so there it is a limit."""
        edge = abs(best_cost) / self.size
        return edge if self.coords is not None else min(measured, edge or measured)

    def recompute(self, solution: Tour) -> float:
        if solution.costs is not self.costs:
            raise InputError("the tour belongs to another problem")
        return Tour(self.costs, solution.to_array()).cost

    def identity(self) -> Any:
        return self.metric.name, self.metric.data, self.constraints

    def distance(self, first: Tour, second: Tour) -> int:
        """Return how many edges of one tour the other lacks."""
        return first.distance(second)

    def decode(self, solution: Tour) -> list[int]:
        """Return the route that a tour stands for."""
        route: list[int] = self.constraints.to_route(solution.to_array()).tolist()
        return route

    def legs(self, values: ArrayLike) -> NDArray[np.float64]:
        """Return the distance from each city of a route to the next, the way back included."""
        return self._legs(self._route(values))

    def evaluate(self, values: ArrayLike) -> float:
        """Return the length of a route: an int if every distance is a whole number."""
        route = self._route(values)
        self.constraints.check(route, self.labels.__getitem__)
        legs = self._legs(route).tolist()
        if self.metric.forbids and math.inf in legs:
            leg = legs.index(math.inf)
            a, b = self.labels[route[leg]], self.labels[route[(leg + 1) % self.n]]
            raise InfeasibleError(f"the route takes the forbidden arc from {a} to {b}")
        if self.metric.integral:
            return sum(map(int, legs))
        try:
            return math.fsum(legs)
        except OverflowError:
            raise InputError("the route's cost is too large for a 64-bit float") from None

    def times_along(self, values: ArrayLike, leaving: float | None = None) -> Schedule | None:
        """Return a route's times, if it has any. It may be `leaving` later than it could."""
        if self.timetable is None:
            return None
        route = self._route(values)
        day = self.timetable.schedule(route, legs := self._legs(route), leaving)
        day.latest_departure = self.timetable.latest_departure(route, day, len(legs))
        return day

    def lower_bound(self, search: Any, seconds: float) -> float:
        return relaxations.lower_bound(search, seconds)

    @cached_property
    def _cities(self) -> Cities:
        """Made when first needed, as `labels` may be set anew until then."""
        return Cities(self.labels)

    def _keeps_exact_costs(self) -> bool:
        return self.metric.ceiling == math.inf  # Costs from there up have smaller stand-ins.

    def _legs(self, route: Order) -> NDArray[np.float64]:
        return self.metric.legs(np.concatenate((route, route[:1])) if self.closed else route)

    def _route(self, values: ArrayLike) -> Order:
        try:
            return permutation(without_return(values, self.n), self.n)
        except (TypeError, ValueError) as error:
            raise InputError(str(error)) from None


def _is_scheduled(windows: Any, before: Any) -> bool:
    no_pairs = before is None or (isinstance(before, Sized) and len(before) == 0)
    return windows is not None or not no_pairs


def _reading_of(metric: Metric, unit: str | None) -> Reading:
    name, unit = metric.name, checked_unit(unit) if unit else _UNITS.get(metric.name, "")
    if _UNITS.get(name, unit) != unit:
        raise InputError(f"{name} distances are in {_UNITS[name]}, not in {unit}")
    if name == "matrix":
        return Reading(name, metric.n, (), "symmetric" if metric.symmetric else "asymmetric", unit)
    return Reading("places" if name in _UNITS else "points", metric.n, (), name, unit)
