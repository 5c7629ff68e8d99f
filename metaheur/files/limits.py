"""Limits on size. What is past them is refused before memory is set aside for it."""

import contextlib
import os
from pathlib import Path

from metaheur.errors import InputError

MOST_CITIES = 20_000_000
MOST_MATRIX_CITIES = 30_000
MOST_TEXT_BYTES = 2**30
# A matrix is held twice, as the user's numbers and as search costs, and compared with itself.
_BYTES_AN_ENTRY = 17


def check_cities(count: int) -> None:
    """Raise InputError if there are too many cities."""
    if count > MOST_CITIES:
        raise InputError(f"{count:,} cities are past the limit of {MOST_CITIES:,}")


def check_matrix(count: int) -> None:
    """Raise InputError if a matrix of this many cities is too large, or cannot fit in memory."""
    needed = _BYTES_AN_ENTRY * count**2
    if count > MOST_MATRIX_CITIES:
        raise InputError(
            f"a matrix of {count:,} cities needs too much memory: the limit is "
            f"{MOST_MATRIX_CITIES:,}; coordinates take up to {MOST_CITIES:,}"
        )
    if needed > 2**28 and needed > _memory():
        raise InputError(
            f"a matrix of {count:,} cities needs {needed / 2**30:.1f} GB of memory, "
            f"and the limit here is {_memory() / 2**30:.1f} GB"
        )


def _memory() -> float:
    """Return the least of the machine's memory and any limit on this process."""
    limits = [float("inf")]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with contextlib.suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)
