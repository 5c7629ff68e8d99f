"""Write files so that a reader, or a crash, never finds half of one; and write strict JSON."""

import json
import math
import os
import stat
from pathlib import Path
from typing import Any

from metaheur.errors import InputError

#: The texts that stand for numbers that JSON lacks. `float` reads them, as does JavaScript.
NON_FINITE = ("Infinity", "-Infinity", "NaN")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace the file at `path` in one step. Text is written as UTF-8."""
    target = path.resolve()  # Through a link, so that the link stays one.
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Raise InputError unless `write_atomically` can write to `path`. It leaves nothing there."""
    target = path.resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: cannot be written, as it is not a regular file")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path}: cannot be written: it is read-only")
    draft = _draft_beside(target)
    try:
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")


def plain(value: Any) -> Any:
    """Return something that JSON can hold, as the `default` of `json.dumps`."""
    return value.tolist() if hasattr(value, "tolist") else repr(value)


def to_json(value: Any, indent: int | None = None) -> str:
    """Return `value` as JSON that any parser reads.

    A number that is not finite becomes the text "Infinity", "-Infinity" or "NaN". NumPy's values
    become plain ones, and any other object its `repr`.
    """
    try:
        return json.dumps(value, indent=indent, default=plain, allow_nan=False)
    except (ValueError, TypeError):
        return json.dumps(_strict(value), indent=indent, allow_nan=False)


def _strict(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else json.dumps(value)
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, list | tuple):
        return [_strict(each) for each in value]
    if isinstance(value, dict):
        return {_strict_key(key): _strict(each) for key, each in value.items()}
    simpler = plain(value)
    return repr(value) if type(simpler) is type(value) else _strict(simpler)


def _strict_key(key: Any) -> Any:
    strict = _strict(key)
    return repr(key) if isinstance(strict, list | dict) else strict
