"""Turn what the user names, instances, methods and seeds, into labelled things to run."""

import csv
import io
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from metaheur.components import Component, Method, number
from metaheur.errors import InputError
from metaheur.files import instance_name, load, read_text
from metaheur.problem import Problem

_UNNAMED = "instance"


class Variant(NamedTuple):
    """A method, and the parameters to set once the problem is known."""

    method: Method
    settings: Mapping[str, Any]


def instances_of(instances: Any) -> dict[str, Problem]:
    """Return the problems by label. Paths are loaded."""
    if isinstance(instances, Mapping):
        return {str(label): _problem(each) for label, each in instances.items()}
    given = _listed(instances, str, os.PathLike, Problem)
    labels = [
        each.name or _UNNAMED if isinstance(each, Problem) else instance_name(Path(each))
        for each in given
    ]
    return dict(zip(distinct(labels), map(_problem, given), strict=True))


def titles_of(problems: Mapping[str, Problem]) -> dict[str, str]:
    """Return, by label, a title for each problem that nobody has named."""
    unnamed = {
        label: f"{type(problem).__name__} of size {problem.size:,}"
        for label, problem in problems.items()
        if not problem.name and label.partition(" (")[0] == _UNNAMED
    }
    return dict(zip(unnamed, distinct(unnamed.values()), strict=True))


def variants_of(methods: Any) -> dict[str, Variant]:
    """Return the methods by label. A dict with the key "method" also sets parameters."""
    if isinstance(methods, Mapping):
        return {str(label): _variant(each) for label, each in methods.items()}
    variants = [_variant(each) for each in _listed(methods, str, Component)]
    return dict(zip(distinct(map(_label, variants)), variants, strict=True))


def seeds_of(seeds: Any) -> list[int]:
    """Return 1 to `seeds` for a number, or else the seeds listed, each once."""
    if isinstance(seeds, numbers.Number | str):
        return list(range(1, number("seeds", seeds, int, 1, 10**7) + 1))
    return list(dict.fromkeys(number("a seed", seed, int) for seed in seeds))


def optima_of(optima: Any) -> dict[str, float]:
    """Return the optima by label, from a dict, a CSV file or None."""
    if not isinstance(optima, Mapping):
        return read_optima(optima) if optima else {}
    given = {str(label): value for label, value in optima.items() if value is not None}
    return {label: _optimum(f"the optimum of {label}", value) for label, value in given.items()}


def read_optima(path: str | os.PathLike[str]) -> dict[str, float]:
    """Return the optima in a CSV file with the columns name and optimum."""
    with io.StringIO(read_text(Path(path)).content) as file:
        rows = csv.reader(file, delimiter=";" if ";" in file.getvalue().partition("\n")[0] else ",")
        header = [name.strip().lower() for name in next(rows, [])]
        if "name" not in header or "optimum" not in header:
            raise InputError(f"{path}, line 1: expected the columns name and optimum")
        optima = {}
        for row in filter(any, rows):
            cells = dict(zip(header, row, strict=False))
            where = f"{path}, line {rows.line_num}: the optimum"
            optima[cells.get("name", "").strip()] = _optimum(where, cells.get("optimum", ""))
    return optima


def distinct(labels: Iterable[str]) -> list[str]:
    """Return the labels, with a number after those that came before."""
    taken: dict[str, None] = {}
    for label in labels:
        candidate, count = label, 1
        while candidate in taken:
            count += 1
            candidate = f"{label} ({count})"
        taken[candidate] = None
    return list(taken)


def _optimum(what: str, value: Any) -> float:
    optimum: float = number(what, value, float)
    if not math.isfinite(optimum):
        raise InputError(f"{what} must be finite")
    return optimum


def _listed(value: Any, *lone: type) -> list[Any]:
    return [value] if isinstance(value, lone) or not isinstance(value, Iterable) else list(value)


def _problem(source: Any) -> Problem:
    if not isinstance(source, Problem | str | os.PathLike):
        raise InputError(f"an instance must be a problem or a path, not {type(source).__name__}")
    return source if isinstance(source, Problem) else load(source)


def _variant(spec: Any) -> Variant:
    if not isinstance(spec, Mapping):
        return Variant(Method.coerce(spec), {})
    settings = dict(spec)
    if "method" not in settings:
        raise InputError(f'a configured method needs the key "method": {spec!r}')
    return Variant(Method.coerce(settings.pop("method")), settings)


def _label(variant: Variant) -> str:
    settings = (f"{key}={_shown(value)}" for key, value in variant.settings.items())
    return ":".join([variant.method.title, *settings])


def _shown(value: Any) -> Any:
    if isinstance(value, Component):
        return value.title
    return getattr(value, "__name__", type(value).__name__) if callable(value) else value
