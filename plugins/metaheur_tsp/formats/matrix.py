"""Read a table that is a square matrix."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

import metaheur as mh
from metaheur.files import shown
from metaheur.files.limits import check_matrix
from metaheur.tsp.inputs import column_order, folded
from metaheur_tsp.formats import shapes
from metaheur_tsp.formats.cells import Grid, Row, is_comment, trimmed

_HINT = "for points, name the columns x and y, or latitude and longitude"


class Frame(NamedTuple):
    """How a matrix lies in a table that is `width` cells wide."""

    width: int
    costs: list[int]
    label: int | None
    #: The header of each column of costs, if there is one.
    names: list[str] | None


def read_matrix(grid: Grid, rows: Iterable[Row], frame: Frame, options: dict[str, Any]) -> mh.TSP:
    """Return the problem in `rows`."""
    size, names = len(frame.costs), frame.names
    check_matrix(size)
    labels: list[str] = []
    costs: list[Any] = []
    column_of = {folded(name): column for column, name in enumerate(names or ())}
    for line, cells in rows:
        if is_comment(cells):
            continue
        if len(costs) == size:
            raise mh.InputError(f"line {line}: a matrix of {size} ends before this row; {_HINT}")
        where, own = f"line {line}", len(costs)
        if len(cells) < frame.width or len(trimmed(cells[frame.width :])):
            count = len(trimmed(cells)) - frame.width + size
            raise mh.InputError(f"{where}: it has {count} costs, where {size} are expected")
        if frame.label is not None:
            labels.append(cells[frame.label].strip())
            where += f" ({labels[-1][:60]})"
            if names and folded(names[own]) != folded(labels[-1]):
                own = column_of.get(folded(labels[-1]), own)
        costs.append(_costs(grid, [cells[column] for column in frame.costs], own, where))
    if len(costs) < size or not costs:
        raise mh.InputError(
            f"there are {len(costs)} rows of {size} costs, but a matrix must be square; {_HINT}"
        )
    matrix = np.array(costs)
    if labels and names:
        matrix = matrix[:, column_order(labels, names)]
    return shapes.from_matrix(matrix, {"labels": labels or names, **options})


def _costs(grid: Grid, cells: list[str], own: int, where: str) -> Any:
    cells[own] = "0"  # The diagonal may hold anything.
    costs = grid.numbers(cells, lambda column: f"{where}: cost {column + 1}")
    if not (costs > -np.inf).all():
        column = int((costs > -np.inf).argmin())
        raise mh.InputError(
            f"{where}: cost {column + 1} is {shown(cells[column])}; to forbid an arc, write inf"
        )
    return costs
