"""One of the user's functions, and the messages that name it when it does wrong."""

import inspect
import itertools
import numbers
import sys
import time
from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np

from metaheur.errors import InputError, PluginError
from metaheur_kernels.vectors.function import Function

#: The arguments of each move, which a delta takes after the values.
MOVE_ARGUMENTS = {
    "swap": ("i", "j"),
    "insert": ("i", "j"),
    "reverse": ("i", "j"),
    "flip": ("i",),
    "change": ("i", "value"),
}
PROBES, FEWEST_PROBES = 30, 5
_PROBING_SECONDS = 0.02


def is_numba(function: Any) -> bool:
    """Return whether `function` is a Numba function, without importing Numba."""
    return "numba" in sys.modules and hasattr(function, "py_func") and hasattr(function, "locals")


def title_of(role: str, function: Any) -> str:
    """Return the words for a function in messages, such as "the swap delta 'gain'"."""
    name = getattr(function, "__name__", None) or type(function).__name__
    role = f"{role} delta" if role in MOVE_ARGUMENTS else f"{role} function"
    return f"the {role} {name!r}"


def as_number(title: str, result: Any) -> float:
    """Return what the function with this title gave as an int or a float."""
    if isinstance(result, np.ndarray | np.generic) and result.ndim == 0:
        result = result.item()
    if not isinstance(result, numbers.Number) or isinstance(result, complex):
        raise PluginError(f"{title} must return one number, not {result!r:.60}")
    return int(result) if isinstance(result, numbers.Integral) else float(cast(float, result))


def probing(count: int = PROBES) -> Iterator[int]:
    """Count the moves on which to check a delta before a run: fewer, if they are slow."""
    ends = time.monotonic() + _PROBING_SECONDS
    return itertools.takewhile(lambda i: i < FEWEST_PROBES or time.monotonic() < ends, range(count))


def check_signature(role: str, function: Any, data: Sequence[Any]) -> None:
    """Raise InputError unless `function` can be called as a cost, a violation or a delta."""
    if isinstance(function, Function):
        return
    if not callable(function) or isinstance(function, type):
        raise InputError(f"{role} must be a function, not {function!r}")
    expected = ["values", *MOVE_ARGUMENTS.get(role, ()), *(f"data[{i}]" for i in range(len(data)))]
    try:
        signature = inspect.signature(function.py_func if is_numba(function) else function)
    except ValueError:  # A built-in function may not tell.
        return
    try:
        signature.bind(*expected)
    except TypeError:
        raise InputError(
            f"{title_of(role, function)} takes {signature}, "
            f"but it will be called with ({', '.join(expected)})"
        ) from None


class UserFunction:
    """A function with its data, ready for a kernel's `Callback`, which asks it about failures."""

    def __init__(self, role: str, function: Any, size: int, data: Sequence[Any]) -> None:
        self.title, self.size = title_of(role, function), size
        self.arguments = len(MOVE_ARGUMENTS.get(role, ()))
        self.function, self.data = function, data
        self.native = None
        if is_numba(function):
            from metaheur.custom._numba import Native

            self.native = Native(self.title, function, size, self.arguments, data)
            self.function, self.data = self.native.function, self.native.data

    def __call__(self, values: Any, *move: int) -> Any:
        """Call the function from Python, on a copy, and return its result as a Python number."""
        copy = np.array(values, dtype=np.int64)
        try:
            result = self.function(copy, *move, *self.data)
        except Exception as error:
            error.add_note(f"in {self.title}, {_where(values, move)}")
            raise
        if not np.array_equal(copy, values):
            raise PluginError(f"{self.title} changes its values; let it work on values.copy()")
        return self.number(result)

    def number(self, result: Any) -> float:
        """Return `result` as a number."""
        return as_number(self.title, result)

    def recover(self, error: Exception, values: Any, move: tuple[int, ...]) -> Any:
        """Raise `error`, unless the function only needs an array that it may write to."""
        if any(word in str(error) for word in ("read-only", "readonly")):
            return self(values, *move)
        error.add_note(f"in {self.title}, {_where(values, move)}")
        raise error

    def nan_error(self, values: Any, move: tuple[int, ...]) -> Exception:
        """Return the error for a NaN. From a Numba function, a NaN may stand for an exception."""
        if self.native is not None and (again := self(values, *move)) == again:
            return PluginError(
                f"{self.title} failed, {_where(values, move)}, but not a second time"
            )
        return PluginError(f"{self.title} returned NaN, {_where(values, move)}")

    def delta_error(
        self, values: Any, move: tuple[int, ...], claimed: float, actual: float
    ) -> Exception:
        """Return the error for a delta that the cost function does not bear out."""
        return PluginError(
            f"{self.title} is wrong: it returns {claimed:.15g} where the cost changes by "
            f"{actual:.15g}, {_where(values, move)}"
        )


def _where(values: Any, move: tuple[int, ...]) -> str:
    shown = np.array2string(np.asarray(values), max_line_width=200, threshold=40, separator=", ")
    return f"for the values {shown}" + (f" and the move {move}" if move else "")
