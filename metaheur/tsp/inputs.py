"""Take points and costs in the forms that users have them, and tell what was read.

Every file and every object passes through `prepare`. An array is taken as it is. Anything with
names or gaps in it is a table, which `metaheur.tsp.tables` reads; that is imported when needed.
"""

from __future__ import annotations

import itertools
import os
import warnings
from collections.abc import Mapping, Sized
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur.errors import InputError, MetaheurWarning, unknown_name
from metaheur.files import limits
from metaheur.files._reading import Reading
from metaheur.files._text import naming
from metaheur.tsp import columns
from metaheur.tsp.tables import squares
from metaheur.tsp.tables.request import COSTS, STOPS, Content, Request
from metaheur.tsp.tables.squares import column_order, folded
from metaheur_kernels.geometry.metric import METRIC_NAMES, Metric

__all__ = ["COSTS", "STOPS", "column_order", "folded", "matrix_metric", "points_metric", "prepare"]

_READING_OPTIONS = ("table", "metric", "columns", "constraints")
_ROUNDED = ("euc_", "man_", "max_", "ceil_", "att")
_UNITS = {"great-circle": "km", "geo": "km", "geom": "m"}
# Rounding distorts the problem if neighbouring cities are about this close.
_COARSE_SPACING = 2


def prepare(
    source: Any, options: Mapping[str, Any], layouts: tuple[str, ...] = STOPS + COSTS
) -> tuple[Metric, dict[str, Any], Reading]:
    """Return the metric, the options of `TSP`, and what was read in one of these `layouts`."""
    request = Request.of(options, layouts)
    if request.metric not in (None, *METRIC_NAMES):
        raise unknown_name("metric", request.metric, METRIC_NAMES)
    try:
        content = _read(source, request)
        if request.metric and content.metric == "matrix":
            raise InputError(f"a metric cannot be chosen for a matrix, or any {content.layout}")
        metric = Metric(content.metric, content.data)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(str(error)) from None
    if metric.name == "great-circle" and (wrong := columns.off_the_globe(metric.data)):
        raise InputError(f"{content.where(wrong[0])}: {wrong[1]}")
    if metric.name.startswith(_ROUNDED):
        _warn_if_coarse(metric)
    given = {key: value for key, value in options.items() if key not in _READING_OPTIONS}
    found = {**({} if content.labels is None else {"labels": content.labels}), **content.options}
    if content.schedule or options.get("constraints") is not None:
        labels = (found | given).get("labels")
        labels = range(metric.n) if labels is None else labels
        found |= _schedule(content, labels, options.get("constraints"))
    return metric, found | given, reading_of(metric, content)


def points_metric(coords: Any, name: str | None) -> tuple[Metric, dict[str, Any]]:
    """Return the metric for points, and the options of `TSP` that came with them."""
    return prepare(coords, {"metric": name}, STOPS)[:2]


def matrix_metric(matrix: Any) -> tuple[Metric, dict[str, Any]]:
    """Return the metric for a matrix, and the options of `TSP` that came with it."""
    return prepare(matrix, {}, COSTS)[:2]


def reading_of(metric: Metric, content: Content | None = None) -> Reading:
    """Return what a user is told of the input."""
    name = metric.name
    content = content or Content("matrix" if name == "matrix" else "points", None)
    if name == "matrix":
        name = "symmetric" if metric.symmetric else "asymmetric"
    layout = "places" if name in _UNITS else content.layout
    return Reading(layout, metric.n, content.columns, name, _UNITS.get(name, content.unit))


def without_return(route: Any, count: int) -> Any:
    """Return a route of `count` stops without its first stop at the end, where many write it."""
    listed = isinstance(route, list | tuple) or getattr(route, "ndim", 0) == 1
    if listed and len(route) == count + 1 and np.array_equal(route[0], route[-1]):
        return route[:-1]
    return route


def _read(source: Any, request: Request) -> Content:
    if hasattr(source, "tocoo"):
        return _read_sparse(source, request)
    if _is_plain(source) and not request.columns and request.table != "arcs":
        return _read_array(source, request)
    from metaheur.tsp.tables import layouts, objects

    table = objects.table_of(source, costs="points" not in request.layouts)
    if table is not None:
        return layouts.read(table, request)
    labels = list(source) if isinstance(source, Mapping) else None
    rows = list(source.values()) if labels is not None else source
    if not hasattr(rows, "shape") and not isinstance(rows, str):
        rows = list(rows)
    if objects.needs_table(rows, request):
        content = layouts.read(objects.of_rows(rows, labels), request)
        if content.layout != "triangle":
            _check_widths(rows)
        return content
    return _read_array(rows, request)._replace(labels=labels)


def _is_plain(source: Any) -> bool:
    """Whether this is an array of numbers, or a list that gives one."""
    if isinstance(source, np.ndarray):
        return source.dtype.kind not in "OV"
    if not isinstance(source, list) or not set(map(type, source)) <= {list, tuple}:
        return False
    # The sizes come first, as a short list may hold one long row many times.
    widths = set(map(len, source))
    if len(widths) == 1 and max(widths) > 3:
        limits.check_matrix(len(source))
    return len(widths) == 1 and set(map(type, itertools.chain(*source))) <= {int, float}


def _read_array(data: Any, request: Request) -> Content:
    if _holds_points(data, request):
        metric = "great-circle" if request.table == "places" else "euclidean"
        return Content("points", _real_array(data, False), request.metric or metric)
    array = _real_array(data, True)
    if array.dtype.kind == "O":  # None is no road, and NaN still a fault.
        array = np.array(np.where(np.equal(array, None), np.inf, array), np.float64)  # type: ignore[call-overload]
    if array.ndim == 1:
        return Content("triangle", squares.of_condensed(array))
    if array.ndim == 2 and array.shape[0] == array.shape[1]:
        matrix, layout = squares.completed(array, half=request.table == "triangle")
        if layout == "matrix" or request.table or len(array) > 2:
            return Content(layout, matrix)
    return Content("matrix", array)


def _holds_points(data: Any, request: Request) -> bool:
    if "points" not in request.layouts or "matrix" not in request.layouts:
        return "points" in request.layouts
    shape = np.shape(data)
    if request.open and shape in ((2, 2), (3, 3)):
        squares.doubt(np.asarray(data, np.float64))
    return shape[1:] in ((2,), (3,))


def _read_sparse(matrix: Any, request: Request) -> Content:
    if "matrix" not in request.layouts:
        raise InputError("a sparse matrix holds costs, not points; use TSP.from_matrix")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"expected a square matrix, not the shape {matrix.shape}")
    limits.check_matrix(matrix.shape[0])
    arcs = matrix.tocoo(copy=True)
    arcs.sum_duplicates()
    _check_real(arcs.data)
    return Content("arcs", squares.of_arcs(matrix.shape[0], arcs.row, arcs.col, arcs.data))


def _real_array(data: Any, square: bool) -> NDArray[Any]:
    if hasattr(data, "mask") and np.ma.is_masked(data):  # Importing `np.ma` is slow.
        raise InputError("the array has masked values; fill them first, with inf to forbid an arc")
    shape: Any = np.shape(data) if hasattr(data, "shape") else (len(data),)
    flat = len(shape) == 1 and not any(isinstance(row, Sized) for row in data[:1])
    if square and flat:
        limits.check_matrix(int((2 * shape[0]) ** 0.5))
    else:
        (limits.check_matrix if square else limits.check_cities)(shape[0] if shape else 0)
    if isinstance(data, list):
        _check_widths(data)
    if len(shape) > 1 and (len(shape) > 2 or shape[1] > (shape[0] if square else 3)):
        wanted = "a square matrix" if square else "2 or 3 coordinates a city"
        raise InputError(f"expected {wanted}, not the shape {shape}")
    return _check_real(np.asarray(data))


def _check_widths(rows: Any) -> None:
    widths = [len(row) if isinstance(row, Sized) else 1 for row in rows]
    for row, width in enumerate(widths):
        if width != widths[0]:
            raise InputError(f"row {row} has {width} values, where row 0 has {widths[0]}")


def _check_real(array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype.kind not in "biufO":
        raise InputError(f"expected real numbers, not values of type {array.dtype}")
    return array


def _schedule(content: Content, labels: Any, constraints: Any) -> dict[str, Any]:
    """Return the windows and precedences in the table itself, or in the one in `constraints`."""
    from metaheur.tsp.scheduling.tables import table_options
    from metaheur.tsp.tables import layouts, objects, opening

    def options_in(table: Any) -> dict[str, Any]:
        second = layouts.read_schedule(table)
        return table_options(second.schedule, second.where, labels, True, second.labels)

    if constraints is None or isinstance(constraints, bool | np.bool_):
        asked = None if constraints is None else bool(constraints)
        return table_options(content.schedule, content.where, labels, asked)
    if isinstance(constraints, str | os.PathLike):
        try:
            with naming(Path(constraints)):
                return options_in(opening.open_table(Path(constraints), Request()))
        except OSError as error:
            raise InputError(f"{constraints}: {error.strerror or error}") from None
    return options_in(objects.named_columns(constraints))


def _warn_if_coarse(metric: Metric) -> None:
    points, least = metric.data, _COARSE_SPACING * metric.n**0.5
    if metric.span > 1 + least * points.shape[1]:  # It adds up the extents.
        return
    if 0 < np.ptp(points, axis=0).max() < least and (points != np.round(points)).any():
        warnings.warn(
            f"{metric.name.upper()} rounds each distance to a whole number, and these points are "
            "too close for that; the metric euclidean does not round",
            MetaheurWarning,
            stacklevel=2,
        )
