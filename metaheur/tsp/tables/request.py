"""What the user has asked of an input, and what was found in it."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from metaheur.errors import InputError, unknown_name

STOPS = ("points", "places")
COSTS = ("matrix", "triangle", "arcs")
_ASKED = {
    "points": STOPS,
    "places": ("places",),
    "matrix": ("matrix", "triangle"),
    "triangle": ("matrix", "triangle"),
    "arcs": ("arcs",),
}


class Request(NamedTuple):
    """What the user has said of a table."""

    layouts: tuple[str, ...] = STOPS + COSTS
    table: str | None = None
    metric: str | None = None
    columns: tuple[str, ...] = ()

    @classmethod
    def of(cls, options: Mapping[str, Any], layouts: tuple[str, ...] = STOPS + COSTS) -> "Request":
        """Return what the options `table`, `metric` and `columns` ask for, among `layouts`."""
        table, metric, columns = map(options.get, ("table", "metric", "columns"))
        if table is not None:
            known = [name for name in _ASKED if name in layouts]
            if table not in known:
                raise unknown_name("table", table, known)
            layouts = _ASKED[table]
        if isinstance(columns, str):
            columns = columns.split(",")
        elif columns is not None and not hasattr(columns, "__iter__"):
            raise InputError(f"columns must be a list of names, not {columns!r}")
        names = () if columns is None else tuple(str(name).strip() for name in columns)
        return cls(layouts, table, str(metric).lower() if metric else None, names)

    @property
    def open(self) -> bool:
        """Whether nothing tells if the table holds stops or costs."""
        both = "points" in self.layouts and "matrix" in self.layouts
        return both and not self.metric and not self.columns


class Content(NamedTuple):
    """What was read: points under a metric, or a square of costs."""

    layout: str
    data: Any
    metric: str = "matrix"
    labels: Sequence[Any] | None = None
    #: The names of the columns that gave the coordinates, or the arcs.
    columns: tuple[str, ...] = ()
    unit: str = ""
    #: Options of `TSP` that the table gave.
    options: Mapping[str, Any] = MappingProxyType({})
    #: The cells of the columns for time windows and precedence, by name.
    schedule: Mapping[str, list[Any]] = MappingProxyType({})
    #: Given the index of a stop, it names its row for a message.
    where: Callable[[int], str] = "row {}".format
