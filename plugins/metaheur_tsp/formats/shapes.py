"""Decide whether bare numbers are points or a matrix."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

import metaheur as mh
from metaheur.errors import unknown_name

_FLAG = "--table points or --table matrix (in Python, table=)"


def asked_for(options: dict[str, Any]) -> str | None:
    """Take from the options what the user says that a table holds."""
    table = options.pop("table", None)
    if table not in (None, "points", "matrix"):
        raise unknown_name("table", table, ("points", "matrix"))
    return str(table) if table else "points" if "metric" in options else None


def is_matrix(numbers: NDArray[Any], asked: str | None) -> bool:
    """Return whether a table of numbers is a matrix, or say that it could be either."""
    rows, columns = numbers.shape
    if asked or rows != columns or columns not in (2, 3):
        return asked == "matrix" if asked else columns not in (2, 3)
    doubt = f"these {rows} rows of {columns} numbers could be points or a matrix"
    diagonal = np.diagonal(numbers)
    if (diagonal == diagonal[0]).all() or not np.isfinite(numbers).all():
        raise mh.InputError(f"{doubt}; say which with {_FLAG}")
    message = f"{doubt}; they are read as points, unless you choose with {_FLAG}"
    warnings.warn(message, mh.MetaheurWarning, stacklevel=2)
    return False


def from_matrix(matrix: Any, options: dict[str, Any]) -> mh.TSP:
    """Return the problem, after refusing the one option that a matrix cannot take."""
    if "metric" in options:
        raise mh.InputError("a metric cannot be chosen for a matrix")
    return mh.TSP.from_matrix(matrix, **options)
