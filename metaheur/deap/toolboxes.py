"""A DEAP toolbox that can be taken out, changed, and used in any number of runs."""

from collections.abc import Callable, Mapping
from typing import Any

from deap import base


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
                self.__dict__.setdefault(alias, Toolbox()).supply(operator)
            elif alias in self._stock:
                self._stock[alias][0].target = operator
            else:
                stock = _Stock(operator)
                self.register(alias, stock)
                self._stock[alias] = (stock, getattr(self, alias))

    def changed(self) -> set[str]:
        """Return the names of the stock entries that have been replaced or decorated."""
        return {
            alias
            for alias, (_, entry) in self._stock.items()
            if getattr(self, alias, None) is not entry
        }
