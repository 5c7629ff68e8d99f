"""Turn the entries of a VRPLIB file into places, vehicles and rules, and account for each."""

import itertools
from typing import Any

import numpy as np

import metaheur as mh
from metaheur.errors import unknown_name
from metaheur.tables import warn
from metaheur_vrp.formats._vehicles import idle, spread
from metaheur_vrp.vehicle import Vehicle

#: For each rounding of Euclidean distances, its metric and how to say it.
ROUNDINGS = {
    "nearest": ("euc_2d", "rounded to whole numbers"),
    "tenths": ("dimacs", "cut to one decimal"),
    "exact": ("euclidean", "not rounded"),
}
# No file states its rounding, so each type gets that of its published values.
_TYPES = {
    "nearest": "CVRP ACVRP DCVRP VRP OVRP VRPB CVRPTW OP TSP ATSP TSPTW MTSP M-TSP PCVRP",
    "tenths": "VRPTW PCVRPTW",
    "exact": "HFVRP MDVRP MDVRPTW SDVRPTW PDPTW VRPBTW",
}
_NO_RULES = {"comment", "dimension", "display_data", "display_data_type", "edge_weight_format"}
_NO_RULES |= {"node_coord_type", "tspsol", "best_known"}
_OF_VEHICLES = {
    "capacity": ("capacity",),
    "max_duration": ("vehicles_max_duration", "distance"),  # DISTANCE counts service too.
    "max_distance": ("vehicles_max_distance", "cost_limit"),
    "fixed_cost": ("vehicles_fixed_cost",),
    "unit_cost": ("vehicles_unit_distance_cost",),
    "start": ("vehicles_depot",),
    "skills": ("vehicles_allowed_clients",),
}


class Entries:
    """A file's entries. Each is taken once, and `account` warns of those that are left."""

    def __init__(self, entries: dict[str, Any]) -> None:
        self.size: Any = entries.get("dimension")
        self.name = str(entries.pop("name", ""))
        self.type = str(entries.pop("type", ""))
        self._left = {key: value for key, value in entries.items() if key not in _NO_RULES}
        self._used: list[str] = []
        self._rounding = ""

    def places(self, rounding: str | None, metric: str | None) -> mh.TSP:
        """Return the places, numbered as in the file."""
        usual = {kind: name for name, kinds in _TYPES.items() for kind in kinds.split()}
        usual |= {"": "nearest", "SOLOMON": "exact", "LI AND LIM": "exact"}
        if self.type.upper() not in usual:
            raise mh.InputError(
                f"TYPE {self.type} cannot be solved; known: {' '.join(_TYPES.values())}"
            )
        if rounding not in (None, *ROUNDINGS):
            raise unknown_name("rounding", rounding, ROUNDINGS)
        stated = str(self._left.pop("edge_weight_type", "EUC_2D")).lower()
        matrix, points = (self._left.pop(key, None) for key in ("edge_weight", "node_coord"))
        if matrix is None and points is None:
            raise mh.InputError("there is no NODE_COORD_SECTION and no EDGE_WEIGHT_SECTION")
        count, first = len(points if matrix is None else matrix), int(self.size is not None)
        if self.size not in (None, count):
            raise mh.InputError(f"DIMENSION is {self.size}, but there are {count} places")
        self.size, labels = count, range(first, first + count)
        if rounding and (metric or matrix is not None or stated not in ("euc_2d", "exact_2d")):
            raise mh.InputError("--rounding is only for Euclidean distances between points")
        if matrix is not None:
            return mh.TSP.from_matrix(np.asarray(matrix, float), labels=labels)
        if metric is None and stated in ("euc_2d", "exact_2d"):
            rounding = rounding or (usual[self.type.upper()] if stated == "euc_2d" else "exact")
            metric, said = ROUNDINGS[rounding]
            others = " or ".join(name for name in ROUNDINGS if name != rounding)
            self._rounding = f"distances {said} (--rounding {others} changes that)"
        return mh.TSP.from_coords(np.asarray(points, float), metric or stated, labels=labels)

    def rules(self) -> dict[str, Any]:
        """Return the options of `VRP` for the stops."""
        rules = {
            "demand": self._column("demand", "linehaul"),
            "windows": self._column("time_window"),
            "service": self._column("service_time"),
            "prizes": self._column("node_score"),
        }
        if (prizes := self._column("prize")) is not None:  # Here 0 marks a required stop.
            rules["prizes"] = [prize or None for prize in prizes.tolist()]
        if (collected := self._column("backhaul")) is not None:
            marked = collected.reshape(self.size, -1).any(axis=1)
            if np.any(rules["demand"][marked]):
                raise mh.InputError(
                    "a stop has both a demand and a backhaul, which needs two stops"
                )
            rules |= {"demand": rules["demand"] + collected, "backhauls": marked}
        if (rows := self._column("pickup_and_delivery")) is not None:
            pairs = [(stop, int(other) - 1) for stop, other in enumerate(rows[:, 5]) if other]
            rules |= {"demand": rows[:, 0], "windows": rows[:, 1:3], "service": rows[:, 3]}
            rules["pairs"] = pairs
        if "vehicles_allowed_clients" in self._left:  # Each stop's number is the skill for it.
            depots = self._left.get("depot", [0])
            rules["skills"] = {stop: stop + 1 for stop in range(self.size) if stop not in depots}
        if rules["demand"] is None and "capacity" in self._left:
            raise mh.InputError(f"this {self.type or 'file'} has a CAPACITY, but no DEMAND_SECTION")
        return rules

    def vehicles(self) -> list[Vehicle]:
        """Return the fleet in the file's order, with neighbours that are alike as one kind."""
        depots = [int(depot) for depot in self._left.pop("depot", ())] or [0]
        count = self._take("vehicles", "salesmen")
        given = {field: self._take(*keys) for field, keys in _OF_VEHICLES.items()}
        given = {field: value for field, value in given.items() if value is not None}
        usual: dict[str, Any] = {"end": None} if self.type.upper() == "OVRP" else {}
        if self.type.upper() == "OP":
            usual["unit_cost"], count = 0, count or 1
        each = {
            field: value for field, value in given.items() if isinstance(value, list | np.ndarray)
        }
        usual |= {field: value for field, value in given.items() if field not in each}
        if "start" in each:
            each["start"] = [int(depot) - 1 for depot in each["start"]]
        elif each and len(depots) > 1:
            raise mh.InputError("there are several depots, but no VEHICLES_DEPOT_SECTION")
        else:
            usual["start"] = depots[0]
        fleet = (
            _kinds(count, usual, each) if each else spread(Vehicle(count=count, **usual), depots)
        )
        return fleet + idle(fleet, depots)

    def account(self, reading: Any) -> Any:
        """Warn of the entries that were not used, and return the reading with those that were."""
        if self._left:
            warn(f"{', '.join(self._left).upper()} is not used: a fleet has no such rule here")
        notes = [*self._used, *[self._rounding] * bool(self._rounding)]
        return reading.with_rules(tuple(notes), tuple(key.upper() for key in self._left))

    def _take(self, *keys: str) -> Any:
        for key in keys:
            if key in self._left:
                self._used.append(key.replace("_", " "))
                return self._left.pop(key)
        return None

    def _column(self, *keys: str) -> Any:
        values = self._take(*keys)
        if np.ndim(values) == 0:
            return values
        if len(values) != self.size:
            raise mh.InputError(
                f"the {self._used[-1]} has {len(values)} rows for {self.size} places"
            )
        return np.asarray(values, float)


def _kinds(count: int | None, usual: dict[str, Any], each: dict[str, Any]) -> list[Vehicle]:
    count = len(next(iter(each.values()))) if count is None else count
    for field, values in each.items():
        if len(values) != count:
            raise mh.InputError(f"there are {count} vehicles, and a {field} for {len(values)}")
    rows = zip(
        *([np.asarray(value).tolist() for value in values] for values in each.values()), strict=True
    )
    return [
        Vehicle(count=len(list(alike)), **usual, **dict(zip(each, row, strict=True)))
        for row, alike in itertools.groupby(rows)
    ]
