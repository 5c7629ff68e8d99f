"""Declare a component's parameters, and convert and check the values given for them."""

import dataclasses
import math
import numbers
import types
import typing
from collections.abc import Iterable
from typing import Any, Literal

from metaheur.errors import InputError, unknown_name

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclasses.dataclass(frozen=True)
class Info:
    """What a parameter declares beyond its type and its default."""

    help: str = ""
    minimum: float = -math.inf
    maximum: float = math.inf
    kind: Any = None  # For a slot: the base class of the components that fit it.
    prefer: tuple[Any, ...] = ()
    many: bool = False


def parameter(
    default: Any, help: str = "", *, minimum: float = -math.inf, maximum: float = math.inf
) -> Any:
    """Declare a parameter with a description, and bounds if it holds numbers."""
    return dataclasses.field(default=default, metadata={Info: Info(help, minimum, maximum)})


def slot(kind: type, *prefer: Any, help: str = "", many: bool = False) -> Any:
    """Declare a parameter that takes a component of `kind`, or a list of them if `many`.

    Left at None, it takes the first of `prefer` that supports the problem (with `many`, all
    that do), and failing that the problem's own default.
    """
    info = Info(help, kind=kind, prefer=prefer, many=many)
    return dataclasses.field(default=None, metadata={Info: info})


def info_of(field: dataclasses.Field[Any]) -> Info:
    """Return what `parameter` or `slot` declared for a field."""
    info: Info = field.metadata.get(Info, Info())
    return info


def as_list(value: Any) -> list[Any]:
    """Return the items of a list, of comma-separated text, or of a lone value."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return list(value) if isinstance(value, Iterable) else [value]


def convert(key: str, value: Any, annotation: Any, info: Info) -> Any:
    """Return `value`, which may be text from a command line, as the annotated type."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Union, types.UnionType):
        others = [each for each in arguments if each is not types.NoneType]
        if len(others) < len(arguments) and _is_none(value):
            return None
        return convert(key, value, others[0], info) if len(others) == 1 else value
    if origin is tuple and arguments[-1] is Ellipsis:
        return tuple(convert(key, item, arguments[0], info) for item in as_list(value))
    if origin is Literal:
        choices = {str(choice): choice for choice in arguments}
        if str(value) not in choices:
            raise unknown_name(key, value, choices)
        return choices[str(value)]
    if annotation is bool:
        if str(value).lower() not in _TRUTH:
            raise InputError(f"{key} must be true or false, not {value!r}")
        return _TRUTH[str(value).lower()]
    if annotation in (int, float):
        return number(key, value, annotation, info.minimum, info.maximum)
    return value


def number(
    key: str, value: Any, kind: type[Any], minimum: float = -math.inf, maximum: float = math.inf
) -> Any:
    """Return `value` as an int or a float within bounds, or raise an error that names `key`."""
    wanted = "a whole number" if kind is int else "a number"
    try:
        result: Any = _parse_number(value) if isinstance(value, str) else value
        if isinstance(result, bool) or not isinstance(result, numbers.Real):
            raise ValueError
        if math.isnan(result) or (kind is int and result != math.floor(result)):
            raise ValueError
    except (ValueError, OverflowError):
        raise InputError(f"{key} must be {wanted}, not {value!r}") from None
    converted = kind(result)
    if converted < minimum:
        raise InputError(f"{key} must be at least {minimum}, not {value}")
    if converted > maximum:
        raise InputError(f"{key} must be at most {maximum}, not {value}")
    return converted


def _parse_number(text: str) -> float:
    try:
        return int(text)
    except ValueError:
        return float(text)


def _is_none(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value.lower() == "none")
