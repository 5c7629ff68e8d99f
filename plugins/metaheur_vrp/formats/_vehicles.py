"""Turn a table of vehicles into a fleet, and place vehicles at depots."""

import dataclasses
import math
import os
import re
from collections.abc import Sequence
from typing import Any

import metaheur as mh
from metaheur.tables import METRES, ROLES, Role, Rules, warn
from metaheur_vrp._values import is_none, listed
from metaheur_vrp.formats._tables import skills_in
from metaheur_vrp.vehicle import Vehicle

_PLACE = "(depot|location|place|stop|node|at)?(id)?"
_LIMIT = "(max|maximum|limit)"
_OPEN = ("open", "none", "anywhere", "any")
_LOAD_UNITS = {"kg", "t", "tons", "tonnes", "g", "lb", "lbs", "l", "litres", "liters", "m3"}


def spread(vehicle: Vehicle, depots: Sequence[int]) -> list[Vehicle]:
    """Return vehicles that are alike, shared among the depots."""
    if vehicle.count is not None and len(depots) > 1:
        warn("the depots share the vehicles evenly; to say where each starts, pass --fleet")
    return [
        dataclasses.replace(
            vehicle,
            count=None if vehicle.count is None else len(range(index, vehicle.count, len(depots))),
            start=depot,
            end=depot if vehicle.end == vehicle.start else vehicle.end,
        )
        for index, depot in enumerate(depots)
    ]


def idle(vehicles: Sequence[Vehicle], depots: Sequence[int]) -> list[Vehicle]:
    """Return a vehicle with a count of 0 for each depot that has none, so that it is no stop."""
    used = {place for each in vehicles for place in (each.start, each.end)}
    return [Vehicle(count=0, start=depot) for depot in depots if depot not in used]


def stated_capacity(rules: Rules) -> Any:
    """Return the capacity that a table of stops states in a column, or None."""
    rows = rules.numbers("capacity")
    if rows is None:
        return None
    stated = [{each for each in part if each > 0} for part in rows.T.tolist()]
    if any(len(part) > 1 for part in stated):
        raise mh.InputError("the column of capacities has several; list the vehicles in --fleet")
    capacity = [min(part, default=None) for part in stated]
    return _in_order(capacity, rules.titles("capacity"), rules.titles("demand"))


def read_fleet(
    source: Any, usual: Vehicle, places: mh.TSP, demands: Sequence[str]
) -> tuple[list[Vehicle], Any]:
    """Return the vehicles in a table, and the places' reading with its columns added.

    Where the table says nothing, a vehicle is as the `usual` one.
    """
    rules = Rules.read(source, _vehicle_roles())
    named = f"{source}: " if isinstance(source, str | os.PathLike) else "the fleet: "
    given: dict[str, Any] = {
        "name": None if isinstance(rules.labels, range) else [*map(str, rules.labels)],
        "skills": skills_in(rules),
        "max_duration": rules.spans("max_duration"),
        "start": rules.cells("start"),
        "end": rules.cells("end"),
    }
    for field in ("count", "fixed_cost", "unit_cost", "max_distance"):
        if (numbers := rules.numbers(field)) is not None:
            if numbers.shape[1] > 1:
                raise mh.InputError(f"{listed(rules.titles(field))} could each be the {field}")
            given[field] = (numbers[:, 0] * _conversion(rules, field, places)).tolist()
    if (capacities := rules.numbers("capacity")) is not None:
        titles = rules.titles("capacity")
        given["capacity"] = list(
            zip(*_in_order(capacities.T.tolist(), titles, demands), strict=True)
        )
    given["shift"] = rules.windows()
    vehicles = []
    for row in range(len(rules)):
        own = {key: cells[row] for key, cells in given.items() if cells and not is_none(cells[row])}
        try:
            vehicles.append(_vehicle(own, usual, places))
        except mh.InputError as error:
            raise mh.InputError(f"{rules.where(row)}: {error}") from None
    read = rules.reading(type(places.reading)("fleet", len(rules)))
    if unused := read.unused:
        warn(
            f"{named}{listed(unused)} {'are' if unused[1:] else 'is'} not used; a fleet's columns "
            f"can be name, {', '.join(f.name for f in dataclasses.fields(Vehicle)[:-1])}"
        )
    said = f"{len(rules)} kind{'s' * (len(rules) != 1)} of vehicle"
    return vehicles, places.reading.with_rules((f"{said} ({', '.join(read.rules)})",), unused)


def _conversion(rules: Rules, field: str, places: mh.TSP) -> float:
    """Return the factor that puts a column into the unit of the places' distances."""
    unit, travel = rules.unit(field), places.reading.unit
    if field in ("count", "fixed_cost") or not unit or not travel or unit == travel:
        return 1
    if unit not in METRES or travel not in METRES:
        raise mh.InputError(f"{rules.titles(field)[0]} is in {unit}, but travel is in {travel}")
    ratio = METRES[unit] / METRES[travel]
    return ratio if field == "max_distance" else 1 / ratio


def _vehicle(own: dict[str, Any], usual: Vehicle, places: mh.TSP) -> Vehicle:
    shifts = own.pop("shift", [])
    if len(shifts) > 1:
        raise mh.InputError("a vehicle has one shift; give each shift a row")
    hours = [own.pop(key) if ":" in str(own.get(key)) else None for key in ("start", "end")]
    if shifts or any(hours):  # Clock times under `start` and `end` are no places.
        own["shift"] = shifts[0] if shifts else tuple(hours)
    for key in own.keys() & {"start", "end"}:
        label = str(own[key]).strip()
        own[key] = None if label.casefold() in _OPEN else places.position(label)
    if usual.end == usual.start:
        own.setdefault("end", ...)
    if (count := own.get("count")) is not None:
        own["count"] = None if count == math.inf else int(count) if count % 1 == 0 else count
    return dataclasses.replace(usual, **own)


def _in_order(parts: list[Any], titles: Sequence[str], demands: Sequence[str]) -> list[Any]:
    """Put the parts of a capacity in the order of the demand's, by the words of their headings."""

    def words(title: str) -> set[str]:
        return set(re.findall(r"[a-z]+\d*|\d+", title.casefold())) - {"demand", "capacity", "max"}

    if len(titles) != len(demands) and demands:
        raise mh.InputError(
            f"the stops have {listed(demands)}, and the vehicles {listed(titles)}; each part of a "
            "load needs a capacity, and --columns ignore=NAME leaves a column of the stops out"
        )
    units = [words(" ".join(each)) & _LOAD_UNITS for each in (titles, demands)]
    if all(units) and units[0] != units[1]:
        warn(f"{listed(titles)} and {listed(demands)} have other units, which are not converted")
    matches = [[i for i, each in enumerate(titles) if words(each) & words(d)] for d in demands]
    if demands and sorted(matches) == [[i] for i in range(len(titles))]:
        return [parts[match] for (match,) in matches]
    if len(demands) > 1:
        warn(f"{listed(titles)} are taken as the limits on {listed(demands)}, in that order")
    return parts


def _vehicle_roles() -> dict[str, Role]:
    shift = "(shift|work|working|available|duty)"
    return {
        "count": Role("count|number|quantity|qty|available|(num|numberof|nb)?vehicles"),
        "fixed_cost": Role("fixed(cost)?s?|(daily|day|base)(cost|rate)|costper(day|route|use)"),
        "unit_cost": Role("(unit|variable|distance)costs?|(cost|rate)?per(km|mile|distance|unit)"),
        "max_duration": Role(
            f"{_LIMIT}(route|work|working|shift)?(duration|time|hours|minutes)|(duration|time)limit"
        ),
        "max_distance": Role(
            f"{_LIMIT}(route)?(distance|length|km|miles|range)|distancelimit|range"
        ),
        "start": Role(f"(start|from|origin|home){_PLACE}|depot(id)?|base"),
        "end": Role(f"(end|to|finish|destination){_PLACE}"),
        "earliest": Role(f"{shift}(start|begin|from)(time)?|starttime|{ROLES['earliest'].names}"),
        "latest": Role(f"{shift}(end|finish|to|until)(time)?|endtime|{ROLES['latest'].names}"),
        "window": Role(f"{shift}(hours)?|{ROLES['window'].names}"),
        "capacity": Role(
            f"{ROLES['capacity'].names}|payload|{_LIMIT}({ROLES['demand'].names}|{ROLES['demand'].vague})",
            vague=ROLES["demand"].vague,
        ),
        "skills": ROLES["skills"],
    }
