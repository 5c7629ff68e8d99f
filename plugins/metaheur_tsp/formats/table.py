"""Read a text table: find out how it is laid out, then read it as points or as a matrix."""

import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import metaheur as mh
from metaheur.files import from_text, read_text, shown
from metaheur.tsp.columns import Columns, find_columns, label_column, names_coordinates, plain_name
from metaheur.tsp.inputs import folded
from metaheur_tsp.formats import shapes
from metaheur_tsp.formats.cells import (
    SAMPLE_ROWS,
    SPELLINGS,
    Grid,
    Row,
    is_comment,
    is_number,
    trimmed,
)
from metaheur_tsp.formats.matrix import Frame, read_matrix
from metaheur_tsp.formats.points import read_points


class TableReader(mh.Reader):
    """A CSV, TSV or whitespace table of points or of a matrix. Distances are not rounded."""

    name = "table"

    def confidence(self, path: Path) -> float:
        return 0.1  # Whatever no other reader knows gets this one's messages.

    def read(self, path: Path, **options: Any) -> mh.TSP:
        text, asked = read_text(path), shapes.asked_for(options)
        grid = Grid(text.content)
        sample = [(line, trimmed(cells)) for line, cells in itertools.islice(grid, SAMPLE_ROWS)]
        head = _named_header(sample) if asked != "matrix" else None
        if head is None:
            problem = _read_by_shape(grid, sample, asked, options)
        else:
            problem = _read_by_name(grid, sample, head, options)
        if text.guessed and problem.labelled:
            message = f"{path} is not UTF-8, so its names are read as Windows-1252"
            warnings.warn(message, mh.MetaheurWarning, stacklevel=2)
        return problem

    def read_solution(self, path: Path, problem: mh.Problem) -> list[int]:
        rows = iter(Grid(read_text(path).content))
        header = [plain_name(name) for name in next(rows, (0, []))[1]]
        if not isinstance(problem, mh.TSP) or "label" not in header:
            raise mh.InputError("expected a TSPLIB tour, our JSON, or a table with a label column")
        by_position = "position" in header
        column, route = header.index("position" if by_position else "label"), []
        for line, cells in rows:
            cell = cells[column] if column < len(cells) else ""
            try:
                route.append(problem.position(int(cell) if by_position else from_text(cell)))
            except ValueError as error:
                raise mh.InputError(f"line {line}: {error}") from None
        return route


def _named_header(sample: list[Row]) -> int | None:
    """Return the index of the row that names the coordinates."""
    head = next((i for i, (_, cells) in enumerate(sample) if names_coordinates(cells)), None)
    if head is None:
        return None
    # A matrix may have cities called x and y.
    names, labels = sample[head][1], [cells[0] for _, cells in sample[head + 1 :]]
    return None if len(labels) > 1 and labels == names[1:][: len(labels)] else head


def _from_row(grid: Grid, index: int) -> Iterator[Row]:
    return itertools.islice(grid, index, None)


def _read_by_name(grid: Grid, sample: list[Row], head: int, options: dict[str, Any]) -> mh.TSP:
    names = sample[head][1]
    if grid.separator == " " and names[0] == "#":
        names = names[1:]
    for line, cells in sample[:head]:
        if len(cells) == len(names) and sum(map(is_number, cells)) > 1:
            raise mh.InputError(f"line {line}: it looks like a stop, but the header comes later")
    columns = find_columns(names)
    if columns.label is None:
        body = [cells for _, cells in sample[head + 1 :]]
        spare = [i for i in range(len(names)) if i not in (*columns.coordinates, columns.type)]
        texts = (
            i
            for i in spare
            if (_is_text(body, i) and _is_varied(body, i)) or (i == 0 and not names[0])
        )
        columns = columns._replace(label=next(texts, None))
    return read_points(grid, _from_row(grid, head + 1), names, columns, options)


def _read_by_shape(
    grid: Grid, sample: list[Row], asked: str | None, options: dict[str, Any]
) -> mh.TSP:
    first, header = _first_data_row(grid, sample)
    body = [cells for _, cells in sample[first:] if not is_comment(cells)]
    body = body or [sample[first][1]]
    width = len(body[0])
    if header and len(header) == width - 1:  # It lacks the corner, unless its end was empty.
        header = ["", *header] if not _is_text(body, width - 1) else [*header, ""]
    header = header and [*header, *[""] * (width - len(header))]
    numeric = [i for i in range(width) if not _is_text(body, i)]
    texts = sorted(set(range(width)) - set(numeric))
    label = next((i for i in texts if _is_varied(body, i)), None)
    crossed = header is not None and _is_crossed(header, body, label, numeric)
    if label is None and (crossed or (asked != "matrix" and _has_ids(body, header))):
        label, numeric = numeric[0], numeric[1:]
    rows = [[cells[i] for i in numeric[:3] if i < len(cells)] for cells in body]
    square = crossed and (len(numeric) == len(body) or len(numeric) > 3) and asked != "points"
    if square or shapes.is_matrix(_as_numbers(rows, len(numeric)), asked):
        frame = Frame(width, numeric, label, [header[i] for i in numeric] if header else None)
        return read_matrix(grid, _from_row(grid, first), frame, options)
    if len(numeric) not in (2, 3):
        raise mh.InputError(
            f"line {sample[first][0]}: points have 2 or 3 coordinates, not {len(numeric)}; "
            "name the columns x and y, or latitude and longitude"
        )
    titles = (
        header if header and len(header) == width else [f"column {i + 1}" for i in range(width)]
    )
    columns = Columns(tuple(numeric), label=label)
    return read_points(grid, _from_row(grid, first), titles, columns, options)


def _first_data_row(grid: Grid, sample: list[Row]) -> tuple[int, list[str] | None]:
    """Return the index of the first row of data, and the header above it if there is one."""
    rows = [cells for _, cells in sample]
    holding = [i for i, row in enumerate(rows) if any(map(is_number, row)) and not is_comment(row)]
    if not holding:
        if not rows:
            raise mh.InputError("the table is empty")
        raise mh.InputError(
            f"line {sample[0][0]}: expected a TSPLIB file or a table of numbers, "
            f"not {shown(' '.join(rows[0]))}"
        )
    first = holding[0]
    if len(holding) > 1 and _is_preamble(grid, rows[first], rows[holding[1] :], first):
        first = holding[1]
    above = rows[first - 1] if first else []
    has_header = len(above) > 1 and len(rows[first]) - len(above) in (0, 1) and above[0][:1] != "#"
    for line, cells in sample[: first - has_header]:
        if not is_comment(cells) and not is_number(cells[0]):
            message = f"line {line} is taken as a title: {shown(' '.join(cells))}"
            warnings.warn(message, mh.MetaheurWarning, stacklevel=2)
    return first, above if has_header else None


def _is_preamble(grid: Grid, row: list[str], rest: list[list[str]], index: int) -> bool:
    """Whether a first row with numbers in it is still not data: a count, or numbers as names."""
    if len(row) == 1:
        return len(rest[0]) > 1 and row[0] == str(sum(1 for _ in _from_row(grid, index + 1)))
    if len(row) > 2 and [cells[0] for cells in rest] == row[1:][:SAMPLE_ROWS][: len(rest)]:
        return not is_number(row[0]) and len(rest) >= min(len(row) - 1, SAMPLE_ROWS - index - 1)
    counted = len(row) > 3 and _counts_up(row)
    return counted and len(row) == sum(1 for _ in _from_row(grid, index + 1))


def _is_crossed(
    header: list[str], body: list[list[str]], label: int | None, numeric: list[int]
) -> bool:
    """Whether rows and columns have the same labels, or an empty corner lies between them."""
    column = label or 0
    names = {folded(name) for i, name in enumerate(header) if i != column}
    same = all(folded(cells[column]) in names for cells in body if column < len(cells))
    return bool(numeric) and (same or not header[column])


def _is_varied(rows: list[list[str]], column: int) -> bool:
    """Whether a column could tell stops apart, as one that says the same of all cannot."""
    return len(rows) == 1 or len({row[column] for row in rows if column < len(row)}) > 1


def _has_ids(body: list[list[str]], header: list[str] | None) -> bool:
    """Whether the first column numbers the points, rather than being a coordinate."""
    if header and len(header) == len(body[0]) and (label_column(header) == 0 or not header[0]):
        return True
    counted = len(body) > len(body[0]) > 2 and _counts_up([cells[0] for cells in body])
    if counted and len(body[0]) <= 4:
        message = "the first column counts up, so it is taken as ids; a header can name it x"
        warnings.warn(message, mh.MetaheurWarning, stacklevel=2)
    return counted and len(body[0]) <= 4


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(i) for i in range(base, base + len(cells))] for base in (0, 1))


def _is_text(rows: list[list[str]], column: int) -> bool:
    """Whether a column mostly holds words. One bad cell among numbers is an error instead."""
    cells = [row[column] for row in rows if column < len(row) and row[column] not in ("", "-")]
    return 2 * sum(map(is_number, cells)) < len(cells)


def _as_numbers(rows: list[list[str]], width: int) -> Any:
    """Return the sample's numbers, well enough to tell its shape and its diagonal."""
    numbers = np.full((len(rows), width), np.nan)
    for i, cells in enumerate(rows[:3] if width <= 3 else ()):
        for j, cell in enumerate(cells[:width]):
            numbers[i, j] = float(cell.translate(SPELLINGS)) if is_number(cell) else np.nan
    return numbers
