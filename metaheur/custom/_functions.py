"""One of the user's functions, and the messages that name it when it does wrong."""

import contextlib
import inspect
import math
import numbers
import reprlib
import sys
import threading
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from metaheur.custom._feasibility import entries_of
from metaheur.custom._tracing import undecorated
from metaheur.errors import InputError, PluginError
from metaheur_kernels.vectors.function import Function

#: The arguments of each move, which a delta takes after the values.
MOVE_ARGUMENTS = {
    "swap": ("i", "j"),
    "insert": ("i", "j"),
    "reverse": ("i", "j"),
    "flip": ("i",),
    "change": ("i", "value"),
    "own": (),
}
_WHOLE_ARGUMENTS = {**MOVE_ARGUMENTS, "update": ("i", "old")}
_NOTHING = np.zeros(0)
# Numba may abort Python if two threads are in parallel functions at once.
_one_at_a_time = threading.RLock()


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
    if type(result) in (int, float):
        return cast(float, result)
    if isinstance(result, np.ndarray | np.generic) and result.ndim == 0:
        result = result.item()
    if not isinstance(result, numbers.Number) or isinstance(result, complex):
        raise PluginError(f"{title} must return one number, not {result!r:.60}")
    return int(result) if isinstance(result, numbers.Integral) else float(cast(float, result))


def check_signature(role: str, function: Any, data: Sequence[Any], stateful: bool) -> None:
    """Raise InputError unless `function` can be called in this role."""
    if isinstance(function, Function) and role != "build":
        return
    if not callable(function) or isinstance(function, type):
        raise InputError(f"{role} must be a function, not {function!r}")
    expected = ["values", *_WHOLE_ARGUMENTS.get(role, ())]
    expected += ["random"] * (role == "move") + ["state"] * stateful
    expected += [f"data[{i}]" for i in range(len(data))]
    try:
        signature = inspect.signature(undecorated(function))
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
    """A function with its data, ready for a kernel's `Callback`, which asks it about failures.

    Its role is "cost", "violation", "build", "update", "move", or the name of a delta's move.
    """

    def __init__(self, role: str, function: Any, size: int, data: Sequence[Any] = ()) -> None:
        self.role, self.function, self.size, self.data = role, function, size, data
        self.title = title_of(role, function)
        self.arguments = len(_WHOLE_ARGUMENTS.get(role, ()))
        #: How many numbers it gives beside its result: a move's changes, or a violation's entries.
        self.room = 2 * size if role == "move" else 1
        #: Its address and data, if Numba has compiled it.
        self.native: Any = None

    @property
    def listed(self) -> bool:
        """Whether a kernel must ask `numbers` about every result, even a plain number."""
        return self.room > 1 or self.role == "update"

    def plainly(self) -> tuple[Any, tuple[Any, ...]]:
        """Return what a kernel calls if there is no `native`, and the data that it passes."""
        return (self, ()) if is_numba(self.function) else (self.function, tuple(self.data))

    def __call__(self, values: Any, *given: Any) -> Any:
        """Call the function from Python, on a copy of the values, and return what it does."""
        copy = values.copy()
        try:
            with _one_at_a_time if is_numba(self.function) else contextlib.nullcontext():
                result = self.function(copy, *given, *self.data)
        except Exception as error:
            raise self._noted(error, values, given) from error.__cause__
        if not np.array_equal(copy, values):
            raise PluginError(f"{self.title} changes its values; let it work on values.copy()")
        return result

    def count_entries(self, values: Any, *given: Any) -> None:
        """Make room for the entries that a violation has at these values.

        A function may fail on values that no search would try. Then it gets one, for their sum.
        """
        with contextlib.suppress(Exception):
            entries = entries_of(self.title, self(values, *given))
            self.room = max(1, sum(part.size for part in entries.values()))

    def numbers(self, result: Any) -> tuple[float, Any]:
        """Return a result as kernels take it: a number, and an array of any further ones."""
        if self.role == "violation":
            return self._entries(result)
        if self.role == "move":
            return self._changes(result)
        if self.role == "update":
            return 0, _NOTHING
        if self.arguments and isinstance(result, tuple) and len(result) == 2:
            return as_number(self.title, result[0]), np.array(result[1:], float)
        return as_number(self.title, result), _NOTHING

    def _entries(self, result: Any) -> tuple[float, Any]:
        entries = np.concatenate([_NOTHING, *entries_of(self.title, result).values()], axis=None)
        if len(entries) != self.room:  # Their number may vary. The last stands for any more.
            first, rest = entries[: self.room - 1], entries[self.room - 1 :]
            entries = np.concatenate([first, np.zeros(self.room - 1 - len(first)), [rest.sum()]])
        return entries.sum(), entries

    def _changes(self, result: Any) -> tuple[float, Any]:
        try:
            positions, values = (np.ravel(each) for each in result)
            changes = np.concatenate([positions, values], dtype=float)
        except (TypeError, ValueError):
            return -1, _NOTHING
        return len(positions) if len(positions) == len(values) else -1, changes

    def recover(self, error: Exception, values: Any, given: tuple[Any, ...]) -> Any:
        """Raise `error`, unless the function only needs an array that it may write to."""
        if isinstance(values, np.ndarray) and any(
            word in str(error) for word in ("read-only", "readonly")
        ):
            return self(values, *given)
        raise self._noted(error, values, given)

    def nan_error(self, values: Any, given: tuple[Any, ...]) -> Exception:
        """Return the error for a NaN. From a Numba function, a NaN may stand for an exception."""
        where = self._where(values, given)
        if self.native is not None and not math.isnan(self.numbers(self(values, *given))[0]):
            return PluginError(f"{self.title} failed, {where}, but not a second time")
        return PluginError(f"{self.title} returned NaN, {where}")

    def delta_error(
        self, values: Any, move: tuple[int, ...], claimed: float, actual: float
    ) -> Exception:
        """Return the error for a delta that the cost function does not bear out."""
        return PluginError(
            f"{self.title} is wrong: it claims {claimed:.15g} where the cost changes by "
            f"{actual:.15g}, {self._where(values, move)}"
        )

    def _noted(self, error: Exception, values: Any, given: tuple[Any, ...]) -> Exception:
        error.add_note(f"in {self.title}, {self._where(values, given)}")
        return error

    def _where(self, values: Any, given: tuple[Any, ...]) -> str:
        shown = reprlib.Repr()
        shown.maxlist = 40
        listed = shown.repr(values.tolist() if isinstance(values, np.ndarray) else values)
        move = given[: self.arguments]
        return f"for the values {listed}" + (f" and the arguments {move}" if move else "")
