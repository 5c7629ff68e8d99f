"""Write a route as GPX, which the map apps of phones and satnavs open."""

import html
import re
from collections.abc import Sequence
from typing import Any

# XML has no way to write these.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx_text(name: str, places: Sequence[Any], labels: Sequence[Any], closed: bool) -> str:
    """Return the stops as waypoints, and as a route. `places` are (latitude, longitude)."""
    stops = list(zip(places, labels, strict=True))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="metaheur" xmlns="http://www.topografix.com/GPX/1/1">',
        *(f"  {_point('wpt', *stop)}" for stop in stops),
        "  <rte>",
        f"    {_name(name or 'route')}",
        *(f"    {_point('rtept', *stop)}" for stop in stops + stops[:closed]),
        "  </rte>",
        "</gpx>",
    ]
    return "\n".join(lines) + "\n"


def _point(tag: str, place: Any, label: Any) -> str:
    latitude, longitude = place
    if not -180 <= longitude < 180:
        longitude = (longitude + 180) % 360 - 180
    return f'<{tag} lat="{_decimal(latitude)}" lon="{_decimal(longitude)}">{_name(label)}</{tag}>'


def _decimal(degrees: float) -> str:
    """GPX allows no exponent."""
    return f"{degrees:.15f}" if "e" in repr(degrees) else repr(degrees)


def _name(label: Any) -> str:
    return f"<name>{html.escape(_FORBIDDEN.sub(' ', str(label)), quote=False)}</name>"
