"""Frozen dataclasses that are cheap to define, as every start of the program defines a hundred.

`dataclasses.dataclass` compiles six methods for each class, which takes a millisecond. Here it
only collects the fields, and all classes share one set of methods that read them.
"""

import dataclasses
import inspect
import reprlib
from typing import Any, ClassVar

_frozen = dataclasses.dataclass(frozen=True, kw_only=True)
_fields_only = dataclasses.dataclass(init=False, repr=False, eq=False, kw_only=True)


class _Signature:
    """Tells `inspect.signature` and `help` what a class takes."""

    def __get__(self, instance: object, cls: Any) -> inspect.Signature | None:
        if instance is not None or cls.__init__ is not Frozen.__init__:
            return None
        empty, keyword = inspect.Parameter.empty, inspect.Parameter.KEYWORD_ONLY
        parameters = [
            inspect.Parameter(
                each.name,
                keyword,
                default=cls._field_defaults.get(each.name, empty),
                annotation=each.type,
            )
            for each in dataclasses.fields(cls)
        ]
        return inspect.Signature(parameters, return_annotation=None)


class Frozen:
    """Each subclass is what `@dataclass(frozen=True, kw_only=True)` would make of it."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[Any]]] = {}
    __dataclass_params__ = vars(_frozen(type("Model", (), {"__doc__": "-"})))[
        "__dataclass_params__"
    ]
    __match_args__ = ()
    __signature__ = _Signature()
    _field_names: ClassVar[tuple[str, ...]] = ()
    _field_defaults: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        declared, own = _declared(cls)
        fields: dict[str, dataclasses.Field[Any]] = {}
        for base in reversed(cls.__mro__[1:]):
            fields |= getattr(base, "__dataclass_fields__", {})
        cls.__dataclass_fields__ = fields | declared
        stored = dataclasses.fields(cls)
        cls._field_names = tuple(each.name for each in stored)
        cls._field_defaults = {
            f.name: f.default for f in stored if f.default is not dataclasses.MISSING
        }
        if not _shared_methods_suit(cls):
            _frozen(cls)
            return
        for name in own:
            if name in cls._field_defaults:
                setattr(cls, name, cls._field_defaults[name])
            elif name in vars(cls):
                delattr(cls, name)

    def __init__(self, /, **values: Any) -> None:
        state = vars(self)
        state.update(self._field_defaults, **values)
        if len(state) != len(self._field_names) or len(self._field_defaults) != len(
            self._field_names
        ):
            _check_arguments(type(self), values)
        self.__post_init__()

    def __post_init__(self) -> None:
        pass

    def __setattr__(self, name: str, value: Any) -> None:
        raise dataclasses.FrozenInstanceError(f"cannot assign to field {name!r}")

    def __delattr__(self, name: str) -> None:
        raise dataclasses.FrozenInstanceError(f"cannot delete field {name!r}")

    def __eq__(self, other: Any) -> bool:
        return _values(self) == _values(other) if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(_values(self))

    @reprlib.recursive_repr()
    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._field_names)
        return f"{type(self).__qualname__}({shown})"


def _declared(cls: type) -> tuple[dict[str, dataclasses.Field[Any]], list[str]]:
    """Return all that the class's own annotations declare, and the names of the real fields."""
    annotations = inspect.get_annotations(cls)
    if not annotations:
        return {}, []
    body = {name: getattr(cls, name) for name in annotations if hasattr(cls, name)}
    body |= {"__annotations__": annotations, "__module__": cls.__module__, "__doc__": "-"}
    twin: Any = _fields_only(type(cls.__name__, (), body))
    return twin.__dataclass_fields__, [each.name for each in dataclasses.fields(twin)]


def _shared_methods_suit(cls: type[Frozen]) -> bool:
    """Return False for a class that needs more of `dataclasses`, or that it would refuse."""
    fields = cls.__dataclass_fields__
    return (
        cls.__init__ is Frozen.__init__
        and cls.__hash__ is Frozen.__hash__
        and not any(
            "InitVar" in str(fields[name].type) for name in fields.keys() - cls._field_names
        )
        and all(_is_ordinary(fields[name]) for name in cls._field_names)
        and all(name in fields for name, v in vars(cls).items() if isinstance(v, dataclasses.Field))
    )


def _is_ordinary(field: dataclasses.Field[Any]) -> bool:
    shown = field.init and field.repr and field.compare and field.hash is None
    return shown and field.kw_only is True and field.default_factory is dataclasses.MISSING


def _check_arguments(cls: type[Frozen], values: dict[str, Any]) -> None:
    for name in values:
        if name not in cls._field_names:
            raise TypeError(f"{cls.__qualname__}() got an unexpected keyword argument {name!r}")
    for name in cls._field_names:
        if name not in values and name not in cls._field_defaults:
            raise TypeError(f"{cls.__qualname__}() missing required keyword argument {name!r}")


def _values(instance: Frozen) -> tuple[Any, ...]:
    return tuple([getattr(instance, name) for name in instance._field_names])
