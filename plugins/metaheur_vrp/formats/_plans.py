"""Plans in files: the .sol format, and reading back the tables and maps of results."""

import collections
import itertools
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import metaheur as mh
from metaheur.files import from_text, read_text
from metaheur.tables.opening import file_rows
from metaheur_vrp.model import VRP, Routes

_ROUTE = re.compile(r"(?im)^\s*route\s*#?\s*(\d+)\s*:(.*)$")
# One visit, with the columns of a saved table.
Row = Mapping[str, Any]


def as_sol(result: mh.Result) -> str:
    """Return a plan as CVRPLIB has them. Route k is vehicle k's, so some may be empty."""
    problem: Any = result.problem
    first = _first_numbers(problem)
    numbers = [itertools.count(number) for number in first]
    routes = {next(numbers[kind]): stops for kind, stops in result.solution}
    lines = [
        " ".join([f"Route #{number}:", *map(str, routes.get(number, ()))])
        for number in range(1, max(routes, default=1) + 1)
    ]
    return "\n".join([*lines, f"Cost: {result.cost}", ""])


def has_distinct_labels(problem: VRP) -> bool:
    """Return whether a label tells which stop is meant."""
    labels = [str(problem.labels[place]).strip() for place in range(problem.size)]
    counts = collections.Counter(labels)
    return all(counts[labels[stop]] == 1 for stop in problem.customers)


def read_plan(path: Path, problem: VRP) -> Routes:
    """Return the plan in a .sol, .csv, .geojson or .gpx file."""
    text = "" if path.suffix.lower() == ".xlsx" else read_text(path).content.lstrip()
    try:
        if routes := _ROUTE.findall(text):
            return _numbered(routes, problem)
        read = {"{": _geojson_rows, "<": _gpx_rows}.get(text[:1])
        return _grouped(list(read(text) if read else _table_rows(path)), problem)
    except mh.InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, IndexError):
        raise mh.InputError(
            "expected a plan: lines such as 'Route #1: 4 2', or a table with the columns route "
            "and label"
        ) from None


def _first_numbers(problem: VRP) -> list[int]:
    """Return the number of each kind's first vehicle. With no limit, there is one a stop."""
    counts = [len(problem.customers) if v.count is None else v.count for v in problem.vehicles]
    return list(itertools.accumulate(counts[:-1], initial=1))


def _numbered(routes: list[tuple[str, str]], problem: VRP) -> Routes:
    first = _first_numbers(problem)
    kinds = [kind for kind, vehicle in enumerate(problem.vehicles) if vehicle.count != 0]
    return [
        (
            max([k for k in kinds if first[k] <= int(number)] or kinds[:1]),
            [*map(int, stops.split())],
        )
        for number, stops in routes
    ]


def _table_rows(path: Path) -> Iterator[Row]:
    (_, head), *rows = file_rows(path)
    for _, cells in rows:
        row = dict(zip((str(name).strip().lower() for name in head), cells, strict=False))
        yield row | {"label": from_text(str(row["label"]))}


def _geojson_rows(text: str) -> Iterator[Row]:
    for feature in json.loads(text)["features"]:
        if feature["geometry"]["type"] == "Point":
            yield feature["properties"]


def _gpx_rows(text: str) -> Iterator[Row]:
    from metaheur.files.markup import parse_xml  # Every start imports this module.

    tags: list[str] = []
    rows: list[Row] = []
    names = [""]

    def end(tag: str, content: str) -> None:
        if tags[-2:] == ["rte", "name"]:
            names.append(content)
        elif tags[-2:] == ["rtept", "name"]:
            rows.append({"route": names[-1], "label": content})
        tags.pop()

    parse_xml(text, lambda tag, *_: tags.append(tag), end)
    return iter(rows)


def _grouped(rows: list[Row], problem: VRP) -> Routes:
    depots = {str(problem.labels[depot]) for depot in problem.depots}
    routes: dict[tuple[str, int], list[int]] = {}
    for row in rows:
        name, label = str(row.get("route") or row["vehicle"]), str(row["label"])
        stops = routes.setdefault((name, _kind(name, row.get("vehicle"), problem)), [])
        if "position" in row:
            stops += {int(row["position"])} - problem.depots
        elif label not in depots:
            stops.append(problem.places.position(label))
    return [(kind, stops) for (_, kind), stops in routes.items()]


def _kind(route: str, vehicle: Any, problem: VRP) -> int:
    """Return the position of a route's vehicle, by its name, or else as the row gives it."""
    names = [each.name for each in problem.vehicles]
    for name in (route, route.rpartition(" ")[0], vehicle):
        if name and names.count(name) == 1:
            return names.index(name)
    if all(each.count == 0 for each in problem.vehicles[1:]):
        return 0
    stated = re.search(r"\((\d+)\w\w kind\)$", route)
    if vehicle is None and stated is None:
        raise mh.InputError(f"there is no telling which vehicle drives {route!r}")
    return int(stated[1]) - 1 if stated else int(vehicle)
