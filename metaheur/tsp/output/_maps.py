"""Write routes as GeoJSON, and as GPX, which the map apps of phones and satnavs open."""

import html
import itertools
import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from metaheur.files import to_json
from metaheur_kernels.geometry.metric import Metric

_ON_THE_GLOBE = ("great-circle", "geo", "geom")
# XML has no way to write these.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Trip(NamedTuple):
    """One route, to be written or drawn."""

    name: str
    #: The positions of its stops, in order.
    stops: Sequence[int]
    #: Whether it goes back from the last of them to the first.
    closed: bool = False
    #: What GeoJSON says of its line.
    properties: Mapping[str, Any] = MappingProxyType({})
    #: What GeoJSON says of its stops: under each name, a value for each.
    columns: Mapping[str, Sequence[Any]] = MappingProxyType({})
    #: What GPX says of each place on its `path`.
    notes: Sequence[str] = ()

    @property
    def path(self) -> list[int]:
        """Its stops, with the way back."""
        return [*self.stops, *self.stops[: self.closed]]


def degrees(metric: Metric) -> NDArray[np.float64] | None:
    """Return latitudes and longitudes in decimal degrees, or None if the stops have none."""
    if metric.name not in _ON_THE_GLOBE:
        return None
    points = metric.data
    if metric.name == "geo":  # Degrees and minutes, as DDD.MM.
        return np.asarray(np.trunc(points) + (points - np.trunc(points)) * 5 / 3)
    return points


def geojson_text(metric: Metric, labels: Sequence[Any], trips: Sequence[Trip]) -> str:
    """Return a line for each trip, followed by a point for each of its stops."""
    places, features = [[_wrapped(lon), lat] for lat, lon in _places(metric)], []
    for trip in trips:
        path = [places[stop] for stop in trip.path]
        lines = _cut_at_the_date_line(path * (1 + (len(path) == 1)))
        kind, line = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
        features.append(_feature(kind, line, dict(trip.properties)))
        for row, stop in enumerate(trip.stops):
            own = {name: column[row] for name, column in trip.columns.items()}
            own = {"order": row + 1, "label": str(labels[stop]), **own}
            features.append(_feature("Point", places[stop], own))
    return to_json({"type": "FeatureCollection", "features": features}) + "\n"


def gpx_text(metric: Metric, labels: Sequence[Any], trips: Sequence[Trip]) -> str:
    """Return a waypoint for each stop that is visited, and a route for each trip."""
    places = _places(metric)
    visited = dict.fromkeys(stop for trip in trips for stop in trip.stops)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="metaheur" xmlns="http://www.topografix.com/GPX/1/1">',
        *(f"  {_point('wpt', places[stop], labels[stop])}" for stop in visited),
    ]
    for trip in trips:
        lines += ["  <rte>", f"    {_element('name', trip.name or 'route')}"]
        for stop, note in itertools.zip_longest(trip.path, trip.notes):
            lines.append(f"    {_point('rtept', places[stop], labels[stop], note)}")
        lines.append("  </rte>")
    return "\n".join([*lines, "</gpx>", ""])


def _places(metric: Metric) -> Any:
    globe = degrees(metric)
    assert globe is not None
    return globe.tolist()


def _point(tag: str, place: Any, label: Any, note: str | None = None) -> str:
    latitude, longitude = place
    if not -180 <= longitude < 180:
        longitude = (longitude + 180) % 360 - 180
    about = _element("name", label) + (_element("desc", note) if note else "")
    return f'<{tag} lat="{_decimal(latitude)}" lon="{_decimal(longitude)}">{about}</{tag}>'


def _decimal(degrees: float) -> str:
    """GPX allows no exponent."""
    return f"{degrees:.15f}" if "e" in repr(degrees) else repr(degrees)


def _element(tag: str, text: Any) -> str:
    return f"<{tag}>{html.escape(_FORBIDDEN.sub(' ', str(text)), quote=False)}</{tag}>"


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
