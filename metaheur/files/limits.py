"""Limits on size. What is past them is refused before memory is set aside for it."""

import contextlib
import os
from pathlib import Path

from metaheur.errors import InputError

MOST_CITIES = 20_000_000
MOST_MATRIX_CITIES = 30_000
MOST_TEXT_BYTES = 2**30
MOST_CELLS = 200_000_000
# Real data shrinks tenfold or so. Past this size, a file that expands more than this is refused.
_FREE_BYTES, _MOST_EXPANSION = 2**25, 200
# A matrix is held twice, as the user's numbers and as search costs, and compared with itself.
_BYTES_AN_ENTRY = 17


def check_cities(count: int) -> None:
    """Raise InputError if there are too many cities."""
    if count > MOST_CITIES:
        raise InputError(f"{count:,} cities are past the limit of {MOST_CITIES:,}")


def check_cells(count: int) -> None:
    """Raise InputError if a table that is kept whole, with its empty cells, is too large."""
    if count > MOST_CELLS:
        raise InputError(f"the table is past the limit of {MOST_CELLS:,} cells")


def check_unpacked(size: int, packed: int) -> None:
    """Raise InputError if a file of `packed` bytes gives too many bytes of text."""
    if size > max(_FREE_BYTES, _MOST_EXPANSION * packed):
        raise InputError(
            f"it expands past the limit of {_MOST_EXPANSION} times its size; "
            "if that is right, unpack it first, or save it as CSV"
        )
    if size > MOST_TEXT_BYTES:
        raise InputError(f"it is past the limit of {MOST_TEXT_BYTES:,} bytes of text")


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
