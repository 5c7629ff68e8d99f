"""Split a text table into cells, and turn cells into numbers."""

import csv
import io
import itertools
import operator
import re
import warnings
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

import metaheur as mh
from metaheur.files import shown
from metaheur.tsp.columns import names_coordinates

#: A line's number, and its cells.
Row = tuple[int, list[str]]

SAMPLE_ROWS = 40
_SEPARATORS = ("\t", ";", ",", "|", " ")
_DECLARED = re.compile(r'\s*"?sep=(.)"?[^\S\n]*\n', re.IGNORECASE)  # Excel's own first line.
_NUMBER = re.compile(
    r"\s*[-+\u2212]?((\d+([.,]\d+|\.)?|[.,]\d+)(e[-+]?\d+)?|inf|infinity|∞|nan)\s*", re.IGNORECASE
)
_THOUSANDS = re.compile(r"\s*-?[1-9]\d{0,2},\d{3}\s*")
SPELLINGS = str.maketrans({",": ".", "\u2212": "-", "∞": "inf"})


class Grid:
    """The rows of a text table that are not blank."""

    def __init__(self, text: str) -> None:
        declared = _DECLARED.match(text)
        if declared and declared[1] in _SEPARATORS:
            self._text = "\n" * declared[0].count("\n") + text[declared.end() :]
            self.separator = declared[1]
        else:
            self._text = text
            self.separator = max(_SEPARATORS, key=lambda each: _fit(text[: 2**20], each))

    def __iter__(self) -> Iterator[Row]:
        return _rows(self._text, self.separator, strict=True)

    def plain_cells(self, line: int, width: int) -> list[str] | None:
        """Return all cells from a line on, quickly; or None unless every row is plain and whole."""
        body, separator = self._text.split("\n", line - 1)[-1].rstrip("\n"), self.separator
        if separator == " " or '"' in body or "#" in body:
            return None
        if set(map(operator.methodcaller("count", separator), body.split("\n"))) != {width - 1}:
            return None
        cells = body.replace("\n", separator).split(separator)
        return cells if all(map(str.strip, cells[::width])) else None

    def numbers(self, cells: Sequence[str], where: Callable[[int], str]) -> NDArray[np.float64]:
        """Return the cells as numbers. `where(i)` names the place of one that is not."""
        joined = "".join(cells)
        if "," in joined:
            self._check_commas(cells, "." in joined, where)
        if "," in joined or not joined.isascii():
            spelled: Sequence[str] = [cell.translate(SPELLINGS) for cell in cells]
        else:
            spelled = cells
        try:
            if "_" not in joined:  # Python alone reads 1_000 as a number.
                return np.fromiter(map(float, spelled), np.float64, len(cells))
        except ValueError:
            pass
        index = next(i for i, cell in enumerate(spelled) if not _is_float(cell))
        cell = cells[index].strip()
        raise mh.InputError(
            f"{where(index)} is {f'{shown(cell)}, which is not a number' if cell else 'missing'}"
        )

    def _check_commas(
        self, cells: Sequence[str], points: bool, where: Callable[[int], str]
    ) -> None:
        commas = [index for index, cell in enumerate(cells) if "," in cell]
        what = f"{where(commas[0])} is {shown(cells[commas[0]])}"
        if points:
            raise mh.InputError(f"{what}: use one decimal mark, and no mark for thousands")
        if self.separator != ";" and all(_THOUSANDS.fullmatch(cells[i]) for i in commas):
            message = f"{what}; its comma is taken as a decimal mark, not one for thousands"
            warnings.warn(message, mh.MetaheurWarning, stacklevel=2)


def is_number(cell: str) -> bool:
    """Return whether a cell looks like a number, with either decimal mark."""
    return len(cell) < 400 and _NUMBER.fullmatch(cell) is not None


def is_comment(cells: Sequence[str]) -> bool:
    """Return whether a row is a comment, and not a stop called "#12" or a cell like "#N/A"."""
    first = cells[0].strip()
    return first[:1] == "#" and (first[1:2] in ("", " ", "#") or not any(map(is_number, cells)))


def trimmed(cells: Sequence[str]) -> list[str]:
    """Return the cells without spaces around them, and without empty ones at the end."""
    stripped = [cell.strip() for cell in cells]
    while stripped and not stripped[-1]:
        stripped.pop()
    return stripped


def _is_float(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return "_" not in cell


def _rows(text: str, separator: str, strict: bool) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(text)
    if separator == " ":
        lines = (line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 0
    try:
        for cells in reader:
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield line + 1, cells
            line = reader.line_num
    except csv.Error as error:
        if strict:
            raise mh.InputError(f"line {line + 1}: check its quotes and length ({error})") from None


def _fit(text: str, separator: str) -> tuple[bool, float]:
    """Rate a separator: whether it gives a header, and then how many of its cells are numbers."""
    rows = [
        trimmed(cells[:1000])
        for _, cells in itertools.islice(_rows(text, separator, False), SAMPLE_ROWS)
    ]
    cells = [cell for row in rows if len(row) > 1 for cell in row]
    share = sum(map(is_number, cells)) / max(1, len(cells) + sum(len(row) == 1 for row in rows))
    return (share > 0 or len(rows) == 1) and any(map(names_coordinates, rows)), share
