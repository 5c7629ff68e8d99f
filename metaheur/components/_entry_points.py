"""The installed plugins' entry points.

Importing `importlib.metadata` and asking it takes longer than solving a small problem. So the
usual layout, metadata folders on `sys.path`, is read here, and it is asked only about any other.
"""

import functools
import importlib
import os
import re
import sys
from collections.abc import Iterator
from importlib.machinery import PathFinder
from typing import Any, NamedTuple

GROUP = "metaheur"
#: A distribution lists here, too, those of its plugins that most runs need. They include all that
#: read files, convert objects or hear events. Its others may then be imported later.
FIRST = "metaheur.first"


class EntryPoint(NamedTuple):
    """A plugin's name, and where it is: "module" or "module:object"."""

    name: str
    value: str
    distribution: str = ""
    group: str = GROUP

    def load(self) -> Any:
        """Import the plugin and return it."""
        module, _, path = self.value.partition("[")[0].partition(":")
        names = filter(None, path.strip().split("."))
        return functools.reduce(getattr, names, importlib.import_module(module.strip()))


def installed() -> list[EntryPoint]:
    """Return the entry points of the group `metaheur`."""
    return [point for point in _declared() if point.group == GROUP]


def needed_first() -> list[EntryPoint]:
    """Return those that are enough until a name is missed.

    That is all of them where there are several distributions, which may claim the same name.
    """
    first = [point for point in _declared() if point.group == FIRST]
    alone = len({point.distribution for point in _declared()}) == 1
    return first if first and alone else installed()


@functools.cache
def _declared() -> tuple[EntryPoint, ...]:
    finders = [each for each in sys.meta_path if hasattr(each, "find_distributions")]
    if finders == [PathFinder] and not any(map(_is_archive, sys.path)):
        return tuple(point for folder in _metadata_folders() for point in _declared_in(folder))
    from importlib.metadata import entry_points

    return tuple(EntryPoint(point.name, point.value) for point in entry_points(group=GROUP))


def _is_archive(path: str) -> bool:
    return os.path.isfile(path) or str(path).endswith(".egg")


def _metadata_folders() -> Iterator[str]:
    """Yield each distribution's folder. Of two with one name, the first on the path counts."""
    seen = set()
    for root in sys.path:
        try:
            children = os.listdir(root or ".")
        except OSError:
            continue
        for child in children:
            if child.lower().endswith((".dist-info", ".egg-info")):
                name = re.sub(r"[_.]+", "_", child.rpartition(".")[0].partition("-")[0].lower())
                if name not in seen:
                    seen.add(name)
                    yield os.path.join(root, child)


def _declared_in(folder: str) -> Iterator[EntryPoint]:
    try:
        with open(os.path.join(folder, "entry_points.txt"), "rb") as file:
            lines = file.read().decode(errors="replace").splitlines()
    except OSError:
        return
    section = ""
    for line in map(str.strip, lines):
        if line.startswith("["):
            section = line.strip("[]")
        elif section in (GROUP, FIRST) and "=" in line and not line.startswith("#"):
            name, _, value = line.partition("=")
            yield EntryPoint(name.strip(), value.strip(), folder, section)
