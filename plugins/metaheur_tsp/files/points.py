"""Read a table of points whose columns are known."""

import operator
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

import metaheur as mh
from metaheur.limits import MOST_CITIES, check_cities
from metaheur.spreadsheet import from_text
from metaheur.text import shown
from metaheur.tsp.columns import Columns, backhaul_options, off_the_globe
from metaheur_tsp.files.cells import Grid, Row, is_comment, trimmed


def read_points(
    grid: Grid, rows: Iterable[Row], names: Sequence[str], columns: Columns, options: dict[str, Any]
) -> mh.TSP:
    """Return the problem in `rows`, each of which has a cell for each of `names`."""
    used = [*columns.coordinates, *(i for i in (columns.label, columns.type) if i is not None)]
    lines, flat = _gather(rows, len(names), used)
    if not lines:
        raise mh.InputError("the table is empty: it has a header and no stops")
    cells = {column: flat[i :: len(used)] for i, column in enumerate(used)}
    labels = None if columns.label is None else _labels(cells[columns.label], lines)

    def where(row: int) -> str:
        return f"line {lines[row]}" + (f" ({labels[row][:60]})" if labels else "")

    axes = []
    for column in columns.coordinates:
        name = names[column]
        values = grid.numbers(cells[column], lambda row: f"{where(row)}: {name}")  # noqa: B023
        usable = np.abs(values) < 1e150
        if not usable.all():
            row = int(usable.argmin())
            raise mh.InputError(f"{where(row)}: {name} is {shown(cells[column][row])}, not usable")
        axes.append(values)
    points = np.column_stack(axes)
    if labels and labels[-1].casefold() in ("total", "sum", "average"):
        message = f"{where(len(lines) - 1)} is taken as a stop; remove it if it is none"
        warnings.warn(message, mh.MetaheurWarning, stacklevel=2)
    found: dict[str, Any] = {"labels": labels}
    if columns.geographic:
        found["metric"] = "great-circle"
    on_globe = columns.geographic or str(options.get("metric")).lower() == "great-circle"
    if on_globe and (wrong := off_the_globe(points)):
        raise mh.InputError(f"{where(wrong[0])}: {wrong[1]}")
    if on_globe and not columns.geographic:
        message = f"{names[columns.coordinates[0]]} is taken as the latitude"
        warnings.warn(message, mh.MetaheurWarning, stacklevel=2)
    if columns.type is not None:
        found |= backhaul_options(cells[columns.type], where)
    return mh.TSP.from_coords(points, **(found | options))


def _gather(rows: Iterable[Row], width: int, used: list[int]) -> tuple[list[int], list[str]]:
    """Return each stop's line, and their used cells in one list, which spares the collector."""
    lines: list[int] = []
    flat: list[str] = []
    pick = operator.itemgetter(*used)
    for line, cells in rows:
        if cells[0].startswith("#") and is_comment(cells):
            continue
        if len(cells) != width and not len(trimmed(cells)) <= width < len(cells):
            raise mh.InputError(
                f"line {line}: it has {len(cells)} cells, where {width} are expected: "
                + shown(" | ".join(cells))
            )
        lines.append(line)
        flat += pick(cells)
        if len(lines) > MOST_CITIES:
            check_cities(len(lines))
    return lines, flat


def _labels(cells: list[str], lines: list[int]) -> list[str]:
    """Return the labels. A stop that has none goes by its line."""
    stripped = (from_text(cell) if cell[:1] == "'" else cell for cell in map(str.strip, cells))
    return [label or f"line {line}" for label, line in zip(stripped, lines, strict=True)]
