"""Runs on disk: one JSON file each, written in one step. docs/experiments.md gives the format."""

import dataclasses
import json
import os
import warnings
from pathlib import Path
from typing import Any

from metaheur.errors import InputError, MetaheurWarning
from metaheur.files import check_writable, plain, write_atomically

FORMAT = "metaheur-run"
VERSION = 1


@dataclasses.dataclass(frozen=True, kw_only=True)
class Run:
    """One method on one instance with one seed. If it failed, `error` says why."""

    #: A digest of the instance, the method with its parameters, the limits and the seed.
    key: str
    instance: str
    instance_digest: str
    #: The label of the method in the experiment.
    method: str
    parameters: dict[str, Any] = dataclasses.field(repr=False)
    limits: dict[str, Any]
    seed: int
    package_version: str
    error: str | None = None
    cost: float | None = None
    solution: Any = dataclasses.field(default=None, repr=False)
    seconds: float = 0.0
    iterations: int = 0
    stopped: str | None = None
    #: [seconds, iteration, cost] for each improvement.
    history: list[Any] = dataclasses.field(default_factory=list, repr=False)
    #: A population method's logbook, as a list of values for each column.
    logbook: dict[str, list[Any]] | None = dataclasses.field(default=None, repr=False)


class Store:
    """The runs in an experiment's output folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "runs"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
        check_writable(self._folder / "run.json")

    def find(self, key: str) -> Run | None:
        """Return the run with this key, if it is there and whole."""
        path = self._folder / f"{key}.json"
        return _read(path) if path.exists() else None

    def save(self, run: Run) -> None:
        """Store a run, in the place of any with its key."""
        record = {"format": FORMAT, "version": VERSION, **vars(run)}
        write_atomically(self._folder / f"{run.key}.json", json.dumps(record, default=plain))


def read_runs(folder: str | os.PathLike[str]) -> list[Run]:
    """Return every run stored in an output folder, whichever experiment made it."""
    runs = Path(folder, "runs")
    if not runs.is_dir():
        raise InputError(f"{folder}: there are no runs here")
    return [run for path in sorted(runs.glob("*.json")) if (run := _read(path))]


def _read(path: Path) -> Run | None:
    try:
        record = json.loads(path.read_bytes())
        name, version = record.pop("format"), record.pop("version")
        if name == FORMAT and version <= VERSION:
            return Run(**record)
    except (ValueError, KeyError, TypeError, AttributeError):
        warnings.warn(f"{path} is damaged, and is left out", MetaheurWarning, stacklevel=2)
        return None
    raise InputError(f"{path} has format {name} {version}, which needs a later metaheur")
