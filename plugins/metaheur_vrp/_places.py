"""The places of a problem: their distances, which are depots, and values for each."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

import metaheur as mh
from metaheur.tables import Rules, is_many, per_stop, warn
from metaheur_kernels.geometry.metric import Metric
from metaheur_vrp._values import is_none, listed
from metaheur_vrp.vehicle import Vehicle

# The option of `VRP` that does the work of a table's columns, by their role.
_OPTIONS = {
    **dict.fromkeys(("earliest", "latest", "window"), "windows"),
    **dict.fromkeys(("after", "before"), "pairs"),
    **{"demand": "demand", "service": "service", "prize": "prizes", "skills": "skills"},
}


@dataclasses.dataclass(frozen=True)
class Places:
    """The places of a problem, some of which are depots."""

    tsp: mh.TSP
    depots: frozenset[int]

    def each(self, values: Any, what: str, for_all: bool = False) -> list[tuple[int, Any]]:
        """Pair places with their values. One value for all is for all but the depots."""
        if values is None:
            return []
        if for_all or not is_many(values):
            return [(place, values) for place in range(self.tsp.n) if place not in self.depots]
        return [each for each in per_stop(values, self.tsp.labels, what) if not is_none(each[1])]

    def stop(self, given: Any, role: str) -> int:
        """Return the position of a place that must be no depot."""
        place = self.tsp.position(given)
        if place in self.depots:
            raise mh.InputError(f"{self.tsp.labels[place]} is a depot, so it cannot be {role}")
        return place

    def warn_of_depots(self, given: Sequence[Any], what: str) -> None:
        """Say so if a depot has a value that only a stop can have."""
        if depots := [self.tsp.labels[place] for place in sorted(self.depots) if given[place]]:
            warn(
                f"the {what} of {listed(depots)} is not used: a place where a vehicle starts or "
                "ends is a depot, and not a stop"
            )


def warn_of_columns(table: Rules, options: Mapping[str, Any], depots: frozenset[int]) -> None:
    """Warn of the rules in a table of places that are not among the `options` of a `VRP`."""
    advice = "pass {}= with its values, or give the table to load with vehicles= or fleet="
    advices = {
        role: advice.format(option) if options.get(option) is None else None
        for role, option in _OPTIONS.items()
    }
    table.warn_of_unused(advices | {"capacity": "a Vehicle has the capacity"})
    if table.marked("backhaul") and options.get("backhauls") is None:
        warn(f"the type backhaul is not used: {advice.format('backhauls')}")
    if others := [table.labels[place] for place in table.marked("depot") if place not in depots]:
        warn(f"the depot {listed(others)} is served as a stop, as no Vehicle starts or ends there")


def plain(places: mh.TSP, what: str) -> mh.TSP:
    """Return the places, if they have no rules of their own, and no `what` is negative."""
    if not isinstance(places, mh.TSP):
        raise mh.InputError("make a VRP with VRP.from_matrix or VRP.from_coords")
    if (
        type(places) is not mh.TSP
        or places.timetable
        or places.costs.constrained > places.metric.forbids
    ):
        raise mh.InputError(
            "these places have the rules of one route, which a fleet would not keep"
        )
    if places.coords is None and (places.metric.data < 0).any():
        a, b = (places.labels[place] for place in np.argwhere(places.metric.data < 0)[0])
        raise mh.InputError(f"the {what} from {a} to {b} is negative")
    return places


def placed(vehicles: Iterable[Vehicle], places: mh.TSP) -> tuple[Vehicle, ...]:
    """Return the fleet, with its depots by position."""
    fleet = list(vehicles) if isinstance(vehicles, Iterable) else [vehicles]
    if not all(isinstance(each, Vehicle) for each in fleet):
        raise mh.InputError("vehicles must be a list of Vehicle, such as [Vehicle(count=3)]")
    if all(each.count == 0 for each in fleet):
        raise mh.InputError("the fleet has no vehicle")
    return tuple(
        dataclasses.replace(
            each,
            start=places.position(each.start),
            end=None if each.end is None else places.position(each.end),
        )
        for each in fleet
    )


def travel_times(durations: Any, places: mh.TSP, speed: Any) -> mh.TSP:
    """Return the travel times, in the order of the places."""
    if speed is not None:
        raise mh.InputError("give durations or a speed, and not both")
    travel = plain(mh.TSP.from_matrix(durations), "duration")
    if travel.n != places.n:
        raise mh.InputError(f"durations has {travel.n} rows for {places.n} places")
    if travel.labelled and places.labelled:
        order = [travel.position(str(label)) for label in places.labels]
        travel.metric = Metric("matrix", travel.metric.data[np.ix_(order, order)])
    return travel
