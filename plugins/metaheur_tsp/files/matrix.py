"""Read a table that is a square matrix."""

from collections.abc import Iterable
from typing import Any

import numpy as np

import metaheur as mh
from metaheur.limits import check_matrix
from metaheur.text import shown
from metaheur.tsp.inputs import column_order
from metaheur_tsp.files import shapes
from metaheur_tsp.files.cells import Grid, Row, trimmed


def read_matrix(
    grid: Grid,
    rows: Iterable[Row],
    size: int,
    names: list[str] | None,
    labelled: bool,
    options: dict[str, Any],
) -> mh.TSP:
    """Return the problem in `rows` of `size` costs, each after a label if they are `labelled`."""
    check_matrix(size)
    labels: list[str] = []
    costs: list[Any] = []
    column_of = {name: column for column, name in enumerate(names or ())}
    for line, cells in rows:
        if cells[0].startswith("#") and len(cells) != size + labelled:
            continue
        if len(costs) == size:
            raise mh.InputError(
                f"line {line}: a matrix of {size} columns ends before this row; "
                "for points, name the columns x and y, or latitude and longitude"
            )
        labels.append(cells[0].strip() if labelled else str(len(costs)))
        own = len(costs)
        if labelled and names and names[own] != labels[-1]:
            own = column_of.get(labels[-1], own)
        where = f"line {line} ({labels[-1][:60]})" if labelled else f"line {line}"
        costs.append(_costs(grid, cells[labelled:], size, own, where))
    if len(costs) < size:
        raise mh.InputError(
            f"there are {len(costs)} rows of {size} costs, but a matrix must be square; "
            "for points, name the columns x and y, or latitude and longitude"
        )
    matrix = np.array(costs)
    if labelled and names:
        matrix = matrix[:, column_order(labels, names)]
    return shapes.from_matrix(matrix, {"labels": labels if labelled else names, **options})


def _costs(grid: Grid, cells: list[str], size: int, own: int, where: str) -> Any:
    count = len(cells) if len(cells) <= size else max(size, len(trimmed(cells)))
    if count != size:
        raise mh.InputError(f"{where}: it has {count} costs, where {size} are expected")
    cells = [*cells[:own], "0", *cells[own + 1 : size]]  # The diagonal may hold anything.
    costs = grid.numbers(cells, lambda column: f"{where}: cost {column + 1}")
    if not (costs > -np.inf).all():
        column = int((costs > -np.inf).argmin())
        raise mh.InputError(
            f"{where}: cost {column + 1} is {shown(cells[column])}; to forbid an arc, write inf"
        )
    return costs
