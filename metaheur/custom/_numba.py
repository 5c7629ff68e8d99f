"""Give a Numba function an address, so that kernels can call it without the GIL.

A generated `cfunc` rebuilds the arrays from pointers and calls the function. The shapes are
constants in it and the function is inlined, so the compiler can unroll its loops.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numba
import numpy as np
from numba import types
from numba.core.errors import NumbaError

from metaheur.errors import InputError

#: What a function needs to be writable. Read-only arrays make the compiler find any writing.
Writes = Literal["nothing", "values", "data", "both"]
_VALUES_OR_LESS, _DATA_OR_LESS = ("nothing", "values"), ("nothing", "data")

_POINTER_SIGNATURE = types.float64(
    types.CPointer(types.int64), types.int64, types.int64, types.CPointer(types.voidptr)
)
_RETURN_TYPES = (types.Integer, types.Float, types.Boolean)
_KEPT_OPTIONS = ("fastmath", "error_model", "boundscheck", "parallel")
_SOURCE = """
def trampoline(pointer, i, j, data):
    try:
        values = carray(pointer, {size})
        {body}
    except Exception:
        return nan
"""
_DIRECT = "return float(function(values, {arguments}))"
_ON_A_COPY = """copy = values.copy()
        result = float(function(copy, {arguments}))
        return result if (copy == values).all() else nan"""


class Native:
    """A Numba function, compiled for one problem's size and data."""

    def __init__(
        self, title: str, function: Any, size: int, arguments: int, data: Sequence[Any]
    ) -> None:
        # Numbers travel in arrays of their own, so that one trampoline serves any values.
        self._arrays = [_as_array(title, index, item) for index, item in enumerate(data)]
        #: The data as the function takes them.
        self.data = tuple(array if array.ndim else array[()] for array in self._arrays)
        forms = tuple((array.dtype, array.shape) for array in self._arrays)
        try:
            self.function, writes = _compiled(function, arguments, _types_of(forms))
        except NumbaError as error:
            raise InputError(f"Numba cannot compile {title}: {error}") from None
        returned = self.function.nopython_signatures[0].return_type
        if not isinstance(returned, _RETURN_TYPES):
            raise InputError(f"{title} must return one number, not {returned}")
        #: Whether it leaves the data alone, so that threads can share them.
        self.reads_only = writes in _VALUES_OR_LESS
        self._trampoline = _trampoline(self.function, writes, size, arguments, forms)
        self._pointers = np.array([array.ctypes.data for array in self._arrays], dtype=np.uintp)
        self.address: int = self._trampoline.address
        self.data_address: int = self._pointers.ctypes.data


def _as_array(title: str, index: int, item: Any) -> Any:
    try:
        array = np.asarray(item)
        if array.dtype.kind in "biufcV" and not array.dtype.hasobject:
            numba.from_dtype(array.dtype)
            return np.require(array, requirements=["C", "A", "W"])
    except (ValueError, NotImplementedError, NumbaError):
        pass
    raise InputError(
        f"{title} is compiled, so its data must be numbers and arrays of numbers, "
        f"and item {index} is {item!r:.60}"
    )


def _types_of(forms: Sequence[tuple[Any, tuple[int, ...]]]) -> tuple[Any, ...]:
    items = [(numba.from_dtype(dtype), len(shape)) for dtype, shape in forms]
    return tuple(types.Array(item, ndim, "C") if ndim else item for item, ndim in items)


@functools.lru_cache(maxsize=128)
def _compiled(function: Any, arguments: int, data: tuple[Any, ...]) -> tuple[Any, Writes]:
    """Compile `function` anew, with as many of its arguments read-only as it can bear."""
    options = {key: value for key, value in function.targetoptions.items() if key in _KEPT_OPTIONS}
    options |= {"locals": function.locals, "nogil": True, "forceinline": True}

    def attempt(writes: Writes) -> tuple[Any, Writes]:
        values = types.Array(types.int64, 1, "C", readonly=writes in _DATA_OR_LESS)
        given = [
            each.copy(readonly=writes in _VALUES_OR_LESS) if isinstance(each, types.Array) else each
            for each in data
        ]
        compiled = numba.njit(**options)(function.py_func)
        signature = (values, *[types.int64] * arguments, *given)
        defaults = function.py_func.__defaults__ or ()
        omitted = function.py_func.__code__.co_argcount - len(signature)
        compiled.compile((*signature, *map(types.Omitted, defaults[len(defaults) - omitted :])))
        compiled.disable_compile()
        return compiled, writes

    for writes in ("nothing", "values", "data"):
        try:
            return attempt(writes)
        except Exception:  # Numba refuses `values += 1` with an AttributeError.
            continue
    return attempt("both")


@functools.lru_cache(maxsize=128)
def _trampoline(
    function: Callable[..., Any],
    writes: Writes,
    size: int,
    arguments: int,
    forms: tuple[tuple[Any, tuple[int, ...]], ...],
) -> Any:
    scope = {"function": function, "carray": numba.carray, "nan": math.nan}
    given = ["i", "j"][:arguments]
    for index, (dtype, shape) in enumerate(forms):
        scope[f"dtype{index}"] = dtype
        array = f"carray(data[{index}], {shape or 1}, dtype{index})"
        given.append(array if shape else f"{array}[0]")
    body = (_DIRECT if writes in _DATA_OR_LESS else _ON_A_COPY).format(arguments=", ".join(given))
    exec(_SOURCE.format(size=size, body=body), scope)
    return numba.cfunc(_POINTER_SIGNATURE)(scope["trampoline"])
