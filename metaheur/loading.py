"""Read a problem or a solution from a file, with whichever registered reader fits."""

import os
from pathlib import Path
from typing import Any

from metaheur import registry
from metaheur.errors import InputError, unknown_name
from metaheur.kinds import Reader
from metaheur.problem import Problem


def load(path: str | os.PathLike[str], *, problem: str = "tsp", **options: Any) -> Any:
    """Return the problem in a file. `problem` names its type.

    For a TSP, the options are `metric`, and those of `TSP.from_coords`, such as `start`,
    `end` and `closed`.
    """
    file = Path(path)
    return _reader_for(file, problem).read(file, **options)


def load_solution(path: str | os.PathLike[str], problem: Problem, kind: str = "tsp") -> Any:
    """Return the values of the solution to `problem` that a file holds."""
    file = Path(path)
    return _reader_for(file, kind).read_solution(file, problem)


def instance_name(path: Path) -> str:
    """Return a file's name without its extension, or its two if it is compressed."""
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _reader_for(file: Path, problem: str) -> Reader:
    readers = [Reader.coerce(entry.component) for entry in registry.entries("reader")]
    fitting = [reader for reader in readers if reader.problem_name == problem]
    if not fitting:
        raise unknown_name("type of problem", problem, {each.problem_name for each in readers})
    try:
        confidence, reader = max(((r.confidence(file), r) for r in fitting), key=lambda x: x[0])
    except OSError as error:
        raise InputError(f"{file}: {error.strerror or error}") from None
    if confidence <= 0:
        formats = ", ".join(each.name for each in fitting)
        raise InputError(f"{file}: not in a format that is known here ({formats})")
    return reader
