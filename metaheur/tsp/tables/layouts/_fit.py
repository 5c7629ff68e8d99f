"""How well a table fits a layout."""

from typing import NamedTuple

# The scores, from worst to best.
UNLIKE = 0  # Nothing speaks for it.
POSSIBLE = 1  # It could be read so.
SHAPED = 2  # Its shape is typical.
MARKED = 3  # Its cells show it, as a triangle's gaps do.
NAMED = 4  # Its columns' names say so.
CROSSED = 5  # Its rows and columns have the same labels.


class Fit(NamedTuple):
    """How well a table fits a layout; and why it cannot be read so, if it cannot."""

    score: int
    objection: str = ""
