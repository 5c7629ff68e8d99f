"""Read the places in a GPX file."""

import warnings
from pathlib import Path
from typing import Any

import metaheur as mh
from metaheur.files import limits, read_start, read_text

# The kinds of point, in the order in which they are likely to be the stops.
_POINTS = {"wpt": "waypoint", "rtept": "route point", "trkpt": "track point"}


class GpxReader(mh.Reader):
    """The waypoints of a GPX file, or else the points of its routes or of its tracks."""

    name = "gpx"

    def confidence(self, path: Path) -> float:
        start = read_start(path).lstrip()
        return 0.99 if start[:1] == "<" and ("<gpx" in start or ":gpx" in start) else 0.0

    def read(self, path: Path, **options: Any) -> mh.TSP:
        from metaheur.tsp.tables.objects import ColumnTable

        word, stops = _stops(path)
        _, names, *place = zip(*stops, strict=True)
        columns = {"lat": place[0], "lon": place[1], **({"name": names} if any(names) else {})}
        table = ColumnTable(list(columns), list(columns.values()))
        table.row_word, table.row_base = word, 1
        return mh.TSP.from_table(table, **options)

    def read_solution(self, path: Path, problem: Any) -> list[int]:
        from metaheur_tsp.formats._tours import by_label

        points = _points(path)
        stops = _without_return(points["rtept"]) or points["wpt"]
        return by_label([(line, name) for line, name, *_ in stops], problem)


def _stops(path: Path) -> tuple[str, list[list[Any]]]:
    """Return the kind of point that gives the stops, and those points."""
    points = _points(path)
    points["rtept"] = _without_return(points["rtept"])
    points["trkpt"] = _without_return(points["trkpt"])
    kinds = [tag for tag in _POINTS if points[tag]]
    if not kinds:
        raise mh.InputError("it has no waypoints, and no points of a route or a track")
    used = {tuple(point[2:]) for point in points[kinds[0]]}
    for tag in kinds[1:]:
        if any(tuple(point[2:]) not in used for point in points[tag]):
            message = (
                f"the {_POINTS[kinds[0]]}s are the stops, and the {_POINTS[tag]}s are left out"
            )
            warnings.warn(message, mh.MetaheurWarning, stacklevel=2)
    return _POINTS[kinds[0]], points[kinds[0]]


def _points(path: Path) -> dict[str, list[list[Any]]]:
    """Return the line, the name, the latitude and the longitude of each point, by its tag."""
    from metaheur.files.markup import parse_xml

    points: dict[str, list[list[Any]]] = {tag: [] for tag in _POINTS}
    inside = [""]

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        inside.append(tag)
        if tag in points:
            points[tag].append([line, "", attributes.get("lat", ""), attributes.get("lon", "")])
            limits.check_cities(len(points[tag]))

    def end(tag: str, text: str) -> None:
        inside.pop()
        if tag == "name" and inside[-1] in points:
            points[inside[-1]][-1][1] = text.strip()

    parse_xml(read_text(path).content.lstrip(), start, end)
    return points


def _without_return(points: list[list[Any]]) -> list[list[Any]]:
    return points[:-1] if len(points) > 1 and points[0][1:] == points[-1][1:] else points
