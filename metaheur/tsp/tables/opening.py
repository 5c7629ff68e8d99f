"""Decode a file to a table."""

from pathlib import Path

from metaheur.files import read_text
from metaheur.tsp.tables._sheet import Sheet
from metaheur.tsp.tables._table import Row, Table, trimmed, warn
from metaheur.tsp.tables.request import Request
from metaheur.tsp.tables.text import Grid, printed_rows


def is_workbook(path: Path) -> bool:
    """Return whether a file is an Excel workbook, or a damaged one."""
    with path.open("rb") as file:
        if file.read(4) != b"PK\x03\x04":
            return False
        file.seek(max(0, path.stat().st_size - 2**16))  # A zip file lists its parts at its end.
        return path.suffix.lower() in (".xlsx", ".xlsm") or b"xl/workbook.xml" in file.read()


def file_rows(path: Path) -> list[Row]:
    """Return all rows of a text file or a workbook that are not blank, each with its line."""
    return [(line, trimmed(cells)) for line, cells in _decoded(path)[0]]


def open_table(path: Path, request: Request) -> Table:
    """Return the table in a text file or a workbook. The request helps to find its header."""
    rows, printed, guessed = _decoded(path)
    table = Sheet(rows, request.columns, costs="points" not in request.layouts)
    table.typed = printed
    if guessed:
        warn(f"{path} is not UTF-8, so its names are read as Windows-1252")
    return table


def _decoded(path: Path) -> tuple[Grid | list[Row], bool, bool]:
    """Return the rows, whether Python printed them, and whether their encoding is a guess."""
    if is_workbook(path):
        from metaheur.tsp.tables._workbook import workbook_rows

        return workbook_rows(path), False, False
    text = read_text(path)
    printed = printed_rows(text.content)
    return printed or Grid(text.content), bool(printed), text.guessed
