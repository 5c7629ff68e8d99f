"""Read TSPLIB problems and tours. This is the one module that imports tsplib95."""

import itertools
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import metaheur as mh

_KEYWORD = re.compile(rb"^\s*(DIMENSION|EDGE_WEIGHT_TYPE|TOUR_SECTION)\b", re.MULTILINE)
# The triangle that each format fills row by row, and its offset from the diagonal. As the
# matrix is symmetric, one triangle by columns is the other by rows.
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


class TsplibReader(mh.Reader):
    """TSPLIB files of type TSP, ATSP and TOUR."""

    name = "tsplib"

    def confidence(self, path: Path) -> float:
        with path.open("rb") as file:
            return 1.0 if _KEYWORD.search(file.read(65536)) else 0.0

    def read(self, path: Path, **options: Any) -> mh.TSP:
        parsed = _parse(path)
        try:
            return _convert(parsed, {"name": path.stem, **options})
        except mh.InputError as error:
            raise mh.InputError(f"{path}: {error}") from None

    def read_solution(self, path: Path, problem: mh.Problem) -> list[int]:
        tours = _parse(path).tours
        if not tours or not isinstance(problem, mh.TSP):
            raise mh.InputError(f"{path}: there is no TOUR_SECTION for this problem")
        return [problem.position(str(city)) for city in tours[0]]


def _parse(path: Path) -> Any:
    import tsplib95  # It imports networkx, which is slow, so only when a file needs it.

    try:
        return tsplib95.parse(path.read_text(encoding="latin-1") + "\n")
    except tsplib95.exceptions.TsplibError as error:
        raise mh.InputError(f"{path}: {error}") from None


def _convert(parsed: Any, options: dict[str, Any]) -> mh.TSP:
    kind = (parsed.type or "TSP").split()[0]
    if kind not in ("TSP", "ATSP"):
        raise mh.InputError(f"TYPE is {kind}, but only TSP and ATSP can be solved")
    edges = [(str(a), str(b)) for a, b in parsed.fixed_edges]
    options = {"fixed_edges": edges, **options}
    if parsed.edge_weight_type == "EXPLICIT":
        if "metric" in options:
            raise mh.InputError("a metric cannot be chosen for a matrix")
        return mh.TSP.from_matrix(_matrix(parsed), labels=range(1, parsed.dimension + 1), **options)
    points = parsed.node_coords
    if len(points) != parsed.dimension:
        raise mh.InputError(f"DIMENSION is {parsed.dimension}, but there are {len(points)} nodes")
    options = {"metric": parsed.edge_weight_type, **options}
    return mh.TSP.from_coords(list(points.values()), labels=points, **options)


def _matrix(parsed: Any) -> NDArray[np.float64]:
    n, form = parsed.dimension, parsed.edge_weight_format
    weights = np.fromiter(itertools.chain.from_iterable(parsed.edge_weights), np.float64)
    if form != "FULL_MATRIX" and form not in _TRIANGLES:
        raise mh.InputError(f"unknown EDGE_WEIGHT_FORMAT {form!r}")
    needed = n * n if form == "FULL_MATRIX" else n * (n + (1 if "DIAG" in form else -1)) // 2
    if len(weights) != needed:
        raise mh.InputError(f"DIMENSION {n} needs {needed} weights, but there are {len(weights)}")
    if form == "FULL_MATRIX":
        return weights.reshape(n, n)
    indices, offset = _TRIANGLES[form]
    rows, columns = indices(n, offset)
    matrix = np.zeros((n, n))
    matrix[rows, columns] = matrix[columns, rows] = weights
    return matrix
