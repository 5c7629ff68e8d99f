"""Read a table of points whose columns are known."""

import itertools
import operator
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

import metaheur as mh
from metaheur.files import from_text, shown
from metaheur.files.limits import MOST_CITIES, check_cities
from metaheur.tsp.columns import Columns, backhaul_options, off_the_globe
from metaheur_tsp.formats.cells import Grid, Row, is_comment, trimmed


def read_points(
    grid: Grid, rows: Iterable[Row], names: Sequence[str], columns: Columns, options: dict[str, Any]
) -> mh.TSP:
    """Return the problem in `rows`, each of which has a cell for each of `names`."""
    used = [*columns.coordinates, *(i for i in (columns.label, columns.type) if i is not None)]
    lines, cells = _columns(grid, iter(rows), len(names), used)
    if not lines:
        raise mh.InputError("the table is empty: it has a header and no stops")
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


def _columns(
    grid: Grid, rows: Iterator[Row], width: int, used: list[int]
) -> tuple[Sequence[int], dict[int, list[str]]]:
    """Return each stop's line, and the cells of the columns that are used."""
    first = list(itertools.islice(rows, 1))
    flat = grid.plain_cells(first[0][0], width) if first else None
    if flat is not None:
        lines = range(first[0][0], first[0][0] + len(flat) // width)
        return lines, {column: flat[column::width] for column in used}
    numbers, flat = _gather(itertools.chain(first, rows), width, used)
    return numbers, {column: flat[i :: len(used)] for i, column in enumerate(used)}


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


def _labels(cells: list[str], lines: Sequence[int]) -> list[str]:
    """Return the labels. A stop that has none goes by its line."""
    labels = list(map(str.strip, cells))
    if "'" in "".join(labels):
        labels = [from_text(label) if label[:1] == "'" else label for label in labels]
    if all(labels):
        return labels
    return [label or f"line {line}" for label, line in zip(labels, lines, strict=True)]
