"""Decode a file to a table."""

import contextlib
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from metaheur.errors import InputError
from metaheur.files import read_text
from metaheur.files._text import naming
from metaheur.tables import objects
from metaheur.tables._roles import Role, meaning_of
from metaheur.tables._sheet import Sheet
from metaheur.tables._table import Row, Table, trimmed, warn
from metaheur.tables.text import Grid, printed_rows

_HEADER_WITHIN = 10  # Rows.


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


def open_table(path: Path, wanted: Sequence[str] = (), costs: bool = False) -> Table:
    """Return the table in a text file or a workbook.

    The names that are `wanted`, and whether it is known to hold `costs`, help to find its header.
    """
    rows, printed, guessed = _decoded(path)
    table = Sheet(rows, wanted, costs)
    table.typed = printed
    if guessed:
        warn(f"{path} is not UTF-8, so its names are read as Windows-1252")
    return table


@contextlib.contextmanager
def opened(
    source: Any, wanted: Sequence[str] = (), roles: Mapping[str, Role] | None = None
) -> Iterator[Table]:
    """Yield the table in a file or a DataFrame, and name the file in any error.

    Its header has the names that are `wanted`, or else is the row that names most of the `roles`.
    """
    if not isinstance(source, str | os.PathLike):
        yield objects.named_columns(source)
        return
    try:
        with naming(Path(source)):
            yield open_table(Path(source), _headings(Path(source), roles) if roles else wanted)
    except OSError as error:
        raise InputError(f"{source}: {error.strerror or error}") from None


def _headings(path: Path, roles: Mapping[str, Role]) -> list[str]:
    rows = sorted((row for _, row in file_rows(path)[:_HEADER_WITHIN]), key=len, reverse=True)
    named = ([cell for cell in row if meaning_of(cell, roles=roles)] for row in rows)
    return max(named, key=len, default=[])


def _decoded(path: Path) -> tuple[Grid | list[Row], bool, bool]:
    """Return the rows, whether Python printed them, and whether their encoding is a guess."""
    if is_workbook(path):
        from metaheur.tables._workbook import workbook_rows

        return workbook_rows(path), False, False
    text = read_text(path)
    printed = printed_rows(text.content)
    return printed or Grid(text.content), bool(printed), text.guessed
