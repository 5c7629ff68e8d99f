"""Read a problem or a solution from a file, with whichever registered reader fits."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from metaheur.components import Reader, registry
from metaheur.errors import InputError, unknown_name
from metaheur.files._saving import read_json
from metaheur.files._text import naming, read_start
from metaheur.files.limits import MOST_TEXT_BYTES
from metaheur.problem import Problem


def load(source: Any, *, problem: str = "tsp", **options: Any) -> Any:
    """Return the problem in a file. `problem` names its type.

    `source` may also be an object that a plugin converts, such as a DataFrame or one of
    tsplib95's problems.

    For a TSP, the options are `metric`, those of `TSP` such as `start`, `end` and `closed`, and
    for a table `columns`, which names the columns to use, and `table`, which says whether it holds
    "points", "places", a "matrix", a "triangle" or "arcs".
    """
    options = {key: value for key, value in options.items() if value is not None}
    if not isinstance(source, str | os.PathLike):
        return converted(source, options, "a path")
    with _opened(Path(source)) as file:
        loaded = _reader_for(file, problem).read(file, **options)
    loaded.name = loaded.name or instance_name(Path(source))
    return loaded


def converted(source: Any, options: dict[str, Any], expected: str) -> Problem:
    """Return the problem that a plugin makes of another library's object."""
    problem: Problem | None = registry.manager(every=False).hook.metaheur_convert(
        source=source, options=options
    )
    if problem is None:
        raise InputError(
            f"expected {expected}, not {type(source).__name__}: "
            "make a problem with load, TSP.from_coords or TSP.from_matrix"
        )
    return problem


def load_solution(path: str | os.PathLike[str], problem: Problem) -> Any:
    """Return the values of the solution to `problem` that a file holds, after checking them."""
    with _opened(Path(path)) as file:
        if read_start(file).lstrip().startswith("{"):
            record = read_json(file)
            values = problem.values_of(record["solution"], record.get("labels"))
        else:
            values = _reader_for(file, problem.type_name).read_solution(file, problem)
        problem.solution(values)
        return values


def instance_name(path: Path) -> str:
    """Return a file's name without its extension, or its two if it is compressed."""
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[Path]:
    """Yield a path that can be read more than once, and name the file in any error."""
    try:
        if not path.is_fifo():
            with naming(path):
                yield path
            return
        import tempfile  # Slow to import, and seldom needed.

        with tempfile.TemporaryDirectory() as folder, path.open("rb") as pipe:
            copy = Path(folder, path.name)
            copy.write_bytes(pipe.read(MOST_TEXT_BYTES + 1))
            try:
                with naming(copy):
                    yield copy
            except InputError as error:
                raise type(error)(str(error).replace(str(copy), str(path))) from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None


def _reader_for(file: Path, problem: str) -> Reader:
    readers = [Reader.coerce(entry.component) for entry in registry.entries("reader")]
    fitting = [reader for reader in readers if reader.problem_name == problem]
    if not fitting:
        raise unknown_name("type of problem", problem, {each.problem_name for each in readers})
    confidence, reader = max(((r.confidence(file), r) for r in fitting), key=lambda x: x[0])
    if confidence <= 0:
        formats = ", ".join(each.name for each in fitting)
        raise InputError(f"not in a format that is known here ({formats})")
    return reader
