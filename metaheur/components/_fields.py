"""Declare a component's parameters, and convert and check the values given for them."""

import dataclasses
import functools
import inspect
import math
import numbers
import types
import typing
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

from metaheur.errors import InputError, unknown_name

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Info(NamedTuple):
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
    info: Info = field.metadata.get(Info) or Info()
    return info


class Declared(NamedTuple):
    """What a component class declares, in the form that making and fitting one need."""

    #: For each parameter, what turns a given value into the one that is kept.
    converters: dict[str, Callable[[Any], Any]]
    #: The defaults that need no converting.
    ready: dict[str, Any]
    slots: dict[str, Info]


def declared_by(cls: Any) -> Declared:
    """Return what a component class declares. It is worked out once."""
    return _declared(cls)


@functools.cache
def _declared(cls: Any) -> Declared:
    declared = Declared({}, {}, {})
    for field in dataclasses.fields(cls):
        info = info_of(field)
        if info.kind is None:
            key = f"{cls.name or cls.__name__}: {field.name}"
            declared.converters[field.name] = _converter(key, _type_of(cls, field), info)
        else:
            declared.converters[field.name] = functools.partial(_components, info)
            declared.slots[field.name] = info
        if _stays(declared.converters[field.name], field.default):
            declared.ready[field.name] = field.default
    return declared


def _stays(converter: Callable[[Any], Any], default: Any) -> bool:
    try:
        return converter(default) is default
    except InputError:  # It is an error only if the default is used.
        return False


def _type_of(cls: type, field: dataclasses.Field[Any]) -> Any:
    """Return a field's annotation, evaluated, or None if it names what is not imported."""
    if isinstance(field.type, type | types.UnionType):
        return field.type
    owner = next(base for base in cls.__mro__ if field.name in inspect.get_annotations(base))
    holder = type("Holder", (), {"__annotations__": {"value": field.type}})
    holder.__module__ = owner.__module__
    try:
        return typing.get_type_hints(holder)["value"]
    except NameError:
        return None


def _components(info: Info, value: Any) -> Any:
    if value is None:
        return None
    return tuple(map(info.kind.coerce, as_list(value))) if info.many else info.kind.coerce(value)


def as_list(value: Any) -> list[Any]:
    """Return the items of a list, of comma-separated text, or of a lone value."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    many = isinstance(value, Iterable) and not isinstance(value, Mapping)
    return list(value) if many else [value]


def _converter(key: str, annotation: Any, info: Info) -> Callable[[Any], Any]:
    """Return what turns a value, which may be text from a command line, into the annotated type."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Union, types.UnionType):
        others = [each for each in arguments if each is not types.NoneType]
        inner = _converter(key, others[0] if len(others) == 1 else Any, info)
        if len(others) == len(arguments):
            return inner
        return lambda value: None if _is_none(value) else inner(value)
    if origin is tuple and arguments[-1] is Ellipsis:
        item = _converter(key, arguments[0], info)
        return lambda value: tuple(map(item, as_list(value)))
    if origin is Literal:
        return functools.partial(_chosen, key, {str(choice): choice for choice in arguments})
    if annotation is bool:
        return functools.partial(_truth, key)
    if annotation in (int, float):
        return lambda value: number(key, value, annotation, info.minimum, info.maximum)
    return lambda value: value


def _chosen(key: str, choices: dict[str, Any], value: Any) -> Any:
    if str(value) not in choices:
        raise unknown_name(key, value, choices)
    return choices[str(value)]


def _truth(key: str, value: Any) -> bool:
    if str(value).lower() not in _TRUTH:
        raise InputError(f"{key} must be true or false, not {value!r}")
    return _TRUTH[str(value).lower()]


def number(
    key: str, value: Any, kind: type[Any], minimum: float = -math.inf, maximum: float = math.inf
) -> Any:
    """Return `value` as an int or a float within bounds, or raise an error that names `key`."""
    if type(value) is kind and minimum <= value <= maximum:
        return value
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
