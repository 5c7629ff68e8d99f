"""Write a route as a TSPLIB tour, a table, GeoJSON or GPX. docs/formats.md describes them."""

from __future__ import annotations

import csv
import io
import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from metaheur.files import as_text, to_json
from metaheur.tsp.scheduling import Visit

if TYPE_CHECKING:
    from metaheur.search import Result
    from metaheur.tsp.model import TSP

_ON_THE_GLOBE = ("great-circle", "geo", "geom")


def writers(problem: TSP) -> dict[str, Callable[[Result], str]]:
    """Return the formats that this problem's routes can be written in, by extension."""
    found: dict[str, Any] = {".tour": _as_tour, ".csv": _as_csv}
    return found if degrees(problem) is None else found | {".geojson": _as_geojson, ".gpx": _as_gpx}


def degrees(problem: TSP) -> NDArray[np.float64] | None:
    """Return latitudes and longitudes in decimal degrees, or None if the problem has none."""
    if problem.metric.name not in _ON_THE_GLOBE:
        return None
    points = problem.metric.data
    if problem.metric.name == "geo":  # Degrees and minutes, as DDD.MM.
        return np.asarray(np.trunc(points) + (points - np.trunc(points)) * 5 / 3)
    return points


def tour_ids(problem: TSP) -> list[int]:
    """Return each city's number in a TSPLIB tour: its label if all are such, or else from 1."""
    if problem.labelled:
        texts = [str(label) for label in problem.labels]
        if all(text.isascii() and text.isdigit() and len(text) < 19 for text in texts):
            ids = list(map(int, texts))
            if len(set(ids)) == problem.n:
                return ids
    return list(range(1, problem.n + 1))


def _as_tour(result: Result) -> str:
    problem: Any = result.problem
    ids = tour_ids(problem)
    name = " ".join((problem.name or "route").split())
    head = [
        f"NAME : {name}.tour",
        f"COMMENT : Length {result.cost}{'' if problem.closed else ', open'}",
        "TYPE : TOUR",
        f"DIMENSION : {problem.n}",
        "TOUR_SECTION",
    ]
    return "\n".join([*head, *(str(ids[city]) for city in result.solution), "-1", "EOF", ""])


def table(result: Result) -> dict[str, Any]:
    """Return the columns that show a route, with a row for each stop."""
    problem: Any = result.problem
    legs = problem.legs(result.solution).tolist() + [0.0] * (not problem.closed)
    legs = list(map(int, legs)) if problem.metric.integral else legs
    columns: dict[str, Any] = {"order": range(1, problem.n + 1), "label": list(result.labels)}
    globe = degrees(problem)
    if problem.coords is not None:
        points = (problem.coords if globe is None else globe)[result.solution]
        names = "xyz" if globe is None else ("latitude", "longitude")
        columns |= dict(zip(names, points.T.tolist(), strict=False))
    columns |= {"leg": legs, "total": [*itertools.accumulate(legs[:-1]), result.cost]}
    schedule = problem.schedule_of(result.solution)
    if schedule is not None:
        columns |= schedule.columns()
        for name in Visit._fields if problem.timetable.clock else ():
            columns[f"{name}_clock"] = list(map(problem.timetable.shown, columns[name]))
    if len({str(label).strip() for label in result.labels}) < problem.n:
        columns["position"] = result.solution
    return columns


def _as_csv(result: Result) -> str:
    columns = table(result) | {"label": [as_text(str(label)) for label in result.labels]}
    out = io.StringIO()
    csv.writer(out).writerows([list(columns), *zip(*columns.values(), strict=True)])
    # Without the mark, Excel takes UTF-8 for a legacy code page.
    return out.getvalue() if out.getvalue().isascii() else "\ufeff" + out.getvalue()


def _as_geojson(result: Result) -> str:
    problem: Any = result.problem
    globe = degrees(problem)
    assert globe is not None
    stops = [[_wrapped(lon), lat] for lat, lon in globe[result.solution].tolist()]
    lines = _cut_at_the_date_line(stops + stops[: problem.closed or len(stops) == 1])
    kind, line = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
    features = [_feature(kind, line, {"cost": result.cost})] + [
        _feature("Point", stop, {"order": order, "label": str(label)})
        for order, (stop, label) in enumerate(zip(stops, result.labels, strict=True), 1)
    ]
    return to_json({"type": "FeatureCollection", "features": features}) + "\n"


def _as_gpx(result: Result) -> str:
    from metaheur.tsp.output._gpx import gpx_text

    problem: Any = result.problem
    globe = degrees(problem)
    assert globe is not None
    return gpx_text(problem.name, globe[result.solution].tolist(), result.labels, problem.closed)


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _wrapped(longitude: float) -> float:
    return longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180


def _cut_at_the_date_line(stops: list[list[float]]) -> list[list[list[float]]]:
    """A map would otherwise draw such a leg the long way round the world."""
    lines = [[stops[0]]]
    for (lon, lat), (next_lon, next_lat) in itertools.pairwise(stops):
        if abs(next_lon - lon) > 180:
            edge = 180.0 if lon > 0 else -180.0
            share = (edge - lon) / ((next_lon + 2 * edge - lon) or 1)
            crossing = lat + share * (next_lat - lat)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append([next_lon, next_lat])
    return lines
