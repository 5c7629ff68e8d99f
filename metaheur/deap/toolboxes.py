"""A DEAP toolbox that can be taken out, changed, and used in any number of runs."""

import copy
from collections.abc import Callable, Mapping
from typing import Any

from deap import base

# What DEAP puts in every toolbox.
_DEFAULTS = {"map": map, "clone": copy.deepcopy}


class _Stock:
    """A method's own operator. It forwards to the present run's, even from inside a wrapper."""

    __slots__ = ("target",)  # DEAP would copy a __dict__, and so keep the first run's target.

    def __init__(self, target: Callable[..., Any]) -> None:
        self.target = target

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.target(*arguments, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Stock, (None,)  # The next run supplies a target, so a toolbox can go to a worker.


class Toolbox(base.Toolbox):  # type: ignore[misc]
    """A `deap.base.Toolbox` that knows which of its entries the user has re-registered."""

    def __init__(self) -> None:
        super().__init__()
        self._stock: dict[str, tuple[_Stock, Any]] = {}

    def supply(self, operators: Mapping[str, Any]) -> None:
        """Put a run's operators behind the stock entries. A mapping becomes an inner toolbox."""
        for alias, operator in operators.items():
            if isinstance(operator, Mapping):
                inner = self.__dict__.setdefault(alias, Toolbox())
                if isinstance(inner, Toolbox):
                    inner.supply(operator)
            elif alias in self._stock:
                self._stock[alias][0].target = operator
            else:
                stock = _Stock(operator)
                self.register(alias, stock)
                self._stock[alias] = (stock, getattr(self, alias))

    def changed(self) -> set[str]:
        """Return the names of the stock entries, `map` among them, that have been replaced."""
        stock = {name for name, (_, own) in self._stock.items() if vars(self).get(name) is not own}
        return stock if _is_default(self, "map") else stock | {"map"}


def own_entries(toolbox: base.Toolbox) -> dict[str, Any]:
    """Return what the user has put in any toolbox, inner ones included; None if unregistered."""
    stock = getattr(toolbox, "_stock", {})
    changed = toolbox.changed() if isinstance(toolbox, Toolbox) else set()
    added = {
        alias: entry
        for alias, entry in vars(toolbox).items()
        if alias not in stock and not _is_default(toolbox, alias)
        if callable(entry) or isinstance(entry, base.Toolbox)
    }
    return added | {alias: vars(toolbox).get(alias) for alias in changed - {"map"}}


def _is_default(toolbox: base.Toolbox, alias: str) -> bool:
    function = getattr(vars(toolbox).get(alias), "func", None)
    return alias in _DEFAULTS and function is _DEFAULTS[alias]
