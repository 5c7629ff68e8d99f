"""Lay out rows as text, CSV, Markdown, LaTeX or HTML."""

import csv
import html
import io
import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from metaheur.errors import unknown_name
from metaheur.files import as_text

Rows = Sequence[Sequence[Any]]

_FEWEST_DIGITS = 4
# Numbers that agree to this many digits differ by rounding alone.
_MOST_DIGITS = 13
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
    """Return the table in a style.

    CSV keeps every digit. The others round for reading, but never two numbers to the same text.
    """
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


def _html(header: Sequence[str], rows: Rows) -> str:
    sides = ["left" if left else "right" for left in _textual(header, rows)]

    def line(tag: str, row: Sequence[str]) -> str:
        pairs = zip(sides, row, strict=True)
        cells = (f'<{tag} style="text-align: {side}">{cell}</{tag}>' for side, cell in pairs)
        return f"<tr>{''.join(cells)}</tr>\n"

    head, *body = _cells(header, rows, html.escape)
    lines = "".join(line("td", row) for row in body)
    return f"<table>\n<thead>{line('th', head)}</thead>\n<tbody>{lines}</tbody>\n</table>\n"


def _textual(header: Sequence[str], rows: Rows) -> list[bool]:
    return [any(isinstance(row[index], str) for row in rows) for index in range(len(header))]


def _cells(header: Sequence[str], rows: Rows, escape: Callable[[str], str]) -> list[list[str]]:
    texts = _kept_apart(value for row in rows for value in row if isinstance(value, int | float))

    def cell(value: Any) -> str:
        if isinstance(value, str):
            return escape(" ".join(value.split()))
        if value is None:
            return "-"
        return texts.get(value, str(value)) if isinstance(value, float) else str(value)

    return [[cell(value) for value in row] for row in (header, *rows)]


def _kept_apart(numbers: Iterable[float]) -> dict[float, str]:
    """Return each number's text, with the digits that tell it from the next on either side."""
    ordered = sorted({number for number in numbers if math.isfinite(number)})
    texts = {}
    for index, number in enumerate(ordered):
        if number % 1 == 0:
            texts[number] = f"{number:.0f}"
            continue
        # A fraction must not pass for a whole number either.
        near = [*ordered[max(0, index - 1) : index + 2], round(number)]
        rivals = [each for each in near if not _agree(each, number, _MOST_DIGITS)]
        whole = len(f"{abs(number):.0f}")
        digits = max(_FEWEST_DIGITS, whole + (2 if whole < 4 else 1))
        while any(_agree(each, number, digits) for each in rivals):
            digits += 1
        texts[number] = f"{number:.{digits}g}"
    return texts


def _agree(first: float, second: float, digits: int) -> bool:
    return f"{first:.{digits}g}" == f"{second:.{digits}g}"


_STYLES = {"text": _text, "csv": _csv, "markdown": _markdown, "latex": _latex, "html": _html}
