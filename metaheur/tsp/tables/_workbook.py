"""The rows of an Excel workbook, through openpyxl."""

import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from metaheur.errors import InputError
from metaheur.files import limits, shown
from metaheur.files.markup import check_no_entities
from metaheur.tsp.tables._table import Row, trimmed, warn
from metaheur.tsp.tables.values import is_value, text_of

_MOST_ROWS = 2**20  # Excel's own limit.


def workbook_rows(path: Path) -> list[Row]:
    """Return the rows of the first visible sheet that holds numbers. Formulas give their values."""
    try:
        _check_archive(path)
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and the like.
            book = _openpyxl().load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            filled = [sheet for sheet in sheets if _holds_values(sheet)] or sheets
            rows = list(_rows(filled[0]))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes it raise.
        raise InputError(f"the workbook is damaged: {shown(str(error))}") from None
    if len(filled) > 1:
        used, other = (shown(sheet.title) for sheet in filled[:2])
        warn(f"the sheet {used} is read, and not {other}; to read another, move it to the front")
    width = max((len(cells) for _, cells in rows), default=0)
    limits.check_cells(width * len(rows))
    return [(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def _openpyxl() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "a workbook needs the extra xlsx: pip install openpyxl defusedxml, or save it as CSV"
        ) from None
    return openpyxl


def _check_archive(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        # No part is unpacked past the size that it declares.
        limits.check_unpacked(sum(part.file_size for part in archive.filelist), path.stat().st_size)
        for part in archive.filelist:
            with archive.open(part) as file:
                check_no_entities(file)


def _holds_values(sheet: Any) -> bool:
    top = zip(range(100), _rows(sheet), strict=False)
    return any(is_value(cell) for _, (_, cells) in top for cell in cells)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # What a file claims may be far too much, or too little.
    count = 0
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        count += len(row)
        limits.check_cells(count)
        if line > _MOST_ROWS:
            raise InputError(f"the sheet is past the limit of {_MOST_ROWS:,} rows")
        if cells := trimmed(["" if cell is None else text_of(cell) for cell in row]):
            yield line, cells
