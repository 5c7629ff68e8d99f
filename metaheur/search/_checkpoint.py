"""Save the state of a search as it goes, and go on from there. docs/runs.md gives the format."""

import base64
import hashlib
import json
import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from metaheur.components import Method
from metaheur.errors import InputError, MetaheurWarning
from metaheur.files import check_writable, write_atomically
from metaheur.files._digest import digest
from metaheur.problem import Problem
from metaheur.search._budget import run_paced
from metaheur.search._driver import Search
from metaheur.search._result import Improvement

FORMAT = "metaheur-checkpoint"
VERSION = 1

_LEAST_PAUSE = 0.5
# Lists of whole numbers from this length on are packed, which is many times quicker than JSON.
_PACKED_LENGTH = 200


class Checkpoint:
    """The checkpoint file of a run. Making one reads and checks the file, if it is there."""

    def __init__(self, path: Path, problem: Problem, method: Method) -> None:
        self._path, self._problem, self._method = path, problem, method
        self._digest = _digest_of(problem)
        check_writable(path)
        self._state = self._read() if path.exists() else None

    def seed(self, given: int | None) -> int | None:
        """Return the seed of the run: that of the stored one, if there is one."""
        if self._state is None:
            return given
        if given not in (None, self._state["seed"]):
            self._warn(f"goes on with its own seed, {self._state['seed']}, and not with {given}")
        return int(self._state["seed"])

    def resume(self, search: Search) -> None:
        """Give the search the stored solutions, generator and spent budget."""
        if (state := self._state) is None:
            return
        if state["method"] != self._method.title:
            self._warn(f"was written by {state['method']}, and goes on with {self._method.title}")
        search.clock.advance(state["seconds"])
        search.clock.spend(state["evaluations"])
        search.add_iterations(state["iterations"])
        search.rng.setstate(state["generator"])
        search.members = state["members"]
        search._recall(state["best"], [Improvement(*each) for each in state["history"]])

    def keep_current(self, search: Search) -> None:
        """Save the search's state between its iterations."""
        search._every(lambda: run_paced(lambda: self.save(search), _LEAST_PAUSE))

    def finish(self, search: Search) -> None:
        """Save the last state, with a note if the run has changed the problem, as by counting."""
        left_as = _digest_of(self._problem)
        self.save(search, **({} if left_as == self._digest else {"problem_left_as": left_as}))

    def save(self, search: Search, **notes: str) -> None:
        """Write the state in one step. A failure gets a warning, and the search goes on."""
        try:
            state = json.dumps(self._state_of(search) | notes, allow_nan=False)
            head = json.dumps({"format": FORMAT, "version": VERSION, "sha256": _checksum(state)})
            write_atomically(self._path, f'{head[:-1]}, "state":\n{state}\n}}\n')
        except RuntimeError:
            return  # Another thread is at work on a solution; the next turn will do.
        except (OSError, InputError) as error:
            self._warn(f"is not saved: {error}")

    def _state_of(self, search: Search) -> dict[str, Any]:
        best = search.best()
        return {
            "problem": self._digest,
            "method": self._method.title,
            "seed": search.seed,
            "generator": search.rng.getstate(),
            "seconds": search.elapsed,
            "iterations": search.iterations,
            "evaluations": search.evaluations,
            "history": [_encoded(list(each)) for each in search.history],
            "best": _encoded(self._problem.decode(best)),
            "cost": _encoded(best.cost),
            "members": [_encoded(self._problem.decode(each)) for each in search.members],
        }

    def _read(self) -> dict[str, Any]:
        state = _checked_state(self._path)
        if self._digest not in (state["problem"], state.get("problem_left_as")):
            if "problem_left_as" not in state or not self._costs_as_stored(state):
                raise _refusal(self._path, "is the checkpoint of another problem")
            self._warn(
                "is of a problem that changes as it is used, so it cannot be told from this one "
                "for sure; the run goes on, as the best solution costs what it did"
            )
        self._digest = state["problem"]  # As a new process will make it.
        best, *members = (
            self._problem.solution(_decoded(each)) for each in (state["best"], *state["members"])
        )
        return state | {"best": best, "members": members, "history": _decoded(state["history"])}

    def _costs_as_stored(self, state: dict[str, Any]) -> bool:
        try:
            cost = self._problem.solution(_decoded(state["best"])).cost
        except (ValueError, TypeError, LookupError):
            return False
        return math.isclose(cost, _decoded(state["cost"]))

    def _warn(self, message: str) -> None:
        warnings.warn(f"the checkpoint {self._path} {message}", MetaheurWarning, stacklevel=4)


def _digest_of(problem: Problem) -> str:
    return digest([problem, problem.maximize])


def _checked_state(path: Path) -> dict[str, Any]:
    try:
        text = path.read_text("utf-8")
        record = json.loads(text)
        name, version = record["format"], record["version"]
        if name == FORMAT and version > VERSION:
            raise _refusal(path, f"has format version {version}, which needs a later metaheur")
        if name == FORMAT and record["sha256"] == _checksum(json.dumps(record["state"])):
            return dict(record["state"])
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        pass
    raise _refusal(path, "is damaged, or is no checkpoint")


def _refusal(path: Path, reason: str) -> InputError:
    return InputError(f"{path} {reason}. It is left as it is: remove it, or name another file")


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _encoded(value: Any) -> Any:
    """Return JSON's data for a solution's values. An object names a type that JSON lacks."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": repr(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, np.ndarray):
        return {"array": _encoded(value.tolist())}
    if isinstance(value, list):
        return _packed(value) or [_encoded(each) for each in value]
    if type(value) in _COLLECTIONS.values():
        items = value.items() if isinstance(value, dict) else value
        return {type(value).__name__: [_encoded(each) for each in items]}
    raise InputError(f"a solution holds a {type(value).__name__}, and only plain data can be saved")


def _packed(values: list[Any]) -> dict[str, str] | None:
    if len(values) < _PACKED_LENGTH or set(map(type, values)) != {int}:
        return None
    try:
        numbers = np.array(values, dtype=np.int64)
    except OverflowError:
        return None
    narrow = numbers.astype("<i4")
    return {"int32": base64.b64encode(narrow.data).decode()} if (narrow == numbers).all() else None


_COLLECTIONS: dict[str, Any] = {each.__name__: each for each in (tuple, set, frozenset, dict)}


def _decoded(data: Any) -> Any:
    if isinstance(data, list):
        return [_decoded(each) for each in data]
    if not isinstance(data, dict):
        return data
    ((kind, content),) = data.items()
    if kind == "int32":
        return np.frombuffer(base64.b64decode(content), "<i4").tolist()
    return {**_COLLECTIONS, "array": np.array, "float": float}[kind](_decoded(content))
