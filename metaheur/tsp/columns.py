"""Find the coordinates, the labels and the stop types among a table's named columns."""

import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from metaheur.errors import InputError, MetaheurWarning, unknown_name

_AXES = {
    "x": ("x", "xcoord", "xcoordinate", "coordx", "xpos", "posx", "easting"),
    "y": ("y", "ycoord", "ycoordinate", "coordy", "ypos", "posy", "northing"),
    "z": ("z", "zcoord", "zcoordinate", "coordz", "zpos", "posz"),
    "latitude": ("lat", "latitude", "latdeg", "stoplat"),
    "longitude": ("lon", "lng", "long", "longitude", "londeg", "stoplon"),
}
_AXIS_OF = {name: axis for axis, names in _AXES.items() for name in names}
# In order of preference.
_LABELS = ("label", "name", "stopname", "city", "place", "stop", "location", "id", "node", "index")
_TYPES = ("depot", "linehaul", "backhaul")
#: The columns of time windows and precedence. They are never coordinates or labels.
SCHEDULE = ("earliest", "latest", "service", "after")


class Columns(NamedTuple):
    """Where things are in a row. Latitude comes before longitude."""

    coordinates: tuple[int, ...]
    geographic: bool = False
    label: int | None = None
    type: int | None = None


def plain_name(name: object) -> str:
    """Return a column's name without case, punctuation or a unit in brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", str(name)[:200].casefold())


def names_coordinates(names: Sequence[object]) -> bool:
    """Return whether these could be the names of a table of points."""
    axes = {_AXIS_OF.get(plain_name(name)) for name in names}
    return {"x", "y"} <= axes or {"latitude", "longitude"} <= axes


def label_column(names: Sequence[object]) -> int | None:
    """Return the column whose name says that it holds labels, if any."""
    plain = [plain_name(name) for name in names]
    return next((plain.index(name) for name in _LABELS if name in plain), None)


def find_columns(names: Sequence[object]) -> Columns:
    """Return the columns of a table for which `names_coordinates` holds."""
    plain = [plain_name(name) for name in names]
    axes = [_AXIS_OF.get(name) for name in plain]
    geographic = "latitude" in axes and "longitude" in axes
    if geographic and "x" in axes and "y" in axes:
        message = "the table has x and y as well as latitude and longitude; the latter are used"
        warnings.warn(message, MetaheurWarning, stacklevel=2)
    wanted = ["latitude", "longitude"] if geographic else [a for a in "xyz" if a in axes]
    for axis in wanted:
        if axes.count(axis) > 1:
            raise InputError(f"more than one column holds {axis}")
    kind = plain.index("type") if "type" in plain else None
    return Columns(tuple(map(axes.index, wanted)), geographic, label_column(names), kind)


def backhaul_options(types: Sequence[Any], where: Callable[[int], str]) -> dict[str, Any]:
    """Return `depot` and `backhauls` for a column of types, unless it is about something else."""
    kinds = [str(each).strip().casefold() for each in types]
    if "linehaul" not in kinds and "backhaul" not in kinds:
        return {}
    for row, kind in enumerate(kinds):
        if kind not in _TYPES:
            raise InputError(f"{where(row)}: {unknown_name('type', types[row], _TYPES)}")
    depots = [row for row, kind in enumerate(kinds) if kind == "depot"]
    if len(depots) != 1:
        place = f"{where(depots[1])}: " if depots else ""
        raise InputError(f"{place}exactly one stop must be of type depot, not {len(depots)}")
    return {"depot": depots[0], "backhauls": [i for i, k in enumerate(kinds) if k == "backhaul"]}


def off_the_globe(points: Any) -> tuple[int, str] | None:
    """Return the first row whose latitude or longitude is impossible, and what is wrong."""
    for column, (name, limit) in enumerate((("latitude", 90), ("longitude", 360))):
        wrong = abs(points[:, column]) > limit
        if wrong.any():
            row = int(wrong.argmax())
            value = float(points[row, column])
            return row, f"the {name} {value} is outside -{limit} to {limit}; are the two swapped?"
    return None
