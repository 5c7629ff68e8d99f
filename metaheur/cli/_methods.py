"""Read what `--method` names, for `solve` and `compare` alike."""

import importlib
import runpy
import sys
from pathlib import Path
from typing import Any

from metaheur.cli.options import parse_settings
from metaheur.errors import InputError, unknown_name

METHOD_HELP = (
    "a name from `metaheur list`, NAME:KEY=VALUE:... for a variant, "
    "or FILE.py:FUNCTION for your own"
)


def parse_method(text: str, folder: Path = Path()) -> dict[str, Any]:
    """Read NAME, FILE.py:NAME or MODULE:NAME, and then any number of :KEY=VALUE.

    Return the parameters, and the method under the key "method". A file is sought in `folder`.
    """
    parts = text.split(":")
    names = [part for part in parts if "=" not in part]
    if not any(names):
        raise InputError(f"{text!r} names no method")
    if names[-1].endswith(".py"):
        raise InputError(f"name the method in the file too, as in {names[-1]}:FUNCTION")
    method = _own_method(":".join(names[:-1]), names[-1], folder) if len(names) > 1 else names[0]
    return {"method": method, **parse_settings(part for part in parts if "=" in part)}


def _own_method(source: str, name: str, folder: Path) -> Any:
    try:
        if source.endswith(".py"):
            file = (folder / source).absolute()
            _look_in(file.parent)
            scope = runpy.run_path(str(file))
        else:
            _look_in(folder.absolute())
            scope = vars(importlib.import_module(source))
    except (Exception, SystemExit) as error:
        raise InputError(f"{source} cannot be loaded: {type(error).__name__}: {error}") from None
    if name not in scope:
        raise unknown_name(f"name in {source}", name, (key for key in scope if key[0] != "_"))
    return scope[name]


def _look_in(folder: Path) -> None:
    """Let the user's code import the modules beside it, as it could when run as a script."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
