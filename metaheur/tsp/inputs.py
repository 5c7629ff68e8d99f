"""Take points and matrices in the forms that Python users have them."""

import unicodedata
import warnings
from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur.errors import InputError, MetaheurWarning, unknown_name
from metaheur.files import limits
from metaheur.tsp import columns
from metaheur_kernels.geometry.metric import METRIC_NAMES, Metric

_ROUNDED = ("euc_", "man_", "max_", "ceil_", "att")
# Rounding distorts the problem if neighbouring cities are about this close.
_COARSE_SPACING = 2


def points_metric(coords: Any, name: str | None) -> tuple[Metric, dict[str, Any]]:
    """Return the metric for points, and the options of `TSP` that came with them."""
    options: dict[str, Any] = {}
    if isinstance(coords, Mapping):
        coords, options = list(coords.values()), {"labels": list(coords)}
    elif _is_frame(coords):
        coords, options, geographic = _unpack_frame(coords)
        name = name or ("great-circle" if geographic else None)
    name = str(name or "euclidean").lower()
    if name not in METRIC_NAMES:
        raise unknown_name("metric", name, METRIC_NAMES)
    metric = _metric(name, coords)
    if name == "great-circle" and (wrong := columns.off_the_globe(metric.data)):
        raise InputError(f"row {wrong[0]}: {wrong[1]}")
    if name.startswith(_ROUNDED):
        _warn_if_coarse(metric)
    return metric, options


def matrix_metric(matrix: Any) -> tuple[Metric, dict[str, Any]]:
    """Return the metric for a matrix, and the options of `TSP` that came with it."""
    options = {}
    if _is_frame(matrix):
        rows, names = list(matrix.index), list(matrix.columns)
        if rows == list(range(len(rows))) and names != rows and not set(names) <= set(rows):
            rows = names  # Only the columns were given names.
        elif names != list(range(len(names))) or set(names) == set(rows):
            matrix = matrix.iloc[:, column_order(rows, names)]
        options = {} if rows == list(range(len(rows))) else {"labels": rows}
    return _metric("matrix", matrix), options


def column_order(rows: list[Any], names: list[Any]) -> list[int]:
    """Return the column that belongs to each row of a labelled matrix."""
    if len(rows) != len(names):
        raise InputError(f"a matrix must be square, not {len(rows)} rows by {len(names)} columns")
    keys, wanted = list(map(folded, names)), list(map(folded, rows))
    if len(set(keys)) < len(keys):  # Some labels differ only in case.
        keys, wanted = list(map(str, names)), list(map(str, rows))
    if keys == wanted:
        return list(range(len(rows)))
    places = {key: index for index, key in enumerate(keys)}
    for label, key in zip(rows, wanted, strict=True):
        if key not in places:
            raise InputError(f"a row has no column: {unknown_name('label', label, names)}")
    if len(set(wanted)) < len(rows):
        raise InputError("the matrix repeats a label, and its columns are in another order")
    return [places[key] for key in wanted]


def folded(label: object) -> str:
    """Return a label without its case, and with accents stored in one way."""
    return unicodedata.normalize("NFC", str(label)).casefold()


def _is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "iloc")


def _unpack_frame(frame: Any) -> tuple[Any, dict[str, Any], bool]:
    names = list(frame.columns)
    if columns.names_coordinates(names):
        found = columns.find_columns(names)
    else:
        label = columns.label_column(names)
        numeric = [i for i, kind in enumerate(frame.dtypes) if kind.kind in "iuf" and i != label]
        if len(numeric) not in (2, 3):
            raise InputError(f"expected columns x and y, or latitude and longitude, among {names}")
        found = columns.Columns(tuple(numeric), label=label)
    options: dict[str, Any] = {}
    if list(frame.index) != list(range(len(frame))) and (
        found.label is None or frame.index.dtype.kind not in "iu"
    ):
        options["labels"] = list(frame.index)
    elif found.label is not None:
        options["labels"] = frame.iloc[:, found.label].tolist()
    if found.type is not None:
        options |= columns.backhaul_options(frame.iloc[:, found.type].tolist(), "row {}".format)
    return frame.iloc[:, list(found.coordinates)], options, found.geographic


def _metric(name: str, data: Any) -> Metric:
    try:
        return Metric(name, _real_array(data, name == "matrix"))
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(str(error)) from None


def _real_array(data: Any, square: bool) -> NDArray[Any]:
    if np.ma.is_masked(data):
        raise InputError("the array has masked values; fill them first, with inf to forbid an arc")
    if hasattr(data, "tocsr"):
        raise InputError("a sparse matrix leaves costs open; make it dense, with inf for no arc")
    if not hasattr(data, "shape") and not isinstance(data, str):
        data = list(data)
        (limits.check_matrix if square else limits.check_cities)(len(data))
        widths = [len(row) if isinstance(row, Sized) else 1 for row in data]
        for row, width in enumerate(widths):
            if width != widths[0]:
                raise InputError(f"row {row} has {width} values, where row 0 has {widths[0]}")
    shape: Any = np.shape(data) if hasattr(data, "shape") else (len(data),)
    (limits.check_matrix if square else limits.check_cities)(shape[0] if shape else 0)
    if len(shape) > 1 and (len(shape) > 2 or shape[1] > (shape[0] if square else 3)):
        wanted = "a square matrix" if square else "2 or 3 coordinates a city"
        raise InputError(f"expected {wanted}, not the shape {shape}")
    array = np.asarray(data)
    if array.dtype.kind not in "biufO":
        raise InputError(f"expected real numbers, not values of type {array.dtype}")
    return array


def _warn_if_coarse(metric: Metric) -> None:
    points = metric.data
    extent = np.ptp(points, axis=0).max()
    if 0 < extent < _COARSE_SPACING * metric.n**0.5 and (points != np.round(points)).any():
        warnings.warn(
            f"{metric.name.upper()} rounds each distance to a whole number, and these points are "
            "too close for that; the metric euclidean does not round",
            MetaheurWarning,
            stacklevel=2,
        )
