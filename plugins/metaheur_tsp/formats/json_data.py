"""Read JSON: GeoJSON, the reply of a router, or a table as Python would hold it."""

import json
import math
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import metaheur as mh
from metaheur.errors import unknown_name
from metaheur.files import limits, read_start, read_text, shown
from metaheur.tsp.columns import axes_named
from metaheur.tsp.tables.request import Request

_OTHER_SHAPES = ("LineString", "MultiLineString", "Polygon", "MultiPolygon")
_ROUTER_UNITS = {"durations": "s", "distances": "m"}


class JsonReader(mh.Reader):
    """The points of a GeoJSON file, an OSRM table, or a table of columns or of records."""

    name = "json"

    def confidence(self, path: Path) -> float:
        return 0.99 if re.match(r'\s*(\[\s*)?\{\s*["}]', read_start(path)) else 0.0

    def read(self, path: Path, **options: Any) -> mh.TSP:
        data = _parsed(path)
        keys = data.keys() if isinstance(data, dict) else set()
        if "type" in keys and isinstance(data["type"], str):
            return mh.TSP.from_table(_geojson_table(data), **options)
        if keys & _ROUTER_UNITS.keys() or keys >= {"code", "message"}:
            return _router_problem(data, options)
        if "solution" in keys:
            raise mh.InputError("it holds a result, not a problem")
        return mh.TSP.from_table(data, **options)


def _parsed(path: Path) -> Any:
    text = read_text(path).content
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise mh.InputError(f"line {error.lineno}: it is not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError) as error:
        raise mh.InputError(str(error)) from None


def _router_problem(reply: dict[str, Any], options: dict[str, Any]) -> mh.TSP:
    """Return the problem in the reply of OSRM's table service, where null is no road."""
    if reply.get("code", "Ok") != "Ok":
        reason = shown(f"{reply['code']}: {reply.get('message', '')}")
        raise mh.InputError(f"it is a router's refusal, {reason}")
    offered = [key for key in _ROUTER_UNITS if reply.get(key) is not None]
    wanted = Request.of(options).columns or offered
    if len(wanted) != 1:
        raise mh.InputError("choose the cost with --columns durations or --columns distances")
    if wanted[0] not in offered:
        raise unknown_name("column", wanted[0], offered)
    rows, sources = reply[wanted[0]], _waypoints(reply, "sources")
    ends = [
        [each.get("location") for each in _waypoints(reply, key)]
        for key in ("sources", "destinations")
    ]
    square = isinstance(rows, list) and all(
        isinstance(r, list) and len(r) == len(rows) for r in rows
    )
    if not square or (all(ends) and ends[0] != ends[1]):
        raise mh.InputError(f"{wanted[0]} must be a square, with the sources as its destinations")
    # The names are those of streets, so they serve only if they tell the stops apart.
    names = [str(each.get("name") or "") for each in sources]
    labels = names if all(names) and len(set(names)) == len(names) == len(rows) else None
    costs = [[math.inf if cost is None else cost for cost in row] for row in rows]
    problem = mh.TSP.from_matrix(costs, **{"labels": labels, **options, "columns": None})
    problem.reading = problem.reading._replace(columns=tuple(wanted), unit=_ROUTER_UNITS[wanted[0]])
    return problem


def _waypoints(reply: dict[str, Any], key: str) -> list[dict[str, Any]]:
    found = reply.get(key)
    return [each for each in found if isinstance(each, dict)] if isinstance(found, list) else []


def _geojson_table(data: dict[str, Any]) -> Any:
    """Return a row for each point, with its feature's properties as further columns."""
    from metaheur.tsp.tables.objects import ColumnTable

    skipped: list[str] = []
    try:
        points = list(_points(data, {}, "the file", skipped))
    except RecursionError:
        raise mh.InputError("its collections are nested too deeply") from None
    if not points:
        raise mh.InputError(
            f"it has no Point features{f', only a {skipped[0]}' if skipped else ''}"
        )
    if skipped:
        message = f"only points are stops, so each {skipped[0]} is left out"
        warnings.warn(message, mh.MetaheurWarning, stacklevel=2)
    keys = list(dict.fromkeys(key for _, properties in points for key in properties))
    while copies := axes_named(keys):  # The geometry counts, and no copy among the properties.
        keys = [key for index, key in enumerate(keys) if index not in copies[0].coordinates]
    keys = [key for key in keys if not axes_named([key, "lat"]) and not axes_named([key, "lon"])]
    limits.check_cells(len(keys) * len(points))
    # An older file may name a projection, whose coordinates are not degrees.
    projected = "crs" in data and not re.search(r"CRS8[34]|4326|4258|4269|^None$", str(data["crs"]))
    axes = [[place[axis] for place, _ in points] for axis in (0, 1)]
    table = ColumnTable(
        [*(("x", "y") if projected else ("longitude", "latitude")), *keys],
        [*axes, *([properties.get(key) for _, properties in points] for key in keys)],
    )
    table.row_word, table.row_base = "point", 1
    return table


def _points(
    item: Any, properties: dict[str, Any], where: str, skipped: list[str]
) -> Iterator[tuple[list[Any], dict[str, Any]]]:
    """Yield each position with its properties, and add the type of any other shape to `skipped`."""
    if not isinstance(item, dict) or not isinstance(item.get("type"), str):
        raise mh.InputError(f"{where} has no geometry")
    kind = item["type"]
    if kind == "Feature":
        own = item["properties"] if isinstance(item.get("properties"), dict) else {}
        if "id" in item and "id" not in own:
            own = {**own, "feature": item["id"]}
        yield from _points(item.get("geometry"), own, where, skipped)
    elif kind in ("FeatureCollection", "GeometryCollection"):
        parts = _list_in(item, "features" if kind == "FeatureCollection" else "geometries", where)
        for number, part in enumerate(parts, 1):
            yield from _points(part, properties, f"feature {number}", skipped)
    elif kind in ("Point", "MultiPoint"):
        coordinates = _list_in(item, "coordinates", where)
        for place in [coordinates] if kind == "Point" else coordinates:
            if not isinstance(place, list) or len(place) < 2:
                raise mh.InputError(f"{where}: a point needs a longitude and a latitude")
            yield place, properties
    elif kind in _OTHER_SHAPES:
        skipped.append(kind)
    else:
        raise mh.InputError(f"{where} has the type {shown(kind)}, which is not GeoJSON's")


def _list_in(item: dict[str, Any], key: str, where: str) -> list[Any]:
    found = item.get(key)
    if not isinstance(found, list):
        raise mh.InputError(f'{where} has no list called "{key}"')
    return found
