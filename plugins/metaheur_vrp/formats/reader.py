"""Read a fleet's problem from a benchmark file, or from a table of stops and some flags."""

import dataclasses
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import metaheur as mh
from metaheur.components import number, registry
from metaheur.errors import unknown_name
from metaheur.files import read_start, read_text
from metaheur.tables import warn
from metaheur.tsp import read_stops
from metaheur_vrp.formats import _instances, _plans, _tables, _vehicles
from metaheur_vrp.formats._entries import Entries
from metaheur_vrp.model import VRP
from metaheur_vrp.vehicle import Vehicle

#: Any of these options asks for a fleet.
OF_FLEETS = ("vehicles", "capacity", "fleet", "minimize")
_OF_TABLES = ("columns", "table", "metric", "unit")
_OF_ROUTES = ("start", "end", "closed")


class FleetReader(mh.Reader):
    """A VRPLIB, OPLib, Solomon or Li and Lim file; or any file of stops, given vehicles."""

    name = "fleet"
    problem_name = "vrp"

    vehicles: Any = mh.parameter(None, "how many vehicles there are")
    capacity: Any = mh.parameter(None, "what each carries: 100, or 100,8 for two parts")
    fleet: Any = mh.parameter(None, "a table with a row for each kind of vehicle")
    minimize: Any = mh.parameter(None, "the total cost of the routes, or the longest route")
    constraints: Any = mh.parameter(None, "a second table of rules for the stops")

    def confidence(self, path: Path) -> float:
        start = _start_of(path)
        asked = any(getattr(self, option) is not None for option in OF_FLEETS)
        if start and _instances.is_instance(start):
            return 1.0
        if start and (asked or self._has_second_windows(path)):
            # Just ahead of one route's readers: another plugin's file may have a --capacity too.
            readers = (mh.Reader.coerce(each.component) for each in registry.entries("reader"))
            of_routes = (each for each in readers if each.problem_name in ("tsp", "tsptw"))
            return min(1.0, 0.005 + max((each.confidence(path) for each in of_routes), default=0))
        return 0.001  # With --problem vrp, and for plans, it is the only reader.

    def read(self, path: Path, **options: Any) -> VRP:
        start = _start_of(path)
        if _instances.is_instance(start) or re.search("(?m)^(DEPOT|TIME_WINDOW)_SECTION", start):
            return self._read_instance(path, **options)
        return self.read_table(path, options)

    def read_solution(self, path: Path, problem: Any) -> Any:
        return _plans.read_plan(path, problem)

    def _read_instance(
        self,
        path: Path,
        rounding: Any = None,
        metric: Any = None,
        closed: Any = None,
        **others: Any,
    ) -> VRP:
        for key in [*others, *["constraints"] * (self.constraints not in (None, True))]:
            raise mh.InputError(f"this file has its own rules, and takes no option {key!r}")
        try:
            entries = Entries(_instances.entries_of(read_text(path).content))
            places, rules = entries.places(rounding, metric), entries.rules()
            vehicles = entries.vehicles()
        except mh.InputError:
            raise
        except (ValueError, TypeError, IndexError, KeyError, OverflowError) as error:
            raise mh.InputError(f"a section is malformed: {error}") from None
        if closed is False:
            vehicles = [dataclasses.replace(each, end=None) for each in vehicles]
        problem = self._problem(
            places, self._fleet(vehicles, places, ()), rules | {"name": entries.name}
        )
        problem.reading = entries.account(problem.reading)
        return problem

    def read_table(self, source: Any, options: dict[str, Any]) -> VRP:
        """Return the problem on the stops in a file or a DataFrame."""
        for key in options.keys() - {*_OF_TABLES, *_OF_ROUTES, "speed"}:
            if key == "rounding":
                raise mh.InputError("--rounding is for benchmark files; a table takes --metric")
            known = [*self.settings(), *_OF_TABLES, *_OF_ROUTES, "speed"]
            raise unknown_name("option of a fleet's problem", key, known)
        of_table = {key: options[key] for key in _OF_TABLES if key in options}
        places, table = read_stops(source, constraints=self.constraints, **of_table)
        rules = _tables.stop_rules(table, timed=self.constraints is not False)
        depots = _tables.depots_in(places, table, options.get("start"), options.get("end"))
        given = self.capacity is not None or self.fleet is not None
        capacity = None if given else _vehicles.stated_capacity(table)
        usual = Vehicle(
            count=None if capacity or self.capacity is not None else 1,
            capacity=capacity,
            start=depots.starts[0],
            end=None if options.get("closed") is False else depots.end,
        )
        vehicles = self._fleet([usual], places, table.titles("demand"))
        if self.fleet is None:
            vehicles = _vehicles.spread(vehicles[0], depots.starts)
        vehicles += _vehicles.idle(vehicles, depots.marked)
        problem = self._problem(places, vehicles, rules | {"speed": options.get("speed")})
        problem.reading = table.account(problem.reading)
        return problem

    def _fleet(
        self, vehicles: list[Vehicle], places: mh.TSP, demands: Sequence[str]
    ) -> list[Vehicle]:
        """Return the vehicles that a file has, as the flags change them."""
        if self.capacity is not None:
            several = isinstance(self.capacity, str) and "," in self.capacity
            parts = self.capacity.split(",") if several else self.capacity
            vehicles = [dataclasses.replace(each, capacity=parts) for each in vehicles]
        if self.fleet is not None:
            if self.vehicles is not None:
                raise mh.InputError(
                    "pass --vehicles or --fleet; a fleet has a column for its counts"
                )
            usual = dataclasses.replace(vehicles[0], count=1)
            vehicles, places.reading = _vehicles.read_fleet(self.fleet, usual, places, demands)
        if self.vehicles is None:
            return vehicles
        if len(vehicles) > 1:
            raise mh.InputError(
                "--vehicles is for vehicles that are alike, and this file's are not"
            )
        return [dataclasses.replace(vehicles[0], count=number("vehicles", self.vehicles, int, 1))]

    def _problem(self, places: mh.TSP, vehicles: list[Vehicle], rules: dict[str, Any]) -> VRP:
        limited = any(each.capacity is not None for each in vehicles)
        if limited and rules["demand"] is None:
            raise mh.InputError(
                "the vehicles have a capacity, but the stops have no demand; name its column with "
                "--columns demand=NAME"
            )
        minimize: Any = self.minimize or ("longest" if _has_no_limit(vehicles) else "total")
        if minimize == "longest" and self.minimize is None:
            warn(
                "no vehicle has a limit, so they share the work: the longest route is made as "
                "short as it can be; --minimize total gives the least distance instead"
            )
        problem = VRP(places, vehicles, minimize=minimize, **rules)
        if not limited and problem.stops.demand.any():
            warn("the demand limits nothing, as no vehicle has a capacity; pass --capacity")
        if minimize == "longest":
            problem.reading = problem.reading.with_rules(("share the work",))
        return problem

    def _has_second_windows(self, path: Path) -> bool:
        """One route with several windows at a stop is a fleet of one."""
        if self.constraints in (None, False):
            return False
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                _, table = read_stops(path, constraints=self.constraints)
                return any(len(each) > 1 for each in table.windows() or ()) and not table.pairs()
            except mh.InputError:
                return False


def _start_of(path: Path) -> str:
    try:
        return read_start(path)
    except mh.InputError:  # A workbook, say.
        return "?"


def _has_no_limit(vehicles: list[Vehicle]) -> bool:
    """Return whether one of several vehicles would do all the work, for want of any limit."""
    counts = [each.count for each in vehicles]
    rules = [
        (v.capacity, v.shift, v.max_duration, v.max_distance, v.fixed_cost or None)
        for v in vehicles
    ]
    several = None not in counts and sum(filter(None, counts)) > 1
    return several and all(rule is None for each in rules for rule in each)
