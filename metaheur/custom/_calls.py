"""Calls to the methods of a `CustomProblem`, with their answers checked.

They are no methods of the problem themselves, so that they cannot clash with a subclass's.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from metaheur.custom._functions import as_number
from metaheur.errors import InputError, PluginError

Changes = Mapping[int, Any]
#: A value to minimise, which is minus a profit, and a violation.
Score = tuple[float, float]


def title(problem: Any, method: str) -> str:
    return f"{type(problem).__name__}.{method}"


def listed(problem: Any, values: Iterable[Any]) -> list[Any]:
    items = list(values)
    if len(items) != problem.size:
        raise InputError(f"a solution has {problem.size} values, not {len(items)}")
    return items


def checked(problem: Any, method: str, values: list[Any], *more: Any) -> Any:
    """Call a method, and check that it leaves the values alone."""
    given = values.copy()
    result = getattr(problem, method)(given, *more)
    try:
        same = given == values
    except ValueError:  # The items are arrays, and not the same ones.
        same = False
    if not same:
        raise PluginError(f"{title(problem, method)} changes its values; let it work on a copy")
    return result


def signed(problem: Any, method: str, result: Any) -> float:
    """Return what `cost` or `delta` gave as a number to minimise."""
    if type(result) not in (int, float):  # NumPy's numbers are not JSON's.
        result = as_number(title(problem, method), result)
    value: float = 0 - result if problem.maximize else result
    if not value > -math.inf:
        shown = "NaN" if math.isnan(result) else result
        raise PluginError(f"{title(problem, method)} returned {shown}")
    return value


def violation_of(problem: Any, values: list[Any]) -> float:
    violation = as_number(title(problem, "violation"), checked(problem, "violation", values))
    if not violation >= 0:
        shown = "NaN" if math.isnan(violation) else violation
        raise PluginError(f"{title(problem, 'violation')} returned {shown}; it must be 0 or more")
    return violation


def score_of(problem: Any, values: list[Any]) -> Score:
    value = signed(problem, "cost", checked(problem, "cost", values))
    return value, violation_of(problem, values) if problem.defines("violation") else 0


def with_changes(problem: Any, values: list[Any], changes: Changes) -> list[Any]:
    if not hasattr(changes, "items"):
        raise PluginError(
            f"{title(problem, 'move')}: a move must be a dict of position: new value, "
            f"not {changes!r}"
        )
    changed = values.copy()
    for position, value in changes.items():
        changed[position] = value
    return changed


def agree(claimed: float, actual: float, travelled: float) -> bool:
    """Whether a value that deltas of this total size led to is the actual one, but for rounding."""
    slack = 1e-6 * travelled if travelled < math.inf else 0
    return math.isclose(claimed, actual, rel_tol=1e-9, abs_tol=slack or 1e-12)


def check_delta(problem: Any, claimed: float, before: float, after: float, where: str) -> None:
    if not agree(before + claimed, after, abs(claimed)):
        sign = -1 if problem.maximize else 1
        raise PluginError(
            f"{title(problem, 'delta')} is wrong: it claims {sign * claimed} for {where}, "
            f"where the cost changes by {sign * (after - before)}"
        )
