"""The columns of tables by their roles, with an account of which were used."""

import dataclasses
import os
import re
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from metaheur.errors import InputError, unknown_name
from metaheur.files._reading import Reading
from metaheur.tables import objects, values
from metaheur.tables._labels import Labels, find_label, index_labels, key_of, labels_in
from metaheur.tables._roles import ROLES, Meaning, Role, meanings
from metaheur.tables._table import Table, Where, is_total, warn
from metaheur.tables._times import Time, is_blank, time_of, windows_of
from metaheur.tables.columns import label_column, plain_name
from metaheur.tables.opening import opened

_MARKS = {
    "depot": "depot|start|origin|warehouse|hub|base|dc|depósito|dépôt|lager",
    "end": "end|finish",
}
_TICKED = r"1(\.0)?|true|yes|y|x|ja|oui"
_LEGS = ("depot", "linehaul", "backhaul")
_UNKNOWN = "if it is a rule, give it a role, as in --columns latest=NAME"
_RIVAL = "a stop has only one of each such rule here, and --columns ROLE=NAME chooses which"


@dataclasses.dataclass
class _Column:
    meaning: Meaning
    title: str
    cells: Sequence[Any]
    #: The stop of each row, and how a message names the row.
    stops: Sequence[int]
    where: Where
    #: Which of the tables it is from.
    source: int
    used: bool = False

    def read(self, parse: Callable[[Any, str, str], Any]) -> Iterator[tuple[int, Any]]:
        """Yield each stop that has a cell, and what `parse(cell, title, unit)` makes of that."""
        self.used = True
        for row, cell in enumerate(self.cells):
            if not is_blank(cell):
                try:
                    value = parse(cell, self.title, self.meaning.unit)
                except InputError as error:
                    raise InputError(f"{self.where(row)}: {error}") from None
                if isinstance(value, Time):
                    value = dataclasses.replace(value, place=f"{self.where(row)}: ")
                yield self.stops[row], value


class Rules:
    """The columns that have a role, from one table or several, with a cell for each stop.

    Whatever is asked for counts as used, and `account` warns of the rest. Asking for a role that
    no column has gives None. Where two tables fill the same cell, the later one counts.
    """

    def __init__(
        self,
        labels: Sequence[Any],
        where: Where = "row {}".format,
        roles: Mapping[str, Role] = ROLES,
    ) -> None:
        #: The label of each row, or its position if the table has none.
        self.labels = labels
        #: Given a position, it names the row for a message.
        self.where = where
        self._roles, self._tables = roles, 0
        self._columns: list[_Column] = []
        self._others: list[str] = []

    @classmethod
    def read(cls, source: Any, roles: Mapping[str, Role] = ROLES) -> Self:
        """Return the rules in a file or a DataFrame that has a row for each of some things."""
        with opened(source, roles=roles) as table:
            found, label, lines, cells = _columns_of(table, roles)
            labels = table.index if label is None else labels_in(cells[label])
            where = _row_names(source, table, lines)
            if label is not None and labels and is_total(labels[-1]):
                warn(f"{where(len(lines) - 1)} is taken as sums, and left out")
                labels, cells = labels[:-1], {i: column[:-1] for i, column in cells.items()}
            rules = cls(labels or range(len(lines)), where, roles)
            rules.add_columns(table, found, cells, [label])
        return rules

    def add(
        self, source: Any, stops: Labels, assigned: Mapping[str, str], needed: Sequence[str]
    ) -> None:
        """Add a further table, whose rows name the `stops`, or else are theirs in order.

        `assigned` gives some headings their roles. It must have those that are `needed`.
        """
        with opened(source, list(assigned)) as table:
            table.find(needed)
            table.assign(assigned)
            found, label, lines, cells = _columns_of(table, self._roles)
            where = _row_names(source, table, lines)
            index = None if label is not None else table.index or range(len(lines))
            labels = labels_in(cells[label]) if index is None else index_labels(index, stops)
            rows = stops.of_rows(len(lines), labels, where)
            self.add_columns(table, found, cells, [label], rows, where)

    def add_columns(
        self,
        table: Table,
        found: Mapping[int, Meaning],
        cells: Mapping[int, Any],
        taken: Sequence[int | None],
        stops: Sequence[int] | None = None,
        where: Where | None = None,
    ) -> None:
        """Add the columns of a table that were `found` to be rules. Those `taken` have a use."""
        rows = range(len(self)) if stops is None else stops
        self._tables += 1
        for column, meaning in found.items():
            title, own = table.title(column), objects.listed(cells[column])
            self._columns.append(
                _Column(meaning, title, own, rows, where or self.where, self._tables)
            )
        spare = (i for i, name in enumerate(table.names) if name and i not in (*found, *taken))
        self._others += map(table.title, spare)

    def __len__(self) -> int:
        return len(self.labels)

    def __contains__(self, role: str) -> bool:
        return bool(self._of(role))

    def titles(self, role: str) -> list[str]:
        """Return the headings of a role's columns, each once."""
        return list({plain_name(each.title): each.title for each in self._of(role)}.values())

    def unit(self, role: str) -> str:
        """Return the unit of length or time that a role's heading names, or ""."""
        return next((each.meaning.unit for each in self._first(role)), "")

    def cells(self, role: str) -> list[Any] | None:
        """Return a role's cells as they are, with None for a blank."""
        return self._merged(self._first(role), lambda cell, *_: cell, None)

    def spans(self, role: str) -> list[Any] | None:
        """Return a role's lengths of time, for `Timing`."""
        return self._merged(self._first(role), time_of, Time())

    def words(self, role: str) -> list[list[str]] | None:
        """Return the words that each of a role's cells lists."""
        found = self._merged(self._first(role), _words, ())
        return found and list(map(list, found))

    def numbers(self, role: str) -> NDArray[np.float64] | None:
        """Return a row for each stop and a column for each of `titles`, with NaN for a blank."""
        parts = [
            [each for each in self._of(role) if plain_name(each.title) == plain_name(title)]
            for title in self.titles(role)
        ]
        found = [self._merged(part, _number, np.nan) for part in parts]
        return np.array(found, np.float64).T if found else None

    def windows(self, several: bool = True) -> list[list[tuple[Any, Any]]] | None:
        """Return each stop's windows, for `Timing`. Without `several`, only the first are read."""
        parts = sorted({c.meaning.part for c in self._of("earliest", "latest", "window")})
        found: list[list[tuple[Any, Any]]] = [[] for _ in self.labels]
        for part in parts if several else parts[:1]:
            opens, closes = (
                self._merged(self._first(role, part), time_of, Time()) or [Time()] * len(self)
                for role in ("earliest", "latest")
            )
            cells = self._merged(self._first("window", part), windows_of, []) or [[]] * len(self)
            for stop, listed in enumerate(cells):
                (first, last), *others = listed or [(Time(), Time())]
                window = opens[stop] or first, closes[stop] or last
                found[stop] += [window, *others] if any(window) else others
        return found if parts else None

    def pairs(self, stops: Labels | None = None) -> list[tuple[int, int]]:
        """Return the pairs of positions of which the first must come before the second."""
        named = (stops or Labels(self.labels)).listed
        return [
            (other, stop) if column.meaning.role == "after" else (stop, other)
            for column in self._of("after", "before")
            for stop, others in column.read(lambda cell, *_: list(named(cell)))
            for other in others
        ]

    def marked(self, mark: str) -> list[int]:
        """Return the stops whose type is `mark`, such as "depot", "end" or "backhaul"."""
        found: set[int] = set()
        for column in self._of("type", *["depot"] * (mark == "depot")):
            kinds = [str(cell).strip().casefold() for cell in column.cells]
            distinct = set(kinds)
            if distinct & {"linehaul", "backhaul"}:  # Then any other word is a slip.
                for row in (row for row, kind in enumerate(kinds) if kind not in _LEGS):
                    fault = unknown_name("type", column.cells[row], _LEGS)
                    raise InputError(f"{column.where(row)}: {fault}")
            pattern = _TICKED if column.meaning.role == "depot" else _MARKS.get(mark, mark)
            if words := {kind for kind in distinct if re.fullmatch(pattern, kind)}:
                column.used = True
                found |= {stop for stop, k in zip(column.stops, kinds, strict=True) if k in words}
        return sorted(found)

    def account(self, reading: Reading | None = None) -> Any:
        """Warn of each rule that was not used, and return the `reading` with those that were."""
        self.warn_of_unused()
        return reading and self.reading(reading)

    def warn_of_unused(self, advices: Mapping[str, str | None] | None = None) -> None:
        """Name the columns that look like rules and were not asked for, with their role's advice.

        `advices` replaces that for some roles. With None, the rule has come by another way.
        """
        used = [each for each in self._columns if each.used]
        advices = {name: role.advice for name, role in self._roles.items()} | dict(advices or {})
        by_advice: dict[str, list[str]] = {}
        for column in (each for each in self._columns if not each.used and _says_something(each)):
            role = column.meaning.role
            if (advice := advices.get(role, _UNKNOWN)) is None:
                continue
            if any(each.meaning.role == role for each in used):
                advice = _RIVAL
            by_advice.setdefault(advice, []).append(column.title)
        for advice, titles in by_advice.items():
            warn(
                f"{', '.join(titles)} {'are' if titles[1:] else 'is'} not used: "
                f"{advice or _UNKNOWN}; or pass --columns {shlex.quote(f'ignore={titles[0]}')}"
            )

    def reading(self, reading: Reading) -> Reading:
        """Return a reading that also tells which rules were used, and which columns were not."""
        used = dict.fromkeys((c.meaning.role, c.title) for c in self._columns if c.used)
        rules = (role if title == role else f"{role} from {title}" for role, title in used)
        unused = [*(each.title for each in self._columns if not each.used), *self._others]
        return reading.with_rules(tuple(rules), tuple(dict.fromkeys(unused)))

    def _of(self, *roles: str) -> list[_Column]:
        return [each for each in self._columns if each.meaning.role in roles]

    def _first(self, role: str, part: int | None = None) -> list[_Column]:
        """Return each table's likeliest column for a role."""
        fitting = [each for each in self._of(role) if part in (None, each.meaning.part)]
        chosen: dict[int, _Column] = {}
        for column in sorted(fitting, key=lambda each: (each.source, not each.meaning.sure)):
            chosen.setdefault(column.source, column)
        return list(chosen.values())

    def _merged(self, columns: list[_Column], parse: Any, blank: Any) -> list[Any] | None:
        found, replaced = [blank] * len(self), None
        for column in columns:
            for stop, value in column.read(parse):
                if replaced is None and found[stop] is not blank and found[stop] != value:
                    replaced = f"{column.title} of {self.labels[stop]}"
                found[stop] = value
        if replaced:
            warn(f"the two tables differ in {replaced}, and the second counts wherever they do")
        return found if columns else None


def _row_names(source: Any, table: Table, lines: Sequence[int]) -> Where:
    prefix = f"{source}, " if isinstance(source, str | os.PathLike) else ""
    return lambda row: prefix + table.place(lines[row])


def _columns_of(table: Table, roles: Mapping[str, Role]) -> tuple[Any, int | None, Any, Any]:
    """Return the columns that are rules, that of the labels, the rows' lines, and the cells."""
    found = meanings(table, roles)
    label = find_label(table, [*found, *table.ignored])
    if table.index and isinstance(table.index[0], str) and label_column(table.names) is None:
        label = None  # Such an index is likelier to name the rows than a column of notes is.
    return found, label, *table.cells([*found, *([] if label is None else [label])] or [0])


def _says_something(column: _Column) -> bool:
    """Whether a column would have changed the answer. Types, and one date for all, would not."""
    filled = (str(cell) for cell in column.cells if not is_blank(cell))
    first = next(filled, None)
    if column.meaning.role == "date":
        return any(cell != first for cell in filled)
    return first is not None and column.meaning.role not in ("type", "depot")


def _number(cell: Any, title: str, _unit: str) -> float:
    if not values.is_number(values.text_of(cell)):
        raise InputError(f"{title} is {values.not_a_number(cell)}")
    return values.number(values.text_of(cell))


def _words(cell: Any, *_: str) -> list[str]:
    parts = cell if isinstance(cell, list | tuple | set) else re.split(r"[;,|]", str(cell))
    return [word for part in parts if (word := key_of(part).strip("[]'\" ").removesuffix(".0"))]
