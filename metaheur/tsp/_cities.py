"""Cities as the user names them, by position or by label, and the constraints that name them."""

import numbers
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from metaheur.errors import InputError, unknown_name
from metaheur.tsp.constraints import Constraints

#: An integer is a position, and text is a label.
City = int | str


class Cities:
    """Finds the positions of the cities that have these labels."""

    def __init__(self, labels: Sequence[Any]) -> None:
        self._labels, self._n = labels, len(labels)

    def position(self, city: City) -> int:
        """Return the position of a city that is given by position or by label."""
        if isinstance(city, numbers.Integral):
            if not 0 <= int(city) < self._n:
                raise InputError(f"city {city} is outside 0 to {self._n - 1}")
            return int(city)
        label = _composed(city)
        if label not in self._positions:
            raise unknown_name("city", city, self._positions)
        if self._positions[label] < 0:
            raise InputError(f"more than one city is called {city!r}")
        return self._positions[label]

    def saved_route(self, positions: Any, labels: Any) -> Any:
        """Return a saved route by its labels, which still fit after the input has been sorted."""
        if isinstance(labels, list) and len(self._positions) == self._n:
            texts = [_composed(label) for label in labels]
            only_positions = texts == [str(position) for position in positions]
            if not only_positions or all(text in self._positions for text in texts):
                return [self.position(text) for text in texts]
        return positions

    def constraints(
        self,
        symmetric: bool,
        closed: bool | None,
        start: City | None,
        end: City | None,
        depot: City | None,
        fixed_edges: Iterable[tuple[City, City]],
        backhauls: Iterable[City],
    ) -> Constraints:
        """Return the constraints that these options of `TSP` ask for."""
        pickups = tuple(sorted({self.position(city) for city in backhauls}))
        first, last, closed = self._ends(self._origin(start, depot, pickups), end, closed)
        pairs = ((self.position(a), self.position(b)) for a, b in fixed_edges)
        edges = dict.fromkeys((min(pair), max(pair)) if symmetric else pair for pair in pairs)
        return Constraints(self._n, symmetric, closed, first, last, tuple(edges), pickups)

    @cached_property
    def _positions(self) -> dict[str, int]:
        """The position of each label, or -1 if several cities have it."""
        positions: dict[str, int] = {}
        for position, label in enumerate(map(_composed, self._labels)):
            positions[label] = -1 if label in positions else position
        return positions

    def _origin(
        self, start: City | None, depot: City | None, backhauls: tuple[int, ...]
    ) -> int | None:
        given = {self.position(city) for city in (start, depot) if city is not None}
        if len(given) > 1:
            raise InputError("the route starts at the depot, so start and depot must be one city")
        first = given.pop() if given else 0 if backhauls else None
        if first is not None and first in backhauls:
            raise InputError(f"the depot, {self._labels[first]}, cannot be a backhaul")
        return first

    def _ends(
        self, first: int | None, end: City | None, closed: bool | None
    ) -> tuple[int | None, int | None, bool]:
        if end is None:
            return first, None, closed is None or bool(closed)
        last = self.position(end)
        if last == first:
            if closed is False and self._n > 1:
                raise InputError("an open route cannot start and end at the same city")
            return first, None, True
        if closed:
            raise InputError("a closed route ends at its start, so it cannot have another end")
        return first, last, False


def _composed(label: object) -> str:
    """An accented letter can be stored in two ways, which look the same."""
    return unicodedata.normalize("NFC", str(label).strip())
