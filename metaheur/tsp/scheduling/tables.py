"""Turn a table's columns `earliest`, `latest`, `service` and `after` into options of `TSP`."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from metaheur.errors import InputError, MetaheurWarning, unknown_name
from metaheur.tsp.columns import SCHEDULE
from metaheur.tsp.scheduling._times import is_blank, minutes

# What may stand between the labels in a cell of `after`. A label may itself hold a later one.
_SEPARATORS = (r"[;|\n]", ",", r"\s+")


def table_options(
    cells: Mapping[str, Sequence[Any]],
    where: Callable[[int], str],
    labels: Sequence[Any],
    constraints: bool | None,
    own_labels: Sequence[Any] | None = None,
) -> dict[str, Any]:
    """Return the options for the `cells` of those of `SCHEDULE` that a table has.

    `labels` are the problem's, and `where(row)` names a row in a message. The rows are the
    problem's cities in order, unless the table has `own_labels`. The columns are used only if
    `constraints` is true; None warns of that, and False does not.
    """
    if not constraints:
        used = [name for name, column in cells.items() if not all(map(is_blank, column))]
        if used and constraints is None:
            warnings.warn(
                f"the route ignores the column{'s' * (len(used) > 1)} {', '.join(used)}; "
                "to keep to them, pass --constraints (in Python, constraints=True)",
                MetaheurWarning,
                stacklevel=2,
            )
        return {}
    if not cells:
        raise InputError(
            f"--constraints needs a table with one of the columns {', '.join(SCHEDULE)}; "
            "to take them from a second table, pass --constraints FILE"
        )
    stops = _Stops(labels)
    count = len(next(iter(cells.values())))
    windows, service, before = {}, {}, []
    for row, city in enumerate(stops.of_rows(count, own_labels, where)):
        opens, closes, lasts, after = (cells[key][row] if key in cells else "" for key in SCHEDULE)
        try:
            if minutes(opens, "earliest") > minutes(closes, "latest"):
                raise InputError(
                    f"the window of {labels[city]} closes at {closes}, before it opens at {opens}"
                )
            if minutes(lasts, "service") < 0:
                raise InputError(f"the service time of {labels[city]} is negative: {lasts}")
            before += [(earlier, city) for earlier in stops.listed(after)]
        except InputError as error:
            raise InputError(f"{where(row)}: {error}") from None
        if not (is_blank(opens) and is_blank(closes)):
            windows[city] = opens, closes
        service[city] = lasts
    return {"service": service} | {k: v for k, v in (("windows", windows), ("before", before)) if v}


class _Stops:
    """Finds the problem's cities by the labels in a table."""

    def __init__(self, labels: Sequence[Any]) -> None:
        self._count = len(labels)
        self._positions: dict[str, int] = {}
        for position, key in enumerate(map(_key, labels)):
            self._positions[key] = -1 if key in self._positions else position

    def find(self, label: Any) -> int:
        position = self._positions.get(_key(label))
        if position is None:
            raise unknown_name("stop", _key(label), self._positions)
        if position < 0:
            raise InputError(f"more than one stop is called {_key(label)!r}")
        return position

    def listed(self, cell: Any, separators: Sequence[str] = _SEPARATORS) -> Iterator[int]:
        """Yield the cities that a cell of `after` names."""
        if isinstance(cell, list | tuple | set):
            yield from map(self.find, cell)
        elif _key(cell) and _key(cell) in self._positions:
            yield self.find(cell)
        elif not is_blank(cell):
            parts = re.split(separators[0], _key(cell)) if separators else []
            # Spaces separate labels only if that makes sense of them, as names have spaces too.
            if len(separators) == 1 and not all(part in self._positions for part in parts):
                self.find(cell)
            for part in parts:
                yield from self.listed(part, separators[1:])

    def of_rows(
        self, count: int, labels: Sequence[Any] | None, where: Callable[[int], str]
    ) -> Sequence[int]:
        """Return the city of each row."""
        if labels is None:
            if count != self._count:
                raise InputError(
                    f"there are {count} rows of constraints for {self._count} stops; "
                    "give each stop a row, or name the stops in a column called label"
                )
            return range(count)
        rows: dict[int, int] = {}
        for row, label in enumerate(labels):
            try:
                first = rows.setdefault(self.find(label), row)
            except InputError as error:
                raise InputError(f"{where(row)}: {error}") from None
            if first != row:
                raise InputError(f"{where(row)}: {_key(label)} is already on {where(first)}")
        return list(rows)


def _key(label: Any) -> str:
    if isinstance(label, float) and label.is_integer():  # pandas, in a column with blanks.
        label = int(label)
    return unicodedata.normalize("NFC", str(label).strip())
