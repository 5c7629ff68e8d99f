"""Single values as users give them, and as messages show them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import metaheur as mh
from metaheur.tables import is_many

#: A sum of real numbers is rounded, so one that meets a limit may seem past it by this share.
#: The kernels allow a tenth of it, so that what they take for feasible is feasible here too.
ROUNDING = 1e-11
_LISTED = 10


def is_none(value: Any) -> bool:
    """Return whether a value gives nothing: None, or a blank cell."""
    return not is_many(value) and (value is None or str(value) in ("nan", "<NA>", "NaT", ""))


def amounts(value: Any, what: str) -> list[float]:
    """Return the parts of a demand or a capacity, with NaN for one that is not given."""
    if is_none(value):
        return []
    try:
        return [
            math.nan if is_none(p) else float(p) for p in (value if is_many(value) else [value])
        ]
    except (TypeError, ValueError):
        raise mh.InputError(f"{what} must be a number or several, not {value!r}") from None


def skill_set(value: Any) -> frozenset[Any]:
    """Return one skill, several or none as a set."""
    try:
        return frozenset(value if is_many(value) else () if is_none(value) else [value])
    except TypeError:
        raise mh.InputError(f"skills must be names or numbers, not {value!r}") from None


def tidy(value: float) -> float:
    """Return a whole number as an int."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)


def ordinal(position: int) -> str:
    """Return "1st" for the position 0, which means the same whether one counts from 0 or 1."""
    number = position + 1
    endings = {} if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def shown(parts: Iterable[float]) -> str:
    """Return an amount as a message gives it."""
    return "/".join(f"{part:.10g}" for part in parts)


def listed(items: Sequence[Any], separator: str = ", ") -> str:
    """Return the first few items, and how many more there are."""
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return separator.join(map(str, items[:_LISTED])) + more
