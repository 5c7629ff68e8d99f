"""Say why a problem can have no feasible plan, where that is plain."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from metaheur_kernels.geometry.metric import Metric
from metaheur_vrp._routes import Route
from metaheur_vrp._values import ROUNDING, listed

if TYPE_CHECKING:
    from metaheur_vrp.model import VRP

Reach = Callable[[Metric, int, bool], NDArray[np.float64]]
_MOST_REASONS = 10


def why_infeasible(problem: VRP) -> str | None:
    """Name the stops that no vehicle can serve, or else a shortfall. Every search asks this."""
    required = [stop for stop in problem.customers if problem.stops.prizes[stop] is None]
    for proofs in (_unservable, _short_of_room, _short_of_vehicles, _short_of_time):
        if reasons := [*islice(proofs(problem, required), _MOST_REASONS + 1)]:
            return "; ".join(reasons[:_MOST_REASONS]) + "; and more" * bool(reasons[_MOST_REASONS:])
    return None


def _unservable(problem: VRP, required: list[int]) -> Iterator[str]:
    """The kernel quickly lists the suspects, and each is then checked on the user's data."""
    needs, labels = problem.stops, problem.labels
    reach = functools.cache(_reach)
    kinds = [kind for kind, vehicle in enumerate(problem.vehicles) if vehicle.count != 0]
    for stop in problem.fleet.unfit_alone():
        stops = [stop, needs.deliveries[stop]] if stop in needs.deliveries else [stop]
        faults = []
        for kind in kinds:
            if (fault := _fault_alone(problem, kind, stops, reach)) is None:
                break
            faults.append(f"{problem.vehicle_name(kind)} {fault}")
        else:
            which = " and ".join(str(labels[each]) for each in stops)
            yield f"no vehicle can serve {which} (with no other stop, {listed(faults, ', and ')})"
    if needs.backhauls.issuperset(problem.customers) and required:
        yield "every stop is a backhaul, and a route needs a delivery first"


def _fault_alone(problem: VRP, kind: int, stops: list[int], reach: Reach) -> str | None:
    """Return a rule that a vehicle breaks on any route with these stops."""

    def shortest(metric: Metric) -> list[float]:
        """In a matrix, a way by other stops may be shorter."""
        if metric.name != "matrix":
            return list(metric.legs(route.path).tolist())
        return [
            float(reach(metric, b, True)[a] if b in problem.depots else reach(metric, a, False)[b])
            for a, b in pairwise(route.path)
        ]

    route = Route(problem, kind, stops)
    route.legs = shortest(problem.places.metric)
    route.travel = shortest(problem.durations) if problem.durations else route.legs
    return next(route.limit_faults(), None)


def _reach(metric: Metric, place: int, inward: bool) -> NDArray[np.float64]:
    """Return the least distances from a place, or to it, as Bellman and Ford find them."""
    matrix = metric.data.T if inward else metric.data
    reach: NDArray[np.float64] = matrix[place]
    while ((nearer := (reach[:, None] + matrix).min(axis=0)) < reach).any():
        reach = nearer
    return reach


def _short_of_room(problem: VRP, required: list[int]) -> Iterator[str]:
    """Compare the demand with the whole fleet's capacity, and with that of each skill."""
    needs, counts = problem.stops, _counts(problem)[:, None]
    single = [stop for stop in required if stop not in needs.partners]
    groups: dict[str, tuple[list[int], Any]] = {"stops": ([], None), "backhauls": ([], None)}
    for stop in single:
        what = "backhauls" if stop in needs.backhauls else "stops"
        groups[what][0].append(stop)
        for skill in needs.skills[stop]:
            groups.setdefault(f"{what} that need {skill}", ([], skill))[0].append(stop)
    # Either factor may be infinite, and 0 times that is to be 0.
    room = np.where(problem.capacities > 0, counts, 0) * np.where(counts, problem.capacities, 0)
    for what, (stops, skill) in groups.items():
        able = [skill is None or skill in each.skills for each in problem.vehicles]
        total, capacity = needs.demand[stops].sum(axis=0), room[able].sum(axis=0)
        for part in np.flatnonzero(total > capacity * (1 + ROUNDING)):
            where = f" in part {part + 1} of the load" if len(total) > 1 else ""
            yield (
                f"the {what} have a demand of {total[part]:.10g}{where}, and "
                f"{'the fleet' if skill is None else 'their vehicles'} a capacity of "
                f"{capacity[part]:.10g}, which is {total[part] - capacity[part]:.10g} short"
            )


def _short_of_vehicles(problem: VRP, required: list[int]) -> Iterator[str]:
    """Where loads are so large that a vehicle takes only a few, count them."""
    needs, counts = problem.stops, _counts(problem)
    stops = [s for s in required if s not in needs.partners and s not in needs.backhauls]
    for part, demand in enumerate(needs.demand[stops].T):
        loads, capacities = np.sort(demand[demand > 0])[::-1], problem.capacities[counts > 0, part]
        if np.isfinite(capacities).all() and np.isfinite(counts).all():
            places = (capacities * (1 + ROUNDING) // loads[:, None]) @ counts[counts > 0]
            for last in np.flatnonzero(np.arange(len(loads)) >= places)[-1:]:
                yield (
                    f"{last + 1} stops have a demand of {loads[last]:.10g} or more, and the fleet "
                    f"has room for {places[last]:.0f} such loads"
                )


def _short_of_time(problem: VRP, required: list[int]) -> Iterator[str]:
    if (times := problem.times) is None:
        return
    days = [max(0, min(each.closes - each.opens, each.max_duration)) for each in times.shifts]
    kinds = zip(_counts(problem).tolist(), days, strict=True)
    fleet = sum(count * day for count, day in kinds if count and day)
    work, span = math.fsum(times.service[stop] for stop in required), times.timing.shown_span
    if work > fleet * (1 + ROUNDING):
        yield f"the service alone takes {span(work)}, and the vehicles have {span(fleet)} in all"


def _counts(problem: VRP) -> NDArray[np.float64]:
    return np.array([math.inf if v.count is None else v.count for v in problem.vehicles], float)
