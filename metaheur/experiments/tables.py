"""Lay out rows as text, CSV, Markdown or LaTeX."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from typing import Any

from metaheur.errors import unknown_name
from metaheur.files import as_text

Rows = Sequence[Sequence[Any]]

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    **{character: "\\" + character for character in "&%$#_{}"},
}


def table(header: Sequence[str], rows: Rows, style: str = "text") -> str:
    """Return the table in a style. CSV keeps every digit; the others round for reading."""
    if style not in _STYLES:
        raise unknown_name("style of table", style, _STYLES)
    return _STYLES[style](header, rows)


def _text(header: Sequence[str], rows: Rows) -> str:
    cells = _cells(header, rows, str)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    pads = [str.ljust if left else str.rjust for left in _textual(header, rows)]
    lines = (
        "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True))
        for row in cells
    )
    return "".join(line.rstrip() + "\n" for line in lines)


def _csv(header: Sequence[str], rows: Rows) -> str:
    out = io.StringIO()
    safe = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(out, lineterminator="\n").writerows([header, *safe])
    return out.getvalue()


def _markdown(header: Sequence[str], rows: Rows) -> str:
    cells = _cells(header, rows, lambda text: re.sub(r"([\\`*_|<>\[\]~&$])", r"\\\1", text))
    cells.insert(1, ["---" if left else "--:" for left in _textual(header, rows)])
    return "".join(f"| {' | '.join(row)} |\n" for row in cells)


def _latex(header: Sequence[str], rows: Rows) -> str:
    cells = _cells(header, rows, lambda text: "".join(_LATEX.get(each, each) for each in text))
    head, *body = (" & ".join(row) + r" \\" for row in cells)
    columns = "".join("l" if left else "r" for left in _textual(header, rows))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _textual(header: Sequence[str], rows: Rows) -> list[bool]:
    return [any(isinstance(row[index], str) for row in rows) for index in range(len(header))]


def _cells(header: Sequence[str], rows: Rows, escape: Callable[[str], str]) -> list[list[str]]:
    def cell(value: Any) -> str:
        if isinstance(value, str):
            return escape(" ".join(value.split()))
        if value is None:
            return "-"
        if isinstance(value, float) and not value.is_integer():
            return f"{value:.1f}" if abs(value) >= 1000 else f"{value:.4g}"
        return f"{value:.0f}" if isinstance(value, float) else str(value)

    return [[cell(value) for value in row] for row in (header, *rows)]


_STYLES = {"text": _text, "csv": _csv, "markdown": _markdown, "latex": _latex}
