"""What one cell can hold: a number, a clock time, an angle or a pair of coordinates."""

import datetime
import enum
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from metaheur.files import shown

_LONGEST = 400  # No value is longer, and this keeps the patterns quick.
_GAPS = frozenset(
    ("", "-", "--", "\u2013", "\u2014", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none")
)
_SPELLINGS = str.maketrans({",": ".", "\u2212": "-", "∞": "inf"})
_NUMBER = re.compile(
    r"[-+\u2212]?((\d+([.,]\d+|\.)?|[.,]\d+)(e[-+]?\d+)?|inf|infinity|∞)", re.IGNORECASE
)
_CLOCK = re.compile(
    r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(?:([ap])\.?m\.?|h)?",
    re.IGNORECASE,
)
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+\u2212]?){_PART}"
    rf"(?:(?: ?[°º˚d:] ?| deg | ){_PART}(?:(?: ?['\u2032\u2019m:] ?| ){_PART})?)?"
    r" ?[°º˚'\"\u2032\u2033\u2019\u201d]{0,2} ?([NSEW]?)"
)
# What tells an angle from a label such as N12, where no column's name does.
_SURELY_ANGLE = re.compile(r"[°º˚]|[.\u2032].*[NSEW]$")
_WKT = re.compile(r"(?:SRID=\d+;)?POINT ?(Z?)M? ?\(([^()]*)\)", re.IGNORECASE)
_SIDE_BY_SIDE = re.compile(
    r"([NS].*?) +([EW].*)|(.*?[NSEW]) +(.*[NSEW])|(\S*[.°]\S*) +(\S*[.°]\S*)"
)


class Kind(enum.Enum):
    """What a cell holds, or most cells of a column."""

    NUMBER = enum.auto()
    CLOCK = enum.auto()
    ANGLE = enum.auto()
    PAIR = enum.auto()
    TEXT = enum.auto()
    GAP = enum.auto()


def kind_of(cell: str) -> Kind:
    """Return what a cell holds. It must have no spaces around it."""
    if len(cell) > _LONGEST:
        return Kind.TEXT
    if _NUMBER.fullmatch(cell):
        return Kind.NUMBER
    if is_gap(cell):
        return Kind.GAP
    if minutes(cell) is not None:
        return Kind.CLOCK
    if _is_angle(cell):
        return Kind.ANGLE
    parts = parts_of(cell)
    if parts and all(is_number(part) or _is_angle(part) for part in parts):
        return Kind.PAIR
    return Kind.TEXT


def is_number(cell: str) -> bool:
    """Return whether a cell looks like a number, with either decimal mark."""
    return len(cell) <= _LONGEST and _NUMBER.fullmatch(cell.strip()) is not None


def is_gap(cell: str) -> bool:
    """Return whether a cell is blank, or says that it has no value, as NA and a dash do."""
    return cell.strip().lower() in _GAPS


def is_value(cell: str) -> bool:
    """Return whether a cell holds something that a cost or a place can be read from."""
    return kind_of(cell) not in (Kind.TEXT, Kind.GAP)


def text_of(cell: Any) -> str:
    """Return a Python object as a cell of text. A missing value is blank."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, np.ndarray | tuple | list):
        return f"({', '.join(map(str, cell))})" if np.iterable(cell) else str(cell)
    text = str(cell)
    if text in ("None", "nan", "<NA>", "NaT"):
        return ""
    if isinstance(cell, datetime.timedelta) and cell >= datetime.timedelta(0):
        whole, seconds = divmod(cell.total_seconds(), 60)
        return f"{whole // 60:.0f}:{whole % 60:02.0f}:{seconds:09.6f}"
    return text


def number(cell: str) -> float:
    """Return the number in a cell, or NaN."""
    return float(cell.translate(_SPELLINGS)) if is_number(cell) else math.nan


def numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    """Return `number` of each cell, quickly."""
    joined = "".join(cells)
    if "_" not in joined:  # Python alone reads 1_000 as a number.
        plain = "," not in joined and joined.isascii()
        spelled = cells if plain else (cell.translate(_SPELLINGS) for cell in cells)
        try:
            return np.fromiter(map(float, spelled), np.float64, len(cells))
        except ValueError:
            pass
    return np.fromiter(map(number, cells), np.float64, len(cells))


def fill(found: NDArray[np.float64], cells: Sequence[Any], parse: Callable[[str], Any]) -> int:
    """Replace each NaN by what `parse` makes of its cell, if not None. Return how many were."""
    missing = np.flatnonzero(np.isnan(found))
    texts = [text_of(cells[index]) for index in missing.tolist()]
    parsed = {text: parse(text) for text in set(texts)}
    found[missing] = np.array([parsed[text] for text in texts], np.float64)
    return int(np.count_nonzero(~np.isnan(found[missing])))


def not_a_number(cell: Any) -> str:
    """Return what a message says of a cell that should hold a number."""
    text = text_of(cell)
    return f"{shown(text)}, which is not a number" if text else "missing"


def minutes(cell: str) -> float | None:
    """Return the minutes in a time such as 9:30, 09:30:15, 2:30 PM or "1 day, 2:00:00"."""
    match = _CLOCK.fullmatch(cell.strip())
    if match is None:
        return None
    days, hours, whole, seconds = (float(part or 0) for part in match.groups()[:4])
    if match[5]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (match[5].lower() == "p")
    return (days * 24 + hours) * 60 + whole + seconds / 60


def degrees(cell: str, sides: str = "NSEW") -> float | None:
    """Return an angle such as 47°15'30"S in decimal degrees. Its letter must be among `sides`."""
    match = _ANGLE.fullmatch(cell.strip()) if len(cell) <= _LONGEST else None
    if match is None:
        return None
    before, sign, *parts, after = match.groups()
    side, given = before + after, [float(part.replace(",", ".")) for part in parts if part]
    if side not in sides or len(side + sign) > 1:
        return None
    if any(part >= 60 for part in given[1:]) or any(part % 1 for part in given[:-1]):
        return None
    angle = sum(part / 60**place for place, part in enumerate(given))
    return -angle if side + sign in ("S", "W", "-", "\u2212") else angle


def axis_of(cell: str) -> str | None:
    """Return "latitude" or "longitude" if a cell is an angle whose letter says which."""
    if not _is_angle(cell) or degrees(cell, "") is not None:
        return None
    return "latitude" if degrees(cell, "NS") is not None else "longitude"


def is_wkt(cell: str) -> bool:
    """Return whether a cell is a point in Well-Known Text, such as POINT (8.5 47.25)."""
    return _WKT.fullmatch(cell) is not None


def parts_of(cell: str) -> list[str]:
    """Return the two or three coordinates in one cell, as text; or none if it is no such cell."""
    if wkt := _WKT.fullmatch(cell):
        parts = wkt[2].split()
        return parts[: 3 if wkt[1] or "M" not in cell.upper() else 2] if len(parts) > 1 else []
    bracketed = cell[:1] + cell[-1:] in ("()", "[]")
    inner = cell[1:-1] if bracketed else cell
    for mark in (";", ", ", ","):
        if mark in inner:
            parts = [part.strip() for part in inner.split(mark)]
            return parts if len(parts) == 2 or (bracketed and len(parts) == 3) else []
    if bracketed:
        return inner.split() if len(inner.split()) in (2, 3) else []
    match = _SIDE_BY_SIDE.fullmatch(inner) if len(inner) < 80 else None
    return [part for part in match.groups() if part] if match else []


def _is_angle(cell: str) -> bool:
    return degrees(cell) is not None and _SURELY_ANGLE.search(cell) is not None
