"""The mark on a function that is to be traced."""

import contextlib
import functools
import inspect
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

from metaheur.errors import InputError

F = TypeVar("F", bound=Callable[..., Any])


def incremental(function: F) -> F:
    """Evaluate a cost or a violation that is written in NumPy incrementally, in compiled code.

    The function is called once with stand-ins for the values and the data, which record its array
    operations. A move then recomputes only the entries that it changes. Called with arrays, it is
    still the plain function.

        @mh.incremental
        def uncovered(chosen, covers):
            return np.maximum(0, 1 - covers @ chosen)
    """
    function = undecorated(function)
    if not callable(function) or isinstance(function, type):
        raise InputError(f"mh.incremental takes a function, not {function!r:.60}")

    def marked(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **keywords)

    functools.update_wrapper(marked, function)
    vars(marked).update(py_func=function, incremental=True)
    return cast(F, marked)


def undecorated(function: Any) -> Any:
    """Return the Python function behind an incremental or a Numba one, and any other as it is."""
    # A method shows the attributes of its function, which is not bound to the object.
    return function if inspect.ismethod(function) else getattr(function, "py_func", function)


def is_incremental(function: Any) -> bool:
    """Return whether `function` was made by `incremental`."""
    return isinstance(function, FunctionType) and vars(function).get("incremental") is True


def wraps_incremental(function: Any) -> bool:
    """Return whether a plain function is a partial, a method or a caller of an incremental one."""
    if is_incremental(function):
        return False
    inner = [getattr(function, name, None) for name in ("func", "__func__")]
    if isinstance(function, FunctionType):
        with contextlib.suppress(ValueError):  # A name in its closure has no value yet.
            names = inspect.getclosurevars(function)
            inner += [*names.nonlocals.values(), *names.globals.values()]
    return any(map(is_incremental, inner))
